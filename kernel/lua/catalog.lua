-- Finds plugins: FAMILY.NAME.so, .lua or .py, in the first plugin folder that has one.
local config = require "kernel.config"
local core = require "kernel.core"
local lua_node = require "kernel.lua_node"
local params = require "kernel.params"
local paths = require "kernel.paths"
local problems = require "kernel.problems"
local sandbox = require "kernel.sandbox"
local settings = require "kernel.settings"
local types = require "kernel.types"

local catalog = {}

---@class Plugin
---@field name string
---@field summary string
---@field path? string
---@field params Param[]
---@field inputs Port[]
---@field outputs Port[]
---@field functions table[]
---@field metrics { name: string, unit: string, doc: string }[]
---@field types table<string, Type>
---@field tunable boolean
---@field owns_clock boolean
---@field spare_clock? boolean
---@field handle? lightuserdata of a library
---@field python? string the interpreter of a plugin in Python
---@field definition? table of a Lua node

local libraries, library_list = {}, {}

local function collect_types(plugin, extra)
  plugin.types = {}
  for _, list in ipairs { plugin.inputs, plugin.outputs } do
    for _, port in ipairs(list) do types.collect(plugin.types, port.type) end
  end
  for _, handle in ipairs(extra) do types.collect(plugin.types, types.of(handle)) end
  return plugin
end

local function load_library(path)
  if libraries[path] then return libraries[path] end
  local plugin, cause = core.load_plugin(path)
  if not plugin then
    if cause:sub(1, #path + 2) == path .. ": " then cause = cause:sub(#path + 3) end
    problems.raise(("%s does not load: %s"):format(path, cause))
  end
  plugin.path = path
  for _, param in ipairs(plugin.params) do params.from_descriptor(param) end
  types.describe_ports(plugin.inputs)
  types.describe_ports(plugin.outputs)
  for _, exported in ipairs(plugin.functions) do
    table.insert(plugin.known_types, exported.argument)
    table.insert(plugin.known_types, exported.result)
    exported.argument, exported.result = types.of(exported.argument), types.of(exported.result)
  end
  libraries[path], library_list[#library_list + 1] = collect_types(plugin, plugin.known_types), plugin
  return plugin
end

---@param definition table
---@param name string
---@return Plugin
function catalog.from_definition(definition, name)
  return collect_types(lua_node.describe(definition, name, catalog.type), {})
end

-- Read anew each time, so that no two nodes share its local variables.
local function load_lua(path, seed)
  local made = sandbox.run_file(path, { seed = seed or 0 }, function(environment) environment.node = config.node end)
  local definition = config.definition_of(made) or problems.raise(path .. ": it must return node { ... }")
  problems.expect_keys(definition.keys, config.DEFINITION_KEYS, "key of " .. path .. ",")
  local plugin = catalog.from_definition(definition, path:match("([^/]*)%.lua$"))
  plugin.path = path
  return plugin
end

---@return string[]
function catalog.names()
  local found = {}
  for _, folder in ipairs(settings.plugin_folders) do
    for _, file in ipairs(core.list_folder(folder) or {}) do
      local name, suffix = file:match("^([%w_]+%.[%w_]+)%.(%a+)$")
      if suffix == "so" or suffix == "lua" or suffix == "py" then found[name] = true end
    end
  end
  return problems.sorted_keys(found)
end

local function locate(name)
  for _, folder in ipairs(settings.plugin_folders) do
    for _, suffix in ipairs { ".so", ".lua", ".py" } do
      local path = folder .. "/" .. name .. suffix
      if core.kind_of(path) then return path end
    end
  end
  local nearest = problems.nearest(name, catalog.names())
  problems.raise(("unknown plugin '%s'%s It was sought in %s"):format(name,
    nearest and ("; did you mean '%s'?"):format(nearest) or ".", table.concat(settings.plugin_folders, ", ")))
end

---@param name string FAMILY.NAME, or the path of a plugin's file
---@param seed? integer for a Lua plugin's math.random
---@return Plugin
function catalog.find(name, seed)
  local is_path = name:find("/") or name:find("%..*%.")
  local path = is_path and paths.absolute(name) or locate(name)
  if path:find("%.lua$") then return load_lua(path, seed) end
  if path:find("%.py$") then return require("camber.bridge").python_plugin(path) end
  local plugin = load_library(path)
  if not is_path and plugin.name ~= name then
    problems.raise(("%s holds the plugin '%s'; name the file after it"):format(path, plugin.name))
  end
  return plugin
end

local function family_member(family, _, place)
  local found = {}
  for _, name in ipairs(catalog.names()) do found[#found + 1] = name:match("^[^.]*") == family and name or nil end
  return found[place]
end

---@param name string FAMILY.NAME.FUNCTION
---@return lightuserdata handle
function catalog.exported(name)
  local plugin_name, function_name = name:match("^(.*)%.([^.]*)$")
  local by_name = {}
  for _, exported in ipairs(catalog.find(plugin_name or name).functions) do by_name[exported.name] = exported end
  problems.expect_keys({ [function_name] = true }, problems.sorted_keys(by_name), "function")
  return by_name[function_name].handle
end

---What a run's or a call's engine asks on a plugin's behalf.
---@param callbacks table
---@return table callbacks
function catalog.serving(callbacks)
  callbacks.family = family_member
  function callbacks.find_type(name)
    local found, described = pcall(catalog.type, name)
    return found and described.handle or nil
  end
  function callbacks.find_function(name)
    local found, handle = pcall(catalog.exported, name)
    return found and handle or tostring(handle)
  end
  for _, topic in ipairs { "describe", "announce", "reads", "create" } do
    callbacks[topic] = callbacks[topic] or function() end
  end
  return callbacks
end

local function known_types()
  local known = {}
  for _, own in ipairs { false, true } do
    for _, plugin in ipairs(library_list) do
      for name, described in pairs((paths.folder_of(plugin.path) == paths.plugins) == own and plugin.types or {}) do
        known[name] = described
      end
    end
  end
  return known
end

---Every type that some plugin describes, by name.
---@return table<string, Type>
function catalog.types()
  for _, name in ipairs(catalog.names()) do
    local path = locate(name)
    if path:find("%.so$") then pcall(load_library, path) end
  end
  return known_types()
end

---@param name string
---@return Type
function catalog.type(name)
  local full_name = types.full_name(name)
  local found = known_types()[full_name] or catalog.types()[full_name]
  if found then return found end
  local nearest = problems.nearest(full_name, problems.sorted_keys(known_types()))
  problems.raise(("unknown message type '%s'%s"):format(name, nearest and ("; did you mean '%s'?"):format(nearest) or ""))
end

return catalog
