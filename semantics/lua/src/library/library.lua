-- The standard library. This chunk runs before each program, and gets its command line as `...`.
--
-- A name that is not declared here is a built-in, which is written in Rust. One that has no code
-- there is refused when it is called. Most built-ins are Lua's functions of the same name. These
-- are our own:
--
--   complain(...)              `io.stderr:write`
--   items(t, first, last)      `table.unpack`, with both of its bounds
--   join(separator, ...)       concatenates its other arguments
--   metafield(value, name)     a field of the value's metatable
--   metatable(value)           `getmetatable`, without `__metatable`
--   missing(t, name)           refuses a part of a library that we lack
--   numbertype(x)              `math.type`
--   show(value)                `tostring`, without `__tostring`
--
-- `x | 0` converts a number to an integer, or raises an error if it has a fraction.

-- The basic functions.

local function getmetatable(value)
  local shown = metafield(value, '__metatable')
  if shown == nil then
    return metatable(value)
  end
  return shown
end

local function tostring(value)
  local handler = metafield(value, '__tostring')
  -- The concatenation raises an error if the handler gives no string.
  return handler and '' .. handler(value) or show(value)
end

local function print(...)
  local texts, count = {...}, select('#', ...)
  for i = 1, count do
    texts[i] = tostring(texts[i])
  end
  write(join('\t', items(texts, 1, count)), '\n')
end

local function pairs(t)
  local handler = metafield(t, '__pairs')
  if handler then
    return handler(t)
  end
  return next, t, nil
end

-- The iterator of `ipairs`.
local function successor(t, i)
  local value = t[i + 1]
  if value ~= nil then
    return i + 1, value
  end
end

local function xpcall(f, handler, ...)
  local function finish(ok, ...)
    if ok then
      return true, ...
    end
    return false, (select(2, pcall(handler, ...)))
  end
  return finish(pcall(f, ...))
end

-- Tables.

local function insert(t, ...)
  local past_end, count = #t + 1, select('#', ...)
  if count == 1 then
    t[past_end] = ...
    return
  end
  if count ~= 2 then
    error("wrong number of arguments to 'insert'")
  end
  local position, value = ...
  if position < 1 or position > past_end then
    error("bad argument #2 to 'insert' (position out of bounds)")
  end
  for i = past_end, position + 1, -1 do
    t[i] = t[i - 1]
  end
  t[position] = value
end

local function remove(t, position)
  local size = #t
  position = position or size
  if position ~= size and (position < 1 or position > size + 1) then
    error("bad argument #2 to 'remove'")
  end
  local value = t[position]
  for i = position, size - 1 do
    t[i] = t[i + 1]
  end
  t[position < size and size or position] = nil
  return value
end

local function move(t, from, to, position, target)
  local first, last, step = 0, to - from, 1
  -- The two ranges may overlap, so a move upwards starts from the end.
  if position > from then
    first, last, step = last, first, -1
  end
  local destination = target or t
  for i = first, last, step do
    destination[position + i] = t[from + i]
  end
  return destination
end

-- This is Shell's sort. It calls no helper, so one call site of context keeps its callers apart.
local function sort(t, less)
  local size, gap = #t, #t
  while gap > 1 do
    gap = gap == 2 and 1 or gap * 5 // 11
    for i = gap + 1, size do
      local item, j = t[i], i - gap
      while j > 0 and (less and less(item, t[j]) or not less and item < t[j]) do
        t[j + gap] = t[j]
        j = j - gap
      end
      t[j + gap] = item
    end
  end
end

-- Random numbers. The generator is xoshiro256**, as in Lua, so a seed gives the same numbers.

local s0, s1, s2, s3

local function random_bits()
  local mixed = s1 * 5
  s0, s1, s2, s3 = s0 ~ s3 ~ s1, s1 ~ s2 ~ s0, s2 ~ s0 ~ s1 << 17, (s3 ~ s1) << 45 | (s3 ~ s1) >> 19
  return (mixed << 7 | mixed >> 57) * 9
end

local function randomseed(seed, more)
  s0, s1, s2, s3 = floor(seed or time()), 0xff, more or 0, 0
  -- The first numbers are too much like the seed.
  for _ = 1, 16 do
    random_bits()
  end
end
randomseed()

