local function class(methods)
  return function(fields) return setmetatable(fields, {__index = methods}) end
end
local square = class {area = function(self) return self.side ^ 2 end}
local circle = class {area = function(self) return math.pi * self.radius ^ 2 end}
local function floor_tile() return square({side = 2}):area() end
local function round_table() return circle({radius = 1}):area() end
print(floor_tile() + round_table())
