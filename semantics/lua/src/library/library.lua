-- The standard library. This chunk runs before each program, and gets its command line as `...`.
--
-- A name that is not declared here is a built-in, which is written in Rust. One that has no code
-- there is one that we lack. A name such as `string_rep` is the primitive `string.rep` of
-- `primitives.signatures`. Most others are Lua's functions of the same name. These are our own:
--
--   items(t, first, last)      `table.unpack`, with both of its bounds
--   metafield(value, name)     a field of the value's metatable
--   metatable(value)           `getmetatable`, without `__metatable`
--   any_text(text)             the text, which to an analysis may be any string
--   expose()                   does all that unseen code can with what has escaped
--   running(main)              `coroutine.running`, given the main coroutine
--   thread(body)               a new coroutine
--   show(value)                `tostring`, without `__tostring` and `__name`
--
-- An analysis tells the calls of a function apart by their last site alone. A helper would thus mix
-- the values of all its caller's callers, so these functions repeat a few lines rather than share
-- them. Primitives mix nothing. A function takes `...` where Lua tells `nil` from no argument.

local maxinteger, mininteger = ~(1 << 63), 1 << 63

-- The basic functions.

local function getmetatable(...)
  expect_value('getmetatable', 1, ...)
  local shown = metafield(..., '__metatable')
  if shown == nil then
    return metatable((...))
  end
  return shown
end

local function tostring(...)
  expect_value('tostring', 1, ...)
  local value = ...
  local handler = metafield(value, '__tostring')
  if handler ~= nil then
    return result_text((handler(value)))
  end
  local name = metafield(value, '__name')
  if type(name) == 'string' and type(value) ~= 'string' then
    return string_format('%s: %p', name, value)
  end
  return show(value)
end

local function print(...)
  local values = {...}
  for i = 1, select('#', ...) do
    local value = values[i]
    local handler, name = metafield(value, '__tostring'), metafield(value, '__name')
    local separator = i > 1 and '\t' or ''
    if handler ~= nil then
      io_print(separator, result_text((handler(value))))
    elseif type(name) == 'string' and type(value) ~= 'string' then
      io_print(separator, string_format('%s: %p', name, value))
    else
      io_print(separator, show(value))
    end
  end
  io_print('\n')
end

local function pairs(...)
  expect_value('pairs', 1, ...)
  local t = ...
  local handler = metafield(t, '__pairs')
  if handler == nil then
    return next, t, nil
  end
  local iterator, state, first = handler(t)
  return iterator, state, first
end

-- The iterator of `ipairs`.
local function successor(t, previous)
  local i = expect_integer('for iterator', 2, previous) + 1
  local value = t[i]
  if value == nil then
    return nil
  end
  return i, value
end

local function ipairs(...)
  expect_value('ipairs', 1, ...)
  return successor, (...), 0
end

local warns = false

local function warn(...)
  local text = expect_string('warn', 1, ...)
  for i = 2, select('#', ...) do
    text = text .. expect_string('warn', i, select(i, ...))
  end
  if select('#', ...) == 1 and string_sub(text, 1, 1) == '@' then
    warns = text == '@on' or warns and text ~= '@off'
  elseif warns then
    file_write(2, 'warn', 1, 'Lua warning: ', text, '\n')
  end
end

-- Strings.

