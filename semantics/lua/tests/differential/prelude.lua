-- What the generated calls of built-ins use. The test adds the calls after this text.

any_integer, any_float, any_string = os.time(), os.clock(), os.getenv('TZ') or ''

function identity(...) return ... end
function nothing() end
function less(a, b) return a < b end
function greater(a, b) return a > b end
function always() return true end
function by_parity(a, b) return a % 2 < b % 2 end
function fails() error('failed', 0) end

shown = setmetatable({}, {__tostring = function() return 'shown' end})
named = setmetatable({}, {__name = 'table', __tostring = function() return true end})

-- A list that has only metamethods.
function proxy()
  local items = {30, 10, 20}
  return setmetatable({}, {__index = items, __newindex = items, __len = function() return 3 end})
end

-- Tries an iterator a few times, and gives the first two results of each.
function drained(iterator, state, key)
  local a1, b1 = iterator(state, key)
  if a1 == nil then
    return
  end
  local a2, b2 = iterator(state, a1)
  if a2 == nil then
    return a1, b1
  end
  return a1, b1, a2, b2, iterator(state, a2)
end

local FIELDS = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 'n', 'year', 'month', 'day', 'hour', 'min',
                'sec', 'yday', 'wday', 'isdst'}

local function escaped(byte)
  return ('\\%03d'):format(byte:byte())
end

-- A value as Lua text, with no tab. It starts with `?` if the text is not that of an equal value.
local function literal(value, is_nested)
  if type(value) == 'string' then
    -- Addresses differ from run to run, and the sign of NaN from machine to machine.
    local text = value:gsub('0x%x%x%x%x%x%x%x%x+%f[>%z]', 'ADDRESS')
    text = text:gsub('[-+ ]?[nN][aA][nN]', 'nan')
    return (text == value and '"' or '?"') .. text:gsub('[%c"\\\128-\255]', escaped) .. '"'
  elseif value ~= value then
    return '?nan'
  elseif type(value) == 'table' and not is_nested then
    local parts = {}
    for _, key in ipairs(FIELDS) do
      parts[#parts + 1] = value[key] ~= nil and key .. '=' .. literal(value[key], true) or nil
    end
    return '?{' .. table.concat(parts, ' ') .. '}'
  elseif type(value) == 'table' or type(value) == 'function' then
    return '?' .. type(value)
  end
  return ('%q'):format(value)
end

-- Prints one line: what `pcall` gives for the function.
function report(f)
  local results = table.pack(pcall(f))
  for i = 1, results.n do
    results[i] = literal(results[i])
  end
  print(table.concat(results, '\t'))
end

