-- JSON with sorted keys, so that equal values give equal bytes.
local problems = require "kernel.problems"

local json = {}

local List = {}
local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n", ["\t"] = "\\t" }

---Marks a table as a list, so that an empty one is written [].
---@param items? table
---@return table
function json.list(items)
  return setmetatable(items or {}, List)
end

---The shortest decimal that reads back as the same number.
---@param value number
---@return string
function json.number(value)
  if math.type(value) == "integer" then return tostring(value) end
  for digits = 15, 16 do
    local text = ("%." .. digits .. "g"):format(value)
    if tonumber(text) == value then return text end
  end
  return ("%.17g"):format(value)
end

local function quote(text)
  if not utf8.len(text) then text = text:gsub("[\128-\255]", "\u{fffd}") end
  return '"' .. text:gsub('[%c"\\]', function(c) return ESCAPES[c] or ("\\u%04x"):format(c:byte()) end) .. '"'
end

local function encode(value, indent)
  local kind = type(value)
  if kind == "string" then return quote(value) end
  if kind == "boolean" then return tostring(value) end
  if kind == "number" and math.abs(value) < math.huge then return json.number(value) end
  if kind ~= "table" then return "null" end
  local inner, parts, keys = indent and indent .. "  ", {}, problems.sorted_keys(value)
  local is_list = #keys == #value and (#value > 0 or getmetatable(value) == List)
  for i, key in ipairs(keys) do
    parts[i] = is_list and encode(value[i], inner)
      or quote(tostring(key)) .. (indent and ": " or ":") .. encode(value[key], inner)
  end
  local body = table.concat(parts, "," .. (inner or ""))
  if indent and #parts > 0 then body = inner .. body .. indent end
  return is_list and "[" .. body .. "]" or "{" .. body .. "}"
end

---Numbers that are not finite become null.
---@param value any
---@param pretty? boolean
---@return string
function json.encode(value, pretty)
  return encode(value, pretty and "\n" or nil)
end

local UNESCAPES = { b = "\b", f = "\f", n = "\n", r = "\r", t = "\t" }
local WORDS = { ["true"] = true, ["false"] = false }

local function malformed(text, at)
  local line = select(2, text:sub(1, at):gsub("\n", "")) + 1
  problems.raise(("line %d is not JSON"):format(line))
end

local function decode_string(text, at)
  local parts = {}
  while true do
    local plain, mark, after = text:match('^([^"\\]*)(["\\])()', at)
    if not plain then malformed(text, at) end
    parts[#parts + 1] = plain
    if mark == '"' then return table.concat(parts), after end
    local high, low = text:match("^u([dD][89abAB]%x%x)\\u(%x%x%x%x)", after)
    local code, letter = text:match("^u(%x%x%x%x)", after), text:sub(after, after)
    parts[#parts + 1] = high and utf8.char(0x10000 + (tonumber(high, 16) & 0x3ff) * 0x400 + (tonumber(low, 16) & 0x3ff))
      or code and utf8.char(tonumber(code, 16)) or UNESCAPES[letter] or letter
    at = after + (high and 11 or code and 5 or 1)
  end
end

local function decode(text, at)
  local first, after = text:match("^%s*(.?)()", at)
  if first == '"' then return decode_string(text, after) end
  if first ~= "{" and first ~= "[" then
    local word, stop = text:match("^([%w.+-]*)()", after - #first)
    if word ~= "null" and WORDS[word] == nil and not tonumber(word) then malformed(text, after) end
    return tonumber(word) or WORDS[word], stop
  end
  local result, close, count = first == "[" and json.list() or {}, first == "[" and "]" or "}", 0
  local mark, stop = text:match("^%s*(.?)()", after)
  while mark ~= close do
    count = count + 1
    local key = count
    if first == "{" then
      key, after = decode_string(text, text:match('^%s*"()', after) or malformed(text, after))
      after = text:match("^%s*:()", after) or malformed(text, after)
    end
    result[key], after = decode(text, after)
    mark, stop = text:match("^%s*(.?)()", after)
    if mark ~= "," and mark ~= close then malformed(text, after) end
    after = stop
  end
  return result, stop
end

---null becomes nil.
---@param text string
---@return any
function json.decode(text)
  local value, after = decode(text, 1)
  if text:find("%S", after) then malformed(text, after) end
  return value
end

return json
