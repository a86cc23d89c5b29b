-- Checks a node's parameters against what its plugin declares.
local config = require "kernel.config"
local core = require "kernel.core"
local json = require "kernel.json"
local paths = require "kernel.paths"
local problems = require "kernel.problems"
local sandbox = require "kernel.sandbox"
local values = require "kernel.values"

local params = {}

---@class Param
---@field name string
---@field kind "real"|"int"|"flag"|"choice"|"text"|"path"|"reals"|"texts"|"table"
---@field default any
---@field required boolean
---@field min number of a number, or of a list's length
---@field max number
---@field choices? string[]
---@field unit string
---@field doc string

params.KINDS = { "real", "int", "flag", "choice", "text", "path", "reals", "texts", "table" }

local function split_at(text, separator)
  local parts = {}
  for part in text:gmatch("[^" .. separator .. "]+") do parts[#parts + 1] = part:match("^%s*(.-)%s*$") end
  return parts
end

-- A text that does not parse is passed on as it is, for the check to refuse.
local function parse(param, text, place)
  if param.kind == "real" or param.kind == "int" then return tonumber(text) or text end
  if param.kind == "flag" and (text == "true" or text == "false") then return text == "true" end
  local is_table = param.kind == "table" and text:find "^%s*{" or param.kind == "texts" and text:find '^{".*"}$'
  if is_table then return sandbox.run_text("return " .. text, place, { seed = 0 }) end
  if param.kind == "texts" then return split_at(text, ",") end
  if param.kind ~= "reals" then return text end
  local list = config.split(text)
  for i, word in ipairs(list) do list[i] = tonumber(word) or word end
  return list
end

---Completes a parameter as kernel/binding/descriptor.c gives it.
---@param param table
function params.from_descriptor(param)
  param.choices = param.choices and split_at(param.choices, "|")
  if param.kind == "flag" then
    param.default = param.number ~= 0
  elseif param.kind == "real" or param.kind == "int" then
    param.default = param.number == param.number and (param.kind == "int" and math.tointeger(param.number) or param.number) or nil
  else
    param.default = param.text and parse(param, param.text, { file = "a default" })
  end
  param.required, param.number, param.text = param.default == nil, nil, nil
end

---@param value any
---@return string
function params.show(value)
  if values.undefined[value] then return values.undefined[value] .. ", which is not defined" end
  if type(value) == "number" then return json.number(value) end
  if type(value) == "string" then return '"' .. value .. '"' end
  return (type(value) == "table" or type(value) == "function") and "a " .. type(value) or tostring(value)
end

local function expect(holds, wanted, value)
  if not holds then problems.raise(("must be %s, not %s"):format(wanted, params.show(value))) end
end

local function list_of(kind, param, value)
  local wanted = ("a list of %ss"):format(kind == "string" and "text" or kind)
  expect(type(value) == "table" and not values.undefined[value] and #problems.sorted_keys(value) == #value, wanted, value)
  for _, item in ipairs(value) do
    expect(type(item) == kind and (kind == "string" or math.abs(item) < math.huge), wanted, item)
  end
  if #value < param.min or #value > param.max then
    problems.raise(("has %d items; it takes %s"):format(#value,
      param.min == param.max and ("%g"):format(param.min) or ("%g to %g"):format(param.min, param.max)))
  end
  return json.list(table.move(value, 1, #value, 1, {}))
end

-- Each returns the value for Lua, and the one for C where that differs.
local checks = {}

function checks.real(param, value)
  expect(type(value) == "number", "a number", value)
  if value >= param.min and value <= param.max then return value end
  problems.raise(("is %s, outside its range of %g to %g%s"):format(params.show(value), param.min, param.max,
    param.unit ~= "" and " " .. param.unit or ""))
end

function checks.int(param, value)
  expect(type(value) == "number" and math.tointeger(value), "a whole number", value)
  return checks.real(param, math.tointeger(value))
end

function checks.flag(_, value)
  expect(type(value) == "boolean", "true or false", value)
  return value
end

function checks.text(_, value)
  expect(type(value) == "string", "a text", value)
  return value
end

function checks.choice(param, value)
  checks.text(param, value)
  for i, choice in ipairs(param.choices) do
    if choice == value then return value, i - 1 end
  end
  problems.raise(("cannot be '%s'%s"):format(value, problems.hint(value, param.choices)))
end

function checks.reals(param, value) return list_of("number", param, value) end

function checks.texts(param, value) return list_of("string", param, type(value) == "string" and { value } or value) end

-- A path that is not beside the file that wrote it may name a file among the installed configs.
function checks.path(param, value, place)
  if checks.text(param, value) == "" then return nil end
  local path, installed = paths.join(place.folder, value), paths.join(paths.configs, value)
  return not core.kind_of(path) and value:find("/") and core.kind_of(installed) and installed or path
end

function checks.table(param, value, place, context)
  if type(value) ~= "string" then
    expect(type(value) == "table", "a table or a file's path", value)
    return value, values.tree(value, param.name, place)
  end
  local path = checks.path(param, value, place)
  if not path then return nil end
  if not path:lower():find("%.lua$") then return path, values.tree(path, param.name, place) end
  context.files = context.files or {}
  local content = sandbox.run_file(path, { seed = context.seed, input = context.input, files = context.files })
  if type(content) == "function" then -- it makes the table, and has defaults for its arguments
    local finished, made = core.limited(true, content)
    content = finished and made or problems.raise(("%s: its function gives no table without arguments: %s"):format(path, made))
  end
  return content, values.tree(content, param.name, { file = path }), path
end

---@param plugin Plugin
---@param name string
---@return Param?
function params.find(plugin, name)
  for _, param in ipairs(plugin.params) do
    if param.name == name then return param end
  end
end

local function has_no_default(param)
  return param and (param.required or param.default == "" or type(param.default) == "table" and #param.default == 0)
end

-- After `use`, a parameter with no default comes from the plugin before.
local function given_for(entry, param, plugin_of)
  if entry.params[param.name] or not entry.replaces then return entry.params[param.name] end
  local old = plugin_of(entry.replaces)
  if has_no_default(param) or old and has_no_default(params.find(old, param.name)) then
    return given_for(entry.replaces, param, plugin_of)
  end
end

local function dropped_tuning(plugin, entry, plugin_of)
  local dropped, old = {}, entry.replaces and entry.replaces.params or {}
  for _, name in ipairs(problems.sorted_keys(old)) do
    local param = params.find(plugin, name)
    dropped[#dropped + 1] = not (param and given_for(entry, param, plugin_of)) and name or nil
  end
  return dropped
end

---@class Settled
---@field dropped string[] what the plugin before was given, and this one is not
---@field for_c table by the parameters' places
---@field for_lua table<string, any>
---@field shown table<string, any> the same, with files in the place of their content

---@param plugin Plugin
---@param entry Entry
---@param context Context
---@param report Report
---@param plugin_of fun(entry: Entry): Plugin?
---@return Settled
function params.settle(plugin, entry, context, report, plugin_of)
  local settled, names = { for_c = {}, for_lua = {}, shown = {} }, { "from", "rate", "fallback", "isolate" }
  local beside_plugin = { file = entry.place.file, line = entry.place.line }
  beside_plugin.folder = plugin.path and paths.folder_of(plugin.path)
  for i, param in ipairs(plugin.params) do
    table.insert(names, i, param.name)
    local given = given_for(entry, param, plugin_of)
    if not given or given.value == nil then given = { value = param.default, place = beside_plugin } end
    report:try(given.place, ("node '%s': '%s' "):format(entry.name, param.name), function()
      if given.value == nil then problems.raise(("must be given, for %s: %s"):format(plugin.name, param.doc)) end
      local value = given.value
      if given.typed then value = parse(param, value, given.place) end
      local for_lua, for_c, file = checks[param.kind](param, value, given.place, context)
      settled.for_lua[param.name], settled.shown[param.name] = for_lua, file or for_lua
      settled.for_c[i] = for_c or for_lua
    end)
  end
  settled.dropped = dropped_tuning(plugin, entry, plugin_of)
  for _, name in ipairs(problems.sorted_keys(entry.params)) do
    if not params.find(plugin, name) then
      report:add(entry.params[name].place, "node '%s': %s has no parameter '%s'%s", entry.name, plugin.name, name,
        problems.hint(name, names))
    end
  end
  return settled
end

return params