local function random(low, high)
  if not low then
    return (random_bits() >> 11) * 2 ^ -53
  elseif low == 0 and not high then
    return random_bits()
  elseif not high then
    low, high = 1, low
  end
  if low > high then
    error("bad argument to 'random' (interval is empty)")
  end
  -- To be fair, take just as many bits as the range needs, and try again if they are outside it.
  local range = (high - low) | 0
  local mask = range
  for i = 0, 5 do
    mask = mask | mask >> (1 << i)
  end
  local bits = random_bits()
  -- With the sign bits flipped, this compares the two as unsigned integers.
  while (bits & mask) + (1 << 63) > range + (1 << 63) do
    bits = random_bits()
  end
  return (low | 0) + (bits & mask)
end

-- Makes `math.max` if the sign is positive, and `math.min` if it is negative.
local function extreme(sign)
  return function(best, ...)
    for i = 1, select('#', ...) do
      local x = select(i, ...)
      if sign > 0 and x > best or sign < 0 and x < best then
        best = x
      end
    end
    -- The product raises an error if the only argument is no number.
    return best * 1
  end
end

-- Files, and libraries of which we lack some or all.

local partial = {__index = missing, __newindex = missing}
local absent = setmetatable({}, partial)

local function output_file(put)
  local methods = {
    flush = function(file) return file end,
    write = function(file, ...)
      put(...)
      return file
    end,
  }
  return setmetatable(methods, partial)
end

local stdout = output_file(write)

-- What a program sees.

local pi = 3.141592653589793

local libraries = {
  math = {
    huge = 1 / 0, maxinteger = ~(1 << 63), mininteger = 1 << 63, pi = pi,

    acos = acos, asin = asin, atan = atan, cos = cos, exp = exp, floor = floor, fmod = fmod,
    log = log, sin = sin, sqrt = sqrt, tan = tan, tointeger = tointeger, type = numbertype,

    abs = function(x) return x <= 0 and 0 - x or x end,
    ceil = function(x) return -floor(-x) end,
    deg = function(x) return x * (180 / pi) end,
    max = extreme(1),
    min = extreme(-1),
    modf = function(x)
      local whole = x < 0 and -floor(-x) or floor(x)
      return whole, x == whole and 0.0 or x - whole
    end,
    pow = function(x, y) return x ^ y end,
    rad = function(x) return x * (pi / 180) end,
    random = random,
    randomseed = randomseed,
    ult = function(x, y) return x + (1 << 63) < y + (1 << 63) end,
  },

  string = {
    byte = byte, char = char, dump = dump, find = find, gmatch = gmatch, gsub = gsub, len = len,
    lower = lower, match = match, pack = pack, packsize = packsize, rep = rep, reverse = reverse,
    sub = sub, unpack = unpack, upper = upper,

    -- The built-in makes no calls, so `__tostring` is called here.
    format = function(...)
      local values, count = {...}, select('#', ...)
      for i = 2, count do
        if type(values[i]) == 'table' or type(values[i]) == 'function' then
          values[i] = tostring(values[i])
        end
      end
      return (format(items(values, 1, count)))
    end,
  },

  table = {
    concat = function(t, separator, first, last)
      return join(separator or '', items(t, (first or 1) | 0, (last or #t) | 0))
    end,
    insert = insert,
    move = move,
    pack = function(...) return {n = select('#', ...), ...} end,
    remove = remove,
    sort = sort,
    unpack = function(t, first, last) return items(t, (first or 1) | 0, (last or #t) | 0) end,
  },

  io = setmetatable({
    flush = function() return stdout end,
    stderr = output_file(complain),
    stdout = stdout,
    write = function(...)
      write(...)
      return stdout
    end,
  }, partial),

  os = setmetatable({clock = clock, exit = exit, time = time}, partial),
}

local globals = {
  _VERSION = 'Lua 5.4',
  arg = {[0] = ..., select(2, ...)},

  assert = assert, collectgarbage = collectgarbage, dofile = dofile, error = error, load = load,
  loadfile = loadfile, next = next, pcall = pcall, rawequal = rawequal, rawget = rawget,
  rawlen = rawlen, rawset = rawset, require = require, select = select,
  setmetatable = setmetatable, tonumber = tonumber, type = type, warn = warn,

  getmetatable = getmetatable,
  ipairs = function(t) return successor, t, 0 end,
  pairs = pairs,
  print = print,
  tostring = tostring,
  xpcall = xpcall,

  coroutine = absent,
  debug = absent,
  io = libraries.io,
  math = libraries.math,
  os = libraries.os,
  package = setmetatable({loaded = libraries}, partial),
  string = libraries.string,
  table = libraries.table,
  utf8 = absent,
}
globals._G = globals

-- The registry: `_ENV`, `package.loaded`, and the metatable of strings.
return globals, libraries, {__index = libraries.string}
