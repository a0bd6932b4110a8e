-- A name that is not declared here is a built-in. One that has no code refuses to run.

local function getmetatable(value)
  local shown = metafield(value, '__metatable')
  if shown == nil then return metatable(value) else return shown end
end

local function tostring(value)
  local handler = metafield(value, '__tostring')
  return handler and '' .. handler(value) or show(value)
end

local function print(...)
  local all, count = {...}, select('#', ...)
  for i = 1, count do all[i] = tostring(all[i]) end
  write(join('\t', items(all, 1, count)), '\n')
end

local function pairs(t)
  local handler = metafield(t, '__pairs')
  if handler then return handler(t) else return next, t, nil end
end

local function successor(t, i)
  local value = t[i + 1]
  if value ~= nil then return i + 1, value end
end

local function xpcall(f, handler, ...)
  local function finish(ok, ...)
    if ok then return true, ... else return false, (select(2, pcall(handler, ...))) end
  end
  return finish(pcall(f, ...))
end

local function insert(t, ...)
  local past, count, at, value = #t + 1, select('#', ...), ...
  if count == 1 then t[past] = at return end
  if count ~= 2 then error("wrong number of arguments to 'insert'") end
  if at < 1 or at > past then error("bad argument #2 to 'insert' (position out of bounds)") end
  for i = past, at + 1, -1 do t[i] = t[i - 1] end
  t[at] = value
end

local function remove(t, at)
  local size = #t
  at = at or size
  if at ~= size and (at < 1 or at > size + 1) then error("bad argument #2 to 'remove'") end
  local value = t[at]
  for i = at, size - 1 do t[i] = t[i + 1] end
  t[at < size and size or at] = nil
  return value
end

local function move(t, from, to, at, target)
  local first, last, step = 0, to - from, 1
  if at > from then first, last, step = last, first, -1 end
  for i = first, last, step do (target or t)[at + i] = t[from + i] end
  return target or t
end

-- Shell sort calls no helper, so one call site of context keeps its callers apart.
local function sort(t, less)
  local size, gap = #t, #t
  while gap > 1 do
    gap = gap == 2 and 1 or gap * 5 // 11
    for i = gap + 1, size do
      local item, j = t[i], i - gap
      while j > 0 and (less and less(item, t[j]) or not less and item < t[j]) do
        t[j + gap], j = t[j], j - gap
      end
      t[j + gap] = item
    end
  end
end

-- xoshiro256**, as in Lua.
local a, b, c, d
local function bits()
  local mixed = b * 5
  a, b, c, d = a ~ d ~ b, b ~ c ~ a, c ~ a ~ b << 17, (d ~ b) << 45 | (d ~ b) >> 19
  return (mixed << 7 | mixed >> 57) * 9
end

local function randomseed(seed, more)
  a, b, c, d = floor(seed or time()), 0xff, more or 0, 0
  for _ = 1, 16 do bits() end
end
randomseed()

local function random(low, high)
  if not low then return (bits() >> 11) * 2 ^ -53 end
  if low == 0 and not high then return bits() elseif not high then low, high = 1, low end
  if low > high then error("bad argument to 'random' (interval is empty)") end
  local most, mask, found = (high - low) | 0, (high - low) | 0, bits()
  for i = 0, 5 do mask = mask | mask >> (1 << i) end
  while (found & mask) + (1 << 63) > most + (1 << 63) do found = bits() end
  return (low | 0) + (found & mask)
end

local function extreme(sign)
  return function(best, ...)
    for i = 1, select('#', ...) do
      local x = select(i, ...)
      if sign > 0 and x > best or sign < 0 and x < best then best = x end
    end
    return best * 1
  end
end

local partial = {__index = missing, __newindex = missing}
local function file(put)
  local function same(it) return it end
  return setmetatable({write = function(it, ...) put(...) return it end, flush = same}, partial)
end
local stdout, absent, pi = file(write), setmetatable({}, partial), 3.141592653589793

local libraries = {
  math = {
    floor = floor, fmod = fmod, sqrt = sqrt, exp = exp, log = log, sin = sin, cos = cos, tan = tan,
    asin = asin, acos = acos, atan = atan, tointeger = tointeger, type = numbertype, pi = pi,
    randomseed = randomseed, ult = function(x, y) return x + (1 << 63) < y + (1 << 63) end,
    deg = function(x) return x * (180 / pi) end, rad = function(x) return x * (pi / 180) end,
    random = random, huge = 1 / 0, maxinteger = ~(1 << 63), mininteger = 1 << 63,
    abs = function(x) return x <= 0 and 0 - x or x end,
    ceil = function(x) return -floor(-x) end, pow = function(x, y) return x ^ y end,
    max = extreme(1), min = extreme(-1),
    modf = function(x)
      local whole = x < 0 and -floor(-x) or floor(x)
      return whole, x == whole and 0.0 or x - whole
    end,
  },
  string = {
    len = len, sub = sub, rep = rep, byte = byte, char = char, lower = lower, upper = upper,
    reverse = reverse, find = find, match = match, gmatch = gmatch, gsub = gsub, dump = dump,
    pack = pack, packsize = packsize, unpack = unpack,
    format = function(...)
      local all, count = {...}, select('#', ...)
      for i = 2, count do
        if type(all[i]) == 'table' or type(all[i]) == 'function' then all[i] = tostring(all[i]) end
      end
      return (format(items(all, 1, count)))
    end,
  },
  table = {
    insert = insert, remove = remove, move = move, sort = sort,
    pack = function(...) return {n = select('#', ...), ...} end,
    unpack = function(t, from, to) return items(t, (from or 1) | 0, (to or #t) | 0) end,
    concat = function(t, between, from, to)
      return join(between or '', items(t, (from or 1) | 0, (to or #t) | 0))
    end,
  },
  io = setmetatable({
    stdout = stdout, stderr = file(complain), flush = function() return stdout end,
    write = function(...) write(...) return stdout end,
  }, partial),
  os = setmetatable({clock = clock, time = time, exit = exit}, partial),
}

local globals = {
  _VERSION = 'Lua 5.4', arg = {[0] = ..., select(2, ...)}, assert = assert, error = error,
  collectgarbage = collectgarbage, dofile = dofile, getmetatable = getmetatable, load = load,
  ipairs = function(t) return successor, t, 0 end, loadfile = loadfile, next = next, pairs = pairs,
  pcall = pcall, print = print, rawequal = rawequal, rawget = rawget, rawlen = rawlen,
  rawset = rawset, require = require, select = select, setmetatable = setmetatable, warn = warn,
  tonumber = tonumber, tostring = tostring, type = type, xpcall = xpcall, io = libraries.io,
  math = libraries.math, os = libraries.os, string = libraries.string, table = libraries.table,
  package = setmetatable({loaded = libraries}, partial),
  coroutine = absent, debug = absent, utf8 = absent,
}
globals._G = globals
return globals, libraries, {__index = libraries.string}
