print(('%5d|%-5d|%05d|%+d|%x|%#X|%o|%c|%%'):format(42, 42, -42, 42, 255, 255, 8, 65))
print(('%.2f|%8.3f|%e|%g|%g|%.3g|%10.4s|%-4s'):format(1 / 3, -2.5, 12345.678, 1e20, 0.0001, 1234, 'abcdef', 1))
print(('%s %s %s %d'):format(nil, 1.0, setmetatable({}, {__tostring = function() return 'T' end}), 3.0))
print(('hello'):sub(2, -2), ('hello'):sub(-3), ('hello'):sub(9), ('ab'):rep(3, '-'), ('ab'):rep(0), ('Ab'):upper(), ('Ab'):lower())
print(('abc'):byte(1, -1))
print(string.char(72, 105), ('abc'):reverse(), ('abc'):len())
print(tonumber('0x1F'), tonumber(' 1e2 '), tonumber('z', 36), tonumber('nan'), tonumber(''), tostring(1e15), tostring(2 ^ 63))
print(math.floor(-2.5), math.ceil(2.5), math.max(1, 2.5), math.min(1, 2.5), math.abs(-3), math.sqrt(16), math.fmod(-7, 3))
print(math.tointeger(3.0), math.type(1), math.type(1.0), math.log(8, 2), math.huge, math.pi, math.modf(3.75))
math.randomseed(42)
print(math.random(100), math.random(5, 9), math.random())

local t = {5, 3, 9}
table.insert(t, 1)
table.insert(t, 2, 7)
print(table.concat(t, ','), table.remove(t), table.remove(t, 1), table.remove({}), #t)
table.sort(t)
print(table.concat(t, ' ', 2), table.unpack(table.move(t, 1, 2, 2)))
local people = {{name = 'b'}, {name = 'c'}, {name = 'a'}}
table.sort(people, function(p, q) return p.name > q.name end)
for i, person in ipairs(people) do io.write(i, person.name, ' ') end
io.stdout:write('\n'):write(type(os.clock()), ' ', #arg, ' ', _G._VERSION, '\n')

local jobs = {}
table.insert(jobs, function() return 'first' end)
table.insert(jobs, 1, function() return 'second' end)
print(table.remove(jobs)(), table.unpack(jobs)())
print(pcall(function() string.rep() end))
print(require 'module' == require 'module', package.loaded.module.twice(function(x) return x + 1 end, 1))
print(math.deg(math.pi), math.rad(180), math.ult(1, -1), math.abs(-0.0), math.abs(math.mininteger), math.ceil(-0.5))
print(pcall(function() table.insert({}, 5, 1) end))
os.exit(true)
