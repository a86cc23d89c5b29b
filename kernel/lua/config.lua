-- A config as data: its nodes, each with a plugin, parameters and what it may read. Nothing is checked
-- against the plugins here.
local core = require "kernel.core"
local origins = require "kernel.origins"
local paths = require "kernel.paths"
local problems = require "kernel.problems"
local sandbox = require "kernel.sandbox"
local values = require "kernel.values"

local config = {}

---One item of `from`.
---@class Source
---@field node string|false "*" for all; false leaves the port unwired
---@field output? string
---@field input? string
---@field previous? boolean
---@field inherited? boolean it was written for another plugin, so its input may not exist
---@field place Place

---@class Entry
---@field name string
---@field place Place
---@field plugin string|table a name or path, or the definition of a Lua node
---@field params table<string, { value: any, place: Place, typed?: boolean }>
---@field from Source[]
---@field rate? number
---@field isolate? true|table
---@field fallback? Entry

---@class Config
---@field name string
---@field place Place
---@field context Context
---@field entries table<string, Entry> never changed in place, so copies share them
---@field report Report
local Config = {}
Config.__index = Config
config.Config = Config

local Spec, Previous = {}, {}

local DATA_ENDINGS = { bag = true, csv = true, db3 = true, mcap = true, osm = true, xml = true, xodr = true }

config.DEFINITION_KEYS = { "summary", "params", "inputs", "outputs", "metrics", "start", "advance", "step", "finish" }

local function shallow(original)
  local copy = {}
  for key, value in pairs(original) do copy[key] = value end
  return setmetatable(copy, getmetatable(original))
end

---A plugin with its keys, as `family.name { ... }` makes.
---@param plugin string
---@param keys? table
---@return table
function config.spec(plugin, keys)
  if keys ~= nil and type(keys) ~= "table" then error(plugin .. " takes a table: " .. plugin .. " { ... }", 2) end
  return setmetatable({ plugin = plugin, keys = keys or {}, place = origins.place(keys, nil, origins.caller()) }, Spec)
end

---A node written in Lua.
---@param keys table its definition, and perhaps from, rate and fallback
---@return table
function config.node(keys)
  local spec = config.spec("node", keys)
  spec.plugin = { keys = spec.keys, place = spec.place }
  return spec
end

---@param source string "node" or "node.port"
---@return table
function config.previous(source)
  return setmetatable({ source = source }, Previous)
end

---@param value any
---@return table? definition of a Lua node
function config.definition_of(value)
  return getmetatable(value) == Spec and type(value.plugin) == "table" and value.plugin or nil
end