local string = {
  byte = string_byte, char = string_char, dump = string_dump, find = string_find, len = string_len,
  lower = string_lower, match = string_match, pack = string_pack, packsize = string_packsize,
  rep = string_rep, reverse = string_reverse, sub = string_sub, unpack = string_unpack,
  upper = string_upper,

  -- The primitive makes no calls, so what `%s` needs of a metatable is done here.
  format = function(...)
    local values, count = {...}, select('#', ...)
    for i = 2, count do
      local value = values[i]
      local handler, name = metafield(value, '__tostring'), metafield(value, '__name')
      if handler ~= nil then
        if format_letter(..., i - 1) == 's' then
          values[i] = result_text((handler(value)))
        end
      elseif type(name) == 'string' and type(value) ~= 'string' then
        if format_letter(..., i - 1) == 's' then
          values[i] = string_format('%s: %p', name, value)
        end
      end
    end
    return string_format(items(values, 1, count))
  end,

  gmatch = function(...)
    local subject, pattern, offset = gmatch_start(...)
    local is_first = true
    return function()
      local start, stop = match_next(subject, pattern, offset, is_first)
      if start >= 0 then
        offset, is_first = stop, false
        return match_captures(subject, pattern, start)
      end
    end
  end,

  gsub = function(...)
    local _, _, replacement = ...
    local kind = type(replacement)
    if kind ~= 'table' and kind ~= 'function' then
      return string_gsub(...)
    end
    local subject, pattern, limit = gsub_start(...)
    local parts, count, offset = {}, 0, 0
    while count < limit do
      local start, stop = match_next(subject, pattern, offset, count == 0)
      if start < 0 then
        break
      end
      local value
      if kind == 'table' then
        value = replacement[match_captures(subject, pattern, start)]
      else
        value = replacement(match_captures(subject, pattern, start))
      end
      local text = gsub_text(value or string_sub(subject, start + 1, stop))
      count = count + 1
      parts[count] = string_sub(subject, offset + 1, start) .. text
      offset = stop
    end
    parts[count + 1] = string_sub(subject, offset + 1)
    return table_join('', items(parts, 1, count + 1)), count
  end,
}

-- A metamethod of strings, which reads them as numerals. Failing that, it tries the other operand.
local function arithmetic(name, event, operate)
  return function(a, b)
    local x, y = tonumber(a), tonumber(b)
    if x and y then
      return operate(x, y)
    end
    local others = type(b) ~= 'string' and metatable(b)
    local handler = others and rawget(others, event)
    if handler then
      return (handler(a, b))
    end
    raise_message(string_format("attempt to %s a '%s' with a '%s'", name, type(a), type(b)))
  end
end

