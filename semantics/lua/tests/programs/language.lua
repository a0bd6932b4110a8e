local function show(...) print(select('#', ...), ...) end
local function try(f, ...) print(pcall(f, ...)) end

-- Numbers.
show(7 // 2, -7 // 2, 7 % -3, -7 % 3, 7.5 // 2, -7.5 % 2, 2 ^ 10, 7 / 2, 1e15, 1e100, -0.0, 1 / 0)
show(math.maxinteger + 1 == math.mininteger, math.mininteger // -1, 0x10, 0xA.8p1, 3 == 3.0, 0 / 0 == 0 / 0)
show(5 & 3, 5 | 3, 5 ~ 3, ~0, 1 << 63, -1 >> 1, 1 << 64, 2.0 | 1, 1 << -1)
show('10' + 1, '0x10' * 1, '1.5' + 1, 1 .. 2, 'a' < 'b', 2 ^ 53 < math.maxinteger, -2 ^ 2, 2 ^ -1)
for x = 1, 2, 0.5 do io.write(x, ' ') end
for i = math.maxinteger - 1, math.maxinteger do io.write(i, ' ') end
for i = 3, 1, -1 do io.write(i, i > 1 and ' ' or '\n') end

-- Strings.
show('a\65\x41\u{20AC}\z
      b\'', [[
long]], #'é', "tab\tend")

-- Closures get a new variable in each round.
local counters = {}
for i = 1, 3 do counters[i] = function() i = i + 1 return i end end
show(counters[1](), counters[1](), counters[3]())
local n = 0
repeat local done = n > 2; n = n + 1 until done
while true do n = n * 2 if n > 20 then break end end
show(n)

-- Several values.
local function three() return 1, 2, 3 end
local function last(...) return select(-1, ...) end
local a, b, c, d = three()
a, b = b, a
show(a, b, c, d, (three()), last(three()), #{three(), three()})
show(table.unpack({1, nil, 3}, 1, 3))
show(table.pack(nil, nil).n, select(2, three()))

-- Tail calls need no stack, and other calls may nest deeply.
local function down(i) if i == 0 then return 'done' end return down(i - 1) end
local function depth(i) return i == 0 and 0 or 1 + depth(i - 1) end
show(down(100000), depth(20000))

-- Metatables.
local Vector = {}
Vector.__index = Vector
local function vector(x) return setmetatable({x = x}, Vector) end
function Vector.__add(u, v) return vector(u.x + v.x) end
function Vector.__unm(u) return vector(-u.x) end
function Vector.__eq(u, v) return u.x == v.x end
function Vector.__lt(u, v) return u.x < v.x end
function Vector.__le(u, v) return u.x <= v.x end
function Vector.__len(u) return u.x end
function Vector.__concat(u, v) return 'joined' end
function Vector.__call(u, by) return u.x * by end
function Vector.__tostring(u) return '<' .. u.x .. '>' end
function Vector:twice() return self + self end
local u, v = vector(1), vector(2)
show(u + v, -u, u == v, u == vector(1), u ~= v, u < v, u >= v, #v, 1 .. u, v(4), u:twice(), rawequal(u, u))
local log = {}
local proxy = setmetatable({}, {
  __index = function(_, key) return key .. '!' end,
  __newindex = function(t, key, value) log[#log + 1] = key rawset(t, key, value) end,
  __pairs = function() return ipairs {'only'} end,
})
proxy.a, proxy.b = 1, 2
proxy.a = 3
show(proxy.a, proxy.z, rawget(proxy, 'z'), #log)
for key, value in pairs(proxy) do show(key, value) end
show(getmetatable('').__index == string, getmetatable(setmetatable({}, {__metatable = 'hidden'})))

-- Keys.
local t = {[1.0] = 'one', [u] = 'u', [three] = 'f', [true] = 'yes', 10, n = 1}
show(t[1], t[u], t[v], t[three], t[true])
for key in pairs(t) do t[key] = nil end
show(next(t))
local actions = {add = function(x) return x + 1 end, double = function(x) return x * 2 end}
for _, name in ipairs {'add', 'double'} do n = actions[name](n) end
show(n)

-- Errors.
try(error, 'plain')
try(function() error('placed') end)
try(function() error('bare', 0) end)
local function blame() error('caller', 2) end
try(function()
  blame()
end)
show(select(2, pcall(error, {code = 7})).code)
try(function() return t.x.y end)
try(function() return missing() end)
try(function() t:absent() end)
try(function() return a + t end)
try(function() return 1 < 'x' end)
try(function() return 1 // 0 end)
try(function() return 1 % 0 end)
try(function() return #n end)
try(function() t[nil] = 1 end)
try(function() return 'x' .. {} end)
try(assert, false, 'message')
try(assert, 1, 2)
show(xpcall(error, function(e) return e .. '?' end, 'why'))
show(load('return 1 + ...')(2), load('syntax error') == nil, (pcall(require, 'no.such.module')))