local function add_sources(sources, given, input, place, report)
  local previous = getmetatable(given) == Previous
  local text = previous and given.source or given
  if type(text) == "string" then
    local node, output = text:match("^([^.]*)%.(.*)$")
    sources[#sources + 1] = { node = node or text, output = output, input = input, previous = previous, place = place }
  elseif given == false and input then
    sources[#sources + 1] = { node = false, input = input, place = place }
  elseif values.undefined[text] then
    report:add(place, "`from` names nodes in quotes: \"%s\"", values.undefined[text])
  elseif type(given) == "table" and not previous then
    for i, item in ipairs(given) do add_sources(sources, item, input, origins.place(given, i, place), report) end
    for _, key in ipairs(problems.sorted_keys(given)) do
      if type(key) == "string" then add_sources(sources, given[key], key, origins.place(given, key, place), report) end
    end
  else
    report:add(place, "`from` lists the names of nodes, not a %s", type(text))
  end
  return sources
end

local function inherited_sources(entry)
  local sources = {}
  for i, source in ipairs(entry and entry.from or {}) do
    sources[i] = shallow(source)
    sources[i].inherited = true
  end
  return sources
end

local new_entry

local function set_key(entry, key, given, report)
  local value, place = given.value, given.place
  if key == "from" then
    if given.typed then value = { table.unpack(config.split(value)) } end
    entry.from = add_sources({}, value, nil, place, report)
  elseif key == "rate" then
    entry.rate = given.typed and tonumber(value) or value or nil
    if entry.rate and not (type(entry.rate) == "number" and entry.rate > 0 and entry.rate < math.huge) then
      report:add(place, "node '%s': rate must be a positive number, in Hz", entry.name)
      entry.rate = nil
    end
  elseif key == "isolate" then
    entry.isolate = given.typed and value ~= "false" or not given.typed and value or nil
    if entry.isolate and entry.isolate ~= true and type(entry.isolate) ~= "table" then
      report:add(place, "node '%s': isolate is true, or a table of `seconds` and `megabytes`", entry.name)
    end
  elseif key == "fallback" then
    if type(value) == "string" then value = setmetatable({ plugin = value, keys = {}, place = place }, Spec) end
    entry.fallback = value and new_entry(entry.name, value, place, entry, report) or nil
  else
    entry.params[key] = given
  end
end

local function set_keys(entry, keys, place, report, skipped)
  -- A fallback inherits `from`, so that comes first.
  local names = problems.sorted_keys(keys)
  if keys.from ~= nil then table.insert(names, 1, "from") end
  for i, key in ipairs(names) do
    if type(key) ~= "string" then
      report:add(origins.place(keys, key, place), "node '%s': a value has no name; write name = value", entry.name)
    elseif not skipped[key] and (key ~= "from" or i == 1) then
      set_key(entry, key, { value = keys[key], place = origins.place(keys, key, place) }, report)
    end
  end
  return entry
end

function new_entry(name, spec, place, earlier, report)
  if getmetatable(spec) ~= Spec then
    report:add(place, "node '%s' must be a plugin with its keys, as in family.name { ... }", name)
    return { name = name, place = place, params = {}, from = {} }
  end
  local skipped = {}
  for _, key in ipairs(type(spec.plugin) == "table" and config.DEFINITION_KEYS or {}) do skipped[key] = true end
  local entry = { name = name, place = spec.place, plugin = spec.plugin, params = {}, from = inherited_sources(earlier) }
  return set_keys(entry, spec.keys, spec.place, report, skipped)
end

---The words of "a, b" or "{ a b }".
---@param text string
---@return string[]
function config.split(text)
  local words = {}
  for word in text:gmatch("[^%s,{}\"']+") do words[#words + 1] = word end
  return words
end

---@return Config
function Config:copy()
  local copy = shallow(self)
  copy.entries, copy.report = shallow(self.entries), problems.report(self.report)
  return copy
end

---@param name string
---@param place Place
---@return Entry? entry a copy, which is in the config already
function Config:edit(name, place)
  if not self.entries[name] then
    return self.report:add(place, "unknown node '%s'%s", name, problems.hint(name, problems.sorted_keys(self.entries)))
  end
  local entry = shallow(self.entries[name])
  entry.params, self.entries[name] = shallow(entry.params), entry
  return entry
end

---Takes a node out, and out of every `from`. A reader that needs what it passed on may read past it.
---@param name string
---@param place? Place
---@return Config self
function Config:remove(name, place)
  if not self:edit(name, place or origins.caller()) then return self end
  local removed = self.entries[name]
  self.entries[name] = nil
  local function forget(entry)
    local copy = shallow(entry)
    copy.from, copy.fallback = {}, entry.fallback and forget(entry.fallback)
    for _, source in ipairs(entry.from) do
      if source.node == name then
        copy.bypass = { sources = removed.from, further = copy.bypass }
      else
        copy.from[#copy.from + 1] = source
      end
    end
    return copy
  end
  for other, entry in pairs(self.entries) do self.entries[other] = forget(entry) end
  return self
end

---A plugin adds or replaces a node, a plain table changes some of its keys, and false removes it.
---@param nodes table<string, table|false>
---@return Config self
function Config:extend(nodes)
  local caller = origins.caller()
  if type(nodes) ~= "table" then problems.raise(problems.where(caller) .. ": expected a table of nodes") end
  local removed = {}
  for _, name in ipairs(problems.sorted_keys(nodes)) do
    local value, place = nodes[name], origins.place(nodes, name, caller)
    if type(name) ~= "string" or not name:find("^[%a_][%w_]*$") then
      self.report:add(place, "a node needs a name of letters, digits and _, as in name = family.name { ... }")
    elseif value == false then
      removed[name] = place
    elseif type(value) == "table" and not getmetatable(value) then
      local entry = self:edit(name, place)
      if entry then set_keys(entry, value, place, self.report, {}) end
    else
      self.entries[name] = new_entry(name, value, place, self.entries[name], self.report)
    end
  end
  for _, name in ipairs(problems.sorted_keys(removed)) do self:remove(name, removed[name]) end
  return self
end

---@param target string "node.param"
---@param value any nil goes back to the default
---@param place? Place
---@param typed? boolean the value is a text from the command line
---@return Config self
function Config:set(target, value, place, typed)
  place = place or origins.caller()
  local name, key = target:match("^([^.]*)%.(.+)$")
  if not name then self.report:add(place, "'%s' must be NODE.PARAM", target) end
  local entry = name and self:edit(name, place)
  if entry then set_key(entry, key, { value = value, place = place, typed = typed }, self.report) end
  return self
end

---Gives a node another plugin. It keeps its wiring, and the parameters that have no default; with the plugin that
---it has, all of them.
---@param name string
---@param plugin string|table a name, a path, or what camber.plugin or camber.node made
---@param place? Place
---@return Config self
function Config:use(name, plugin, place)
  place = place or origins.caller()
  local old = self:edit(name, place)
  if not old then return self end
  local spec = type(plugin) == "string" and setmetatable({ plugin = plugin, keys = {}, place = place }, Spec) or plugin
  local entry = new_entry(name, spec, place, old, self.report)
  entry.rate, entry.fallback, entry.replaces = entry.rate or old.rate, entry.fallback or old.fallback, old
  entry.isolate, entry.bypass = entry.isolate or old.isolate, old.bypass
  if entry.plugin == old.plugin then
    for key, given in pairs(old.params) do entry.params[key] = entry.params[key] or given end
    entry.replaces = old.replaces
  end
  self.entries[name] = entry
  return self
end

---@param nodes table
---@param context Context
---@return Config
function config.pipeline(nodes, context)
  local place = origins.place(nodes, nil, origins.caller())
  local made = { name = "pipeline", place = place, context = context, entries = {}, report = problems.report() }
  return setmetatable(made, Config):extend(nodes)
end

-- Any unknown global may be a family; whether its plugin exists is checked later, with all else.
local function family(name)
  local function placeholder(text, metatable)
    local made = setmetatable({}, metatable)
    values.undefined[made] = text
    return made
  end
  return placeholder(name, {
    __index = function(_, member)
      local plugin = name .. "." .. tostring(member)
      return placeholder(plugin, { __call = function(_, keys) return config.spec(plugin, keys) end })
    end,
    __call = function()
      local nearest = problems.nearest(name, { "pipeline", "extend", "previous", "node", "input", "include", "seed" })
      error(("'%s' is not defined%s"):format(name, nearest and ("; did you mean '%s'?"):format(nearest) or ""), 2)
    end,
  })
end

local function load_file(name, folder, context, except)
  local file = paths.find_lua(name, folder, paths.configs, except)
  if not file then
    problems.raise(("%s: no such file, and no installed config of that name%s"):format(
      paths.join(folder, name), problems.hint(name:gsub("%.lua$", ""), paths.lua_names(paths.configs))))
  end
  local loaded = sandbox.run_file(file, context, function(environment)
    environment.previous, environment.node = config.previous, config.node
    function environment.pipeline(nodes) return config.pipeline(nodes, context) end
    function environment.extend(base, nodes)
      local caller = origins.caller()
      local found, derived = pcall(load_file, base, paths.folder_of(file), context, file)
      if not found then problems.raise(("%s: %s"):format(problems.where(caller), derived)) end
      return derived:extend(nodes or {})
    end
    return family
  end)
  if getmetatable(loaded) ~= Config then problems.raise(file .. ": it must return pipeline { ... } or extend(...)") end
  loaded.name, loaded.file = file:match("([^/]*)$"):gsub("%.lua$", ""), file
  return loaded
end

-- A folder or a file of a known kind, in the place of the config that was forgotten.
local function is_data(name)
  if name:find "%.lua$" or not core.kind_of(name) then return false end
  if core.kind_of(name) == "folder" then return not paths.find_lua(name, nil, paths.configs) end
  return DATA_ENDINGS[name:match "%.(%w+)$"] ~= nil
end

---@param name string a file, or an installed config
---@param input? string
---@param seed integer
---@return Config
function config.load(name, input, seed)
  if not input and is_data(name) then
    problems.raise(("%s: this is no config; name one before it, which `camber configs` lists"):format(name))
  end
  if input and not core.kind_of(input) then
    local scenes = paths.configs .. "/scenes"
    local nearest = problems.nearest(input, paths.lua_names(scenes))
    input = paths.find_lua(input:gsub("^scenes/", ""), nil, scenes) or problems.raise(
      ("%s: no such file or folder%s"):format(input, nearest and ("; did you mean the scene '%s'?"):format(nearest) or ""))
  end
  local context = { input = input and paths.absolute(input), seed = seed }
  local loaded = load_file(name, nil, context)
  if input and not context.takes_input then problems.raise(loaded.file .. ": this config takes no INPUT") end
  return loaded
end

return config