local string_metatable = {
  __index = string,
  __add = arithmetic('add', '__add', function(x, y) return x + y end),
  __sub = arithmetic('sub', '__sub', function(x, y) return x - y end),
  __mul = arithmetic('mul', '__mul', function(x, y) return x * y end),
  __div = arithmetic('div', '__div', function(x, y) return x / y end),
  __idiv = arithmetic('idiv', '__idiv', function(x, y) return x // y end),
  __mod = arithmetic('mod', '__mod', function(x, y) return x % y end),
  __pow = arithmetic('pow', '__pow', function(x, y) return x ^ y end),
  __unm = arithmetic('unm', '__unm', function(x) return -x end),
}

local utf8 = {
  char = utf8_char, codepoint = utf8_codepoint, len = utf8_len, offset = utf8_offset,
  charpattern = '[\0-\x7F\xC2-\xFD][\x80-\xBF]*',

  codes = function(...)
    local _, is_lax = ...
    return is_lax and codes_lax or codes_strict, expect_string('utf8.codes', 1, ...), 0
  end,
}

-- Tables.

local function concat(...)
  expect_table('table.concat', 1, ...)
  local t, separator, first, last = ...
  local size = result_length(#t)
  local between = expect_string('table.concat', 2, separator == nil and '' or separator)
  local from = expect_integer('table.concat', 3, first == nil and 1 or first)
  local to = expect_integer('table.concat', 4, last == nil and size or last)
  -- The items are read one by one, so that a long range ends at its first fault.
  local parts, count = {}, 0
  for i = from, to do
    count = count + 1
    parts[count] = table_item(t[i], i)
  end
  return table_join(between, items(parts, 1, count))
end

local function insert(...)
  expect_table('table.insert', 1, ...)
  local t, second, third = ...
  local past_end, count = result_length(#t) + 1, select('#', ...)
  if count == 2 then
    t[past_end] = second
  elseif count == 3 then
    local position = expect_integer('table.insert', 2, second)
    if not math_ult(position - 1, past_end) then
      raise_argument('table.insert', 2, 'position out of bounds')
    end
    for i = past_end, position + 1, -1 do
      t[i] = t[i - 1]
    end
    t[position] = third
  else
    raise_message("wrong number of arguments to 'insert'")
  end
end

local function remove(...)
  expect_table('table.remove', 1, ...)
  local t, place = ...
  local size = result_length(#t)
  if place == nil then
    local last = t[size]
    t[size] = nil
    return last
  end
  local position = expect_integer('table.remove', 2, place)
  if position ~= size and math_ult(size, position - 1) then
    raise_argument('table.remove', 1, 'position out of bounds')
  end
  local value = t[position]
  for i = position, size - 1 do
    t[i] = t[i + 1]
  end
  t[position < size and size or position] = nil
  return value
end

local function move(...)
  local from = expect_integer('table.move', 2, select(2, ...))
  local to = expect_integer('table.move', 3, select(3, ...))
  local position = expect_integer('table.move', 4, select(4, ...))
  local source, _, _, _, target = ...
  -- A string has an `__index`, which is all that the source needs.
  if type(source) ~= 'string' or target == nil then
    expect_table('table.move', 1, source)
  end
  local destination = target == nil and source or target
  expect_table('table.move', 5, destination)
  if to < from then
    return destination
  elseif from <= 0 and to >= maxinteger + from then
    raise_argument('table.move', 3, 'too many elements to move')
  elseif position > maxinteger - (to - from) then
    raise_argument('table.move', 4, 'destination wrap around')
  end
  local first, last, step = 0, to - from, 1
  -- A move upwards within the range must start from its end.
  if position > from and position <= to and source == destination then
    first, last, step = last, first, -1
  end
  for i = first, last, step do
    destination[position + i] = source[from + i]
  end
  return destination
end

local function unpack(t, first, last)
  local from = expect_integer('table.unpack', 2, first == nil and 1 or first)
  local to = expect_integer('table.unpack', 3, last == nil and result_length(#t) or last)
  if from <= to and not math_ult(to - from, 999999) then
    raise_message('too many results to unpack')
  end
  return items(t, from, to)
end

-- This quicksort makes the comparisons that Lua's makes, so equal items end in the same order. It
-- keeps the ranges that wait in a list, since a recursion would mix its callers.
local function sort(...)
  expect_table('table.sort', 1, ...)
  local t, order = ...
  local low, high = 1, result_length(#t)
  if high >= 0x7fffffff then
    raise_argument('table.sort', 1, 'array too big')
  elseif high > 1 and order ~= nil then
    expect_function('table.sort', 2, order)
  end
  local less = order or function(a, b) return a < b end
  local lows, highs, waiting = {}, {}, 0
  while low < high or waiting > 0 do
    if low >= high then
      low, high, waiting = lows[waiting], highs[waiting], waiting - 1
    end
    -- Put the first, the middle and the last item in order.
    local middle = (low + high) // 2
    if high > low and less(t[high], t[low]) then
      t[low], t[high] = t[high], t[low]
    end
    if high - low > 1 then
      if less(t[middle], t[low]) then
        t[middle], t[low] = t[low], t[middle]
      elseif less(t[high], t[middle]) then
        t[middle], t[high] = t[high], t[middle]
      end
    end
    if high - low <= 2 then
      low = high
    else
      local pivot, i, j = t[middle], low + 1, high - 2
      t[middle], t[high - 1] = t[high - 1], pivot
      while true do
        while less(t[i], pivot) do
          if i == high - 1 then
            raise_message('invalid order function for sorting')
          end
          i = i + 1
        end
        while less(pivot, t[j]) do
          if j < i then
            raise_message('invalid order function for sorting')
          end
          j = j - 1
        end
        if j < i then
          break
        end
        t[i], t[j] = t[j], t[i]
        i, j = i + 1, j - 1
      end
      t[high - 1], t[i] = t[i], t[high - 1]
      -- The smaller part goes first.
      waiting = waiting + 1
      if i - low < high - i then
        lows[waiting], highs[waiting], high = i + 1, high, i - 1
      else
        lows[waiting], highs[waiting], low = low, i - 1, i + 1
      end
    end
  end
end

local table = {
  concat = concat, insert = insert, move = move, remove = remove, sort = sort, unpack = unpack,
  pack = function(...) return {n = select('#', ...), ...} end,
}

-- Numbers.

local math = {
  huge = 1 / 0, maxinteger = maxinteger, mininteger = mininteger, pi = 3.141592653589793,

  abs = math_abs, acos = math_acos, asin = math_asin, atan = math_atan, atan2 = math_atan,
  ceil = math_ceil, cos = math_cos, cosh = math_cosh, deg = math_deg, exp = math_exp,
  floor = math_floor, fmod = math_fmod, frexp = math_frexp, ldexp = math_ldexp, log = math_log,
  log10 = math_log10, modf = math_modf, pow = math_pow, rad = math_rad, random = math_random,
  randomseed = math_randomseed, sin = math_sin, sinh = math_sinh, sqrt = math_sqrt, tan = math_tan,
  tanh = math_tanh, tointeger = math_tointeger, type = math_type, ult = math_ult,

  max = function(...)
    expect_value('math.max', 1, ...)
    local best = ...
    for i = 2, select('#', ...) do
      local other = select(i, ...)
      if best < other then
        best = other
      end
    end
    return best
  end,

  min = function(...)
    expect_value('math.min', 1, ...)
    local best = ...
    for i = 2, select('#', ...) do
      local other = select(i, ...)
      if other < best then
        best = other
      end
    end
    return best
  end,
}

-- Files. A file is an empty table, and only `handles` knows what it stands for. The helpers here
-- mix nothing but files, which all have the same methods.

local handles = {}

-- What the primitives take for a file. For anything else, they take the name of its type.
local function handle(...)
  return handles[...] or select('#', ...) == 0 and 'no value' or type((...))
end

-- The file itself if an operation has succeeded, and otherwise the failure.
local function file_or_failure(file, ok, ...)
  if ok then
    return file
  end
  return nil, ...
end

-- An iterator that reads by these formats. It may close the file at the end.
local function lines(file, closes, ...)
  local formats, count = {...}, select('#', ...)
  local function finish(first, ...)
    if first then
      return first, ...
    elseif ... then
      raise_message(...)
    elseif closes then
      file_close(handles[file], '?', 2)
    end
  end
  return function()
    if not file_is_open(handles[file]) then
      raise_message('file is already closed')
    end
    return finish(file_read(handles[file], '?', 2, items(formats, 1, count)))
  end
end

local function release(file)
  if file_is_open(handles[file]) then
    file_close(handles[file], '?', 2)
  end
end

local file_metatable = {
  __name = 'FILE*',
  __close = release,
  __tostring = function(file)
    return file_is_open(handles[file]) and string_format('file (%p)', file) or 'file (closed)'
  end,
  __index = {
    close = function(...) return file_close(handle(...), '?', 2) end,
    flush = function(...) return file_flush(handle(...), '?', 2) end,
    read = function(...) return file_read(handle(...), '?', 2, select(2, ...)) end,
    seek = function(...) return file_seek(handle(...), '?', 2, select(2, ...)) end,
    setvbuf = function(...) return file_setvbuf(handle(...), '?', 2, select(2, ...)) end,
    lines = function(...)
      file_check(handle(...), '?', 2)
      return lines(..., false, select(2, ...))
    end,
    write = function(...)
      return file_or_failure(..., file_write(handle(...), '?', 2, select(2, ...)))
    end,
  },
}

-- Takes the results of the primitive `io.open`.
local function new_file(number, ...)
  if not number then
    return nil, ...
  end
  local file = setmetatable({}, file_metatable)
  handles[file] = number
  return file
end

local stdin, stdout, stderr = new_file(0), new_file(1), new_file(2)
local defaults = {input = stdin, output = stdout}

local function default_handle(role)
  local number = handles[defaults[role]]
  if not file_is_open(number) then
    raise_message('default ' .. role .. ' file is closed')
  end
  return number
end

-- `io.input` and `io.output`.
local function choose_default(role, mode, file)
  if type(file) == 'string' or type(file) == 'number' then
    defaults[role] = new_file(io_open_or_fail(file, mode))
  elseif file ~= nil then
    file_check(handle(file), 'io.' .. role, 2)
    defaults[role] = file
  end
  return defaults[role]
end

local io = {
  stdin = stdin, stdout = stdout, stderr = stderr, popen = io_popen,

  flush = function() return file_flush(default_handle('output'), 'io.flush', 1) end,
  input = function(file) return choose_default('input', 'r', file) end,
  open = function(...) return new_file(io_open(...)) end,
  output = function(file) return choose_default('output', 'w', file) end,
  read = function(...) return file_read(default_handle('input'), 'io.read', 1, ...) end,

  close = function(...)
    local number = select('#', ...) == 0 and handle(defaults.output) or handle(...)
    return file_close(number, 'io.close', 2)
  end,

  lines = function(path, ...)
    if path == nil then
      file_check(handle(defaults.input), 'io.lines', 2)
      return lines(defaults.input, false, ...)
    end
    local file = new_file(io_open_or_fail(expect_string('io.lines', 1, path), 'r'))
    return lines(file, true, ...), nil, nil, file
  end,

  tmpfile = function()
    local path = os_tmpname()
    local file = new_file(io_open_or_fail(path, 'w+'))
    os_remove(path)
    return file
  end,

  type = function(...)
    expect_value('io.type', 1, ...)
    return handles[...] and (file_is_open(handles[...]) and 'file' or 'closed file')
  end,

  write = function(...)
    local number = default_handle('output')
    return file_or_failure(defaults.output, file_write(number, 'io.write', 1, ...))
  end,
}

-- The operating system.

local os = {
  clock = os_clock, difftime = os_difftime, execute = os_execute, getenv = os_getenv,
  remove = os_remove, rename = os_rename, setlocale = os_setlocale, tmpname = os_tmpname,

  date = function(format, time)
    if format ~= '*t' and format ~= '!*t' then
      return os_date(format, time)
    end
    local year, month, day, hour, min, sec, yday, wday, isdst = date_fields(format, time)
    return {
      year = year, month = month, day = day, hour = hour, min = min, sec = sec,
      yday = yday, wday = wday, isdst = isdst,
    }
  end,

  exit = function(code)
    if code == nil or type(code) == 'boolean' then
      exit(code)
    end
    exit(expect_integer('os.exit', 1, code))
  end,

  time = function(t)
    if t == nil then
      return date_now()
    end
    expect_table('os.time', 1, t)
    local time = date_time(
      date_field('year', t.year), date_field('month', t.month), date_field('day', t.day),
      date_field('hour', t.hour, 12), date_field('min', t.min, 0), date_field('sec', t.sec, 0),
      t.isdst
    )
    -- Lua brings the fields into their ranges.
    t.year, t.month, t.day, t.hour, t.min, t.sec, t.yday, t.wday, t.isdst = date_fields('*t', time)
    return time
  end,
}

-- Coroutines.

local main_thread = thread()

local function create(...)
  expect_function('coroutine.create', 1, ...)
  local f = ...
  return thread(function(...) return f(...) end)
end

local function unwrap(co, ok, ...)
  if ok then
    return ...
  end
  local problem = ...
  if coroutine_status(co) == 'dead' then
    local is_closed, worse = coroutine_close(co)
    if not is_closed then
      problem = worse
    end
  end
  error(problem)
end

local coroutine = {
  close = coroutine_close, create = create, resume = coroutine_resume, status = coroutine_status,
  yield = coroutine_yield,

  isyieldable = function(co) return (co or running(main_thread)) ~= main_thread end,
  running = function() return running(main_thread) end,

  wrap = function(...)
    expect_function('coroutine.wrap', 1, ...)
    local co = create(...)
    return function(...) return unwrap(co, coroutine_resume(co, ...)) end
  end,
}

-- Debugging, of which we lack the most.

local debug = {
  debug = debug_debug, gethook = debug_gethook, getinfo = debug_getinfo, getlocal = debug_getlocal,
  getregistry = debug_getregistry, getupvalue = debug_getupvalue, getuservalue = debug_getuservalue,
  sethook = debug_sethook, setlocal = debug_setlocal, setmetatable = debug_setmetatable,
  setupvalue = debug_setupvalue, setuservalue = debug_setuservalue, upvalueid = debug_upvalueid,
  upvaluejoin = debug_upvaluejoin,

  getmetatable = function(...)
    expect_value('debug.getmetatable', 1, ...)
    return metatable((...))
  end,

  -- It lists no calls.
  traceback = function(first, second)
    local message = first
    if type(first) == 'thread' then
      message = second
    end
    if message == nil then
      return any_text('stack traceback:')
    elseif type(message) == 'string' or type(message) == 'number' then
      return any_text(message .. '\nstack traceback:')
    end
    return message
  end,
}

-- Modules.

local libraries = {
  coroutine = coroutine, debug = debug, io = io, math = math, os = os, string = string,
  table = table, utf8 = utf8,
}

local package = {
  config = '/\n;\n?\n!\n-\n', cpath = './?.so', path = './?.lua;./?/init.lua',
  loaded = libraries, loadlib = package_loadlib, preload = {},

  searchpath = function(name, path, separator, slash)
    local stem, tried = name, ''
    if separator ~= '' then
      stem = string_gsub(name, string_gsub(separator or '.', '%p', '%%%0'), slash or '/')
    end
    for template in string.gmatch(path, '[^;]+') do
      local file = string.gsub(template, '%?', function() return stem end)
      local number = io_open(file, 'r')
      if number then
        file_close(number, '?', 1)
        return file
      end
      tried = tried .. (tried == '' and '' or '\n\t') .. "no file '" .. file .. "'"
    end
    return nil, tried
  end,
}
libraries.package = package

-- `require` has tried these two already.
local function preload_searcher(name)
  return "no field package.preload['" .. name .. "']"
end

local function file_searcher(name)
  local _, tried = package.searchpath(name, package.path)
  return tried
end

package.searchers = {preload_searcher, file_searcher}

-- What the evaluator calls.

local finalizable = {}

local support = {
  package = package,
  apply = function(f, ...) return f(...) end,
  outside = function() expose() end,

  -- Gives a loader and its argument, or else `nil` and what has been tried.
  ask_searchers = function(name)
    local tried = ''
    for _, searcher in ipairs(package.searchers) do
      local loader, argument = searcher(name)
      if type(loader) == 'function' then
        return loader, argument
      elseif type(loader) == 'string' then
        tried = tried .. '\n\t' .. loader
      end
    end
    return nil, tried
  end,

  finalize_later = function(object)
    if not finalizable[object] then
      finalizable[object], finalizable[#finalizable + 1] = true, object
    end
  end,

  finalize = function()
    for i = #finalizable, 1, -1 do
      pcall(metafield(finalizable[i], '__gc'), finalizable[i])
    end
  end,
}

-- What a program sees.

local globals = {
  _VERSION = 'Lua 5.4',
  arg = {[0] = ..., select(2, ...)},

  assert = assert, collectgarbage = collectgarbage, dofile = dofile, error = error, load = load,
  loadfile = loadfile, next = next, pcall = pcall, rawequal = rawequal, rawget = rawget,
  rawlen = rawlen, rawset = rawset, require = require, select = select,
  setmetatable = setmetatable, tonumber = tonumber, type = type, warn = warn,

  getmetatable = getmetatable, ipairs = ipairs, pairs = pairs, print = print, tostring = tostring,
  xpcall = xpcall,

  coroutine = coroutine, debug = debug, package = package,
  io = io, math = math, os = os, string = string, table = table, utf8 = utf8,
}
globals._G, libraries._G = globals, globals

-- The registry: `_ENV`, `package.loaded`, the metatable of strings, and the evaluator's support.
return globals, libraries, string_metatable, support
