-- Nodes written in Lua: their declarations, and the callbacks that kernel/binding/lua_node.c calls.
local core = require "kernel.core"
local origins = require "kernel.origins"
local params = require "kernel.params"
local problems = require "kernel.problems"
local sandbox = require "kernel.sandbox"
local types = require "kernel.types"

local lua_node = {}

local EVENTS = { "start", "advance", "step", "finish" }
local KIND_BY_DEFAULT = { number = "real", boolean = "flag", string = "text", table = "table" }
local RESERVED = { "time", "tick", "name", "metric", "conclude", "random", "from", "rate", "fallback" }

local function declare_port(name, given, find_type, is_input)
  if type(given) == "string" then given = { given } end
  if type(given) ~= "table" or type(given[1]) ~= "string" then problems.raise("it needs the name of a message type") end
  problems.expect_keys(given, is_input and { 1, "optional", "many", "truth" } or { 1, "privileged" }, "key")
  local any = is_input and given[1] == "any"
  local flags = (given.optional and types.OPTIONAL or 0) | ((given.many or any) and types.MANY or 0)
    | (given.truth and types.TRUTH or 0) | (given.privileged and types.PRIVILEGED or 0)
  return { name = name, flags = flags, type = not any and find_type(given[1]) or nil }
end

local function declare_param(name, given)
  if type(given) ~= "table" then given = { default = given } end
  problems.expect_keys(given, { "default", "kind", "min", "max", "choices", "unit", "doc" }, "key")
  local kind = given.kind or given.choices and "choice" or KIND_BY_DEFAULT[type(given.default)] or "real"
  problems.expect_keys({ [kind] = true }, params.KINDS, "kind")
  for _, reserved in ipairs(RESERVED) do
    if name == reserved then problems.raise("a parameter cannot have this name") end
  end
  return {
    name = name, kind = kind, default = given.default, required = given.default == nil,
    choices = given.choices or kind == "choice" and {} or nil, min = given.min or -math.huge, max = given.max or math.huge,
    unit = given.unit or "", doc = given.doc or "",
  }
end

local function declare_metric(name, given)
  if type(given) ~= "table" then given = { doc = given } end
  problems.expect_keys(given, { "unit", "doc" }, "key")
  return { name = name, unit = given.unit or "", doc = given.doc or "" }
end

local DECLARATIONS = { params = declare_param, inputs = declare_port, outputs = declare_port, metrics = declare_metric }

---@param definition { keys: table, place: Place }
---@param name string
---@param find_type fun(name: string): Type
---@return Plugin
function lua_node.describe(definition, name, find_type)
  local keys, report = definition.keys, problems.report()
  local plugin = {
    name = name, summary = keys.summary or "A node written in Lua.", definition = definition, functions = {},
    tunable = true, owns_clock = keys.advance ~= nil,
  }
  for side, declare in pairs(DECLARATIONS) do
    local declared = keys[side] or {}
    plugin[side] = {}
    if type(declared) ~= "table" or #declared > 0 then
      report:add(origins.place(keys, side, definition.place), "'%s' must be a table of name = declaration", side)
      declared = {}
    end
    for _, key in ipairs(problems.sorted_keys(declared)) do
      plugin[side][#plugin[side] + 1] = report:try(origins.place(declared, key, definition.place), ("'%s': "):format(key),
        declare, key, declared[key], find_type, side == "inputs")
    end
  end
  for _, event in ipairs(EVENTS) do
    if keys[event] ~= nil and type(keys[event]) ~= "function" then
      report:add(origins.place(keys, event, definition.place), "'%s' must be a function", event)
    end
  end
  report:raise_if_any()
  return plugin
end

local function ports_for_c(ports)
  local list = {}
  for i, port in ipairs(ports) do list[i] = { name = port.name, flags = port.flags, type = port.type and port.type.handle } end
  return list
end

local function check_result(event, result, outputs)
  if event == "advance" and result ~= nil and type(result) ~= "number" then
    error("advance must return a time in seconds, or nothing at the end", 0)
  elseif event == "step" and result ~= nil then
    if type(result) ~= "table" then error("step must return a table of outputs, or nothing", 0) end
    for name in pairs(result) do
      if not outputs[name] then
        error(("unknown output '%s'%s"):format(name, problems.hint(tostring(name), problems.sorted_keys(outputs))), 0)
      end
    end
  end
  return result
end

---@param plugin Plugin
---@param name string the node's
---@param given table<string, any> its parameters
---@return table callbacks
---@return table self what the node's functions get first
function lua_node.instantiate(plugin, name, given)
  local keys, place, node, random = plugin.definition.keys, plugin.definition.place, nil, nil
  local self = { name = name }
  function self.warn(_, text) node:log(true, text) end
  function self.note(_, text) node:log(false, text) end
  for key, value in pairs(given) do self[key] = value end -- a parameter may have either name
  function self.metric(_, metric, value) node:metric(metric, value) end
  function self.conclude(_, reached, why) node:conclude(reached, why) end
  function self.random(_, ...)
    random = random or sandbox.random(node:seed())
    return random(...)
  end

  local callbacks = { name = plugin.name, inputs = ports_for_c(plugin.inputs), outputs = ports_for_c(plugin.outputs) }
  for _, event in ipairs(EVENTS) do
    callbacks[event] = keys[event] and function(caller, tick, time, inputs)
      node, self.tick, self.time = caller, tick, time
      local finished, result
      if place.folder then -- written in a config, so each call has a config's budget
        finished, result = core.limited(false, keys[event], self, inputs)
      else
        finished, result = pcall(keys[event], self, inputs)
      end
      if not finished then error(origins.unabridged(result, place.file), 0) end
      return check_result(event, result, keys.outputs or {})
    end
  end
  return callbacks, self
end

return lua_node
