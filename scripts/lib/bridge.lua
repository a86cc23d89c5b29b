-- Gives bridge.process what it needs to run a node elsewhere: an isolated library, or a plugin in Python.
local catalog = require "kernel.catalog"
local core = require "kernel.core"
local json = require "kernel.json"
local params = require "kernel.params"
local paths = require "kernel.paths"
local problems = require "kernel.problems"
local shell = require "camber.shell"
local types = require "kernel.types"
local values = require "kernel.values"

local bridge = {}

local LAUNCHER = paths.prefix .. "/share/camber/sdk/python/launch.py"
local NO_NUMPY, NOT_FOUND = 3, 127
local LIMITS = { "seconds", "megabytes" }

local interpreter, descriptions = nil, {}

-- The user's own environment comes first.
local function ask_python(path)
  local chosen = os.getenv "CAMBER_PYTHON"
  local candidates = (interpreter or chosen) and { interpreter or chosen } or { "python3", "/usr/bin/python3" }
  local lacking
  for _, python in ipairs(candidates) do
    local pipe = assert(io.popen(("command -v %s >/dev/null || exit %d; exec %s"):format(
      shell.quote(python), NOT_FOUND, shell.quote(python, LAUNCHER, "describe", path))))
    local answer, _, how, status = pipe:read "a", pipe:close()
    if how ~= "exit" or status ~= NO_NUMPY and status ~= NOT_FOUND then
      interpreter = python
      if answer:find "^{" then return json.decode(answer) end
      problems.raise(("%s: %s ended while it was loaded, by %s %d"):format(path, python, how, status))
    end
    lacking = lacking or status == NO_NUMPY and python .. " has no NumPy" or nil
  end
  problems.raise(("%s: %s; CAMBER_PYTHON names the interpreter to use"):format(
    path, lacking or "there is no " .. candidates[1]))
end

---@param path string FAMILY.NAME.py
---@return Plugin
function bridge.python_plugin(path)
  local version = path .. " " .. tostring(select(4, core.kind_of(path)))
  descriptions[version] = descriptions[version] or ask_python(path)
  local told = descriptions[version]
  if told.failure then problems.raise(told.failure) end
  local keys = { summary = told.summary, params = told.params, metrics = told.metrics, inputs = {}, outputs = {} }
  for _, side in ipairs { "inputs", "outputs" } do
    for name, port in pairs(told[side]) do
      keys[side][name] = { port.type }
      for flag in pairs(port) do keys[side][name][flag] = flag ~= "type" or nil end
    end
  end
  local plugin = catalog.from_definition({ keys = keys, place = { file = path } }, path:match "([^/]*)%.py$")
  plugin.path, plugin.owns_clock, plugin.tunable, plugin.python = path, told.owns_clock, false, interpreter
  return plugin
end

local function port_list(ports)
  local list = json.list()
  for i, port in ipairs(ports) do list[i] = { name = port.name, type = port.type and port.type.name, flags = port.flags } end
  return list
end

local function greeting(one)
  local known, described = one.plugin.types, {}
  for _, port in ipairs(one.plugin.inputs) do known = port.type and known or catalog.types() end
  for name, message in pairs(known) do
    described[name] = {}
    for i, field in ipairs(message.fields) do
      described[name][i] = {
        name = field.name, kind = field.kind, shape = field.shape, extent = field.extent, choices = field.choices,
        type = field.type and field.type.name,
      }
    end
  end
  return json.encode {
    node = one.name, params = one.settled.for_lua, types = described,
    inputs = port_list(one.plugin.inputs), outputs = port_list(one.plugin.outputs),
  }
end

-- A table is wrapped in a list, so that it keeps its own name and place.
local function library_params(one, place)
  local tree = values.tree({}, "params", place)
  for number, param in ipairs(one.plugin.params) do
    local value = one.settled.for_c[number]
    if value ~= nil then
      local member = values.tree(param.kind == "table" and {} or value, param.name, place)
      if param.kind == "table" then member.items[1] = value end
      table.insert(tree.members, member)
    end
  end
  table.sort(tree.members, function(a, b) return a.key < b.key end)
  return tree
end

---@param one Instance
---@return lightuserdata handle of bridge.process
---@return table values of its parameters, by their places
function bridge.stand_in(one)
  local process, plugin, place = catalog.find "bridge.process", one.plugin, one.entry.place
  local limits = type(one.entry.isolate) == "table" and one.entry.isolate or {}
  problems.expect_keys(limits, LIMITS, "limit")
  local given = { library = plugin.path, params = plugin.handle and library_params(one, place) }
  if plugin.python then
    given = {
      command = { plugin.python, LAUNCHER, "serve", plugin.path }, greeting = greeting(one),
      ports = values.tree({ inputs = port_list(plugin.inputs), outputs = port_list(plugin.outputs) }, "ports", place),
    }
  end
  local settled = {}
  for number, param in ipairs(process.params) do settled[number] = given[param.name] end
  for number, param in ipairs(process.params) do
    local limit = param.kind == "real" and (limits[param.name] or param.default)
    if limit and not (type(limit) == "number" and limit >= param.min and limit <= param.max) then
      problems.raise(("'%s' must be from %g to %g, not %s"):format(param.name, param.min, param.max, params.show(limit)))
    end
    settled[number] = limit or settled[number]
  end
  return process.handle, settled
end

---A node's outputs keep what its own plugin declares of them.
---@param one Instance
function bridge.mark_outputs(one)
  for _, port in ipairs(one.outputs) do
    for _, declared in ipairs(one.plugin.outputs) do
      if declared.name == port.name then port.flags = declared.flags & types.PRIVILEGED end
    end
  end
end

return bridge
