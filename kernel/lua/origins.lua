-- Lua does not know on which line a table's key was written, so a config's source is rewritten to say so:
-- each constructor {...} becomes (__origin(N, {...})), where site N holds the lines of its keys and items.
local origins = {}

local sites_of = setmetatable({}, { __mode = "k" })

local OPENERS = { ["("] = true, ["["] = true, ["function"] = true, ["if"] = true, ["do"] = true, ["repeat"] = true }
local CLOSERS = { [")"] = true, ["]"] = true, ["end"] = true, ["until"] = true }

local function after_long_bracket(source, at)
  local level = source:match("^%[(=*)%[", at)
  return level and select(2, source:find("]" .. level .. "]", at, true)) + 1
end

local function after_string(source, at)
  local mark = source:sub(at, at)
  repeat
    at = source:find("[\\" .. mark .. "]", at + 1)
    local escaped = source:sub(at, at) == "\\"
    if escaped then at = at + 1 end
  until not escaped
  return at + 1
end

-- Of a source that is known to compile. Gives the place after the token, and whether it is code.
local function token_end(source, at)
  if source:find("^%-%-", at) then
    return after_long_bracket(source, at + 2) or source:match("^[^\n]*()", at), false
  end
  local blank = source:match("^%s+()", at)
  if blank then return blank, false end
  if source:find("^['\"]", at) then return after_string(source, at), true end
  return after_long_bracket(source, at) or source:match("^[%w_]+()", at) or at + 1, true
end

local function note_field(site, source, at, line)
  local key = source:match("^([%a_][%w_]*)%s*=[^=]", at) or source:match("^%[%s*['\"]([^'\"]*)['\"]%s*%]", at)
  site.lines[key or #site.lines + 1] = line
end

local function rewrite(source, file, folder)
  local pieces, sites, stack = {}, {}, {}
  local at, line, at_field_start = 1, 1, false
  while at <= #source do
    local after, is_code = token_end(source, at)
    local token = source:sub(at, after - 1)
    if is_code then
      if at_field_start and token ~= "}" then note_field(stack[#stack], source, at, line) end
      at_field_start = token == "{" or (token == "," or token == ";") and type(stack[#stack]) == "table"
      if token == "{" then
        sites[#sites + 1] = { file = file, folder = folder, line = line, lines = {} }
        stack[#stack + 1], token = sites[#sites], ("(__origin(%d, {"):format(#sites)
      elseif token == "}" then
        stack[#stack], token = nil, "}))"
      elseif OPENERS[token] or CLOSERS[token] then
        stack[#stack + (OPENERS[token] and 1 or 0)] = OPENERS[token]
      end
    end
    pieces[#pieces + 1] = token
    line = line + select(2, token:gsub("\n", ""))
    at = after
  end
  return table.concat(pieces), sites
end

---Compiles a file's text so that its tables remember their lines.
---@param source string
---@param file string
---@param folder? string
---@param environment table
---@return function? chunk
---@return string? message
function origins.compile(source, file, folder, environment)
  local compiles, message = load(source, "@" .. file, "t", environment)
  if not compiles then return nil, message end
  local rewritten, sites = rewrite(source, file, folder)
  local chunk = load("local __origin = ...; " .. rewritten, "@" .. file, "t", environment)
  if not chunk then return compiles end
  return function()
    return chunk(function(number, made)
      sites_of[made] = sites[number]
      return made
    end)
  end
end

---Where a table was written, or one of its keys; `otherwise` for a table from elsewhere.
---@param value any
---@param key any
---@param otherwise Place
---@return Place
function origins.place(value, key, otherwise)
  local site = sites_of[value]
  if not site then return otherwise end
  return { file = site.file, folder = site.folder, line = site.lines[key] or site.line }
end

---The line of user code that is running now.
---@return Place
function origins.caller()
  for level = 2, math.huge do
    local info = debug.getinfo(level, "Sl")
    if not info then break end
    if info.source:sub(1, 1) == "@" then return { file = info.source:sub(2), line = info.currentline } end
  end
  return { file = "camber" }
end

---Lua cuts a long file name in its messages to "...tail"; this restores it.
---@param message any
---@param file string
---@return string
function origins.unabridged(message, file)
  local tail, rest = tostring(message):match("^%.%.%.(.-)(:%d+:.*)$")
  return tail and file:sub(-#tail) == tail and file .. rest or tostring(message)
end

return origins
