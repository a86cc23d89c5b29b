-- Makes a configured node from a config's entry. Whatever is wrong goes into the report.
local catalog = require "kernel.catalog"
local lua_node = require "kernel.lua_node"
local params = require "kernel.params"
local types = require "kernel.types"

local instance = {}

---@class Instance
---@field name string
---@field entry Entry
---@field plugin? Plugin nil if it was not found
---@field settled? Settled
---@field node? userdata nil unless all is well
---@field state? table a Lua node's `self`
---@field inputs Port[]
---@field outputs Port[]
---@field rate? number
---@field standby? Instance

local function find_plugin(entry, seed)
  if type(entry.plugin) == "table" then return catalog.from_definition(entry.plugin, "lua") end
  return entry.plugin and catalog.find(entry.plugin, seed)
end

local function plugin_if_any(entry)
  local found, plugin = pcall(find_plugin, entry)
  return found and plugin or nil
end

---@param plugin Plugin
---@param entry Entry
---@param context Context
---@param report Report
---@return Settled
function instance.settle(plugin, entry, context, report)
  return params.settle(plugin, entry, context, report, plugin_if_any)
end

-- A node in Lua has its budget, and needs no process of its own.
local function configure(self, engine, report)
  local plugin, code, given, failure = self.plugin, self.plugin.handle, self.settled.for_c
  local bridge = (plugin.python or code and self.entry.isolate) and require "camber.bridge"
  if bridge then
    code, given = report:try(self.entry.place, ("node '%s': "):format(self.name), bridge.stand_in, self)
    if not code then return end
  elseif not code then
    code, self.state = lua_node.instantiate(plugin, self.name, self.settled.for_lua)
  end
  self.node, failure = engine:add(self.name, code, given, plugin.name, plugin.owns_clock)
  if not self.node then return report:add(self.entry.place, "node '%s': %s", self.name, failure.cause) end
  local inputs, outputs = self.node:ports()
  self.inputs, self.outputs = types.describe_ports(inputs), types.describe_ports(outputs)
  if bridge then bridge.mark_outputs(self) end
end

---@param entry Entry
---@param engine userdata
---@param context Context
---@param report Report
---@return Instance
function instance.create(entry, engine, context, report)
  local self = { name = entry.name, entry = entry, inputs = {}, outputs = {} }
  self.plugin = report:try(entry.place, ("node '%s': "):format(entry.name), find_plugin, entry, context.seed)
  if self.plugin then
    local problems_before = #report
    self.inputs, self.outputs = self.plugin.inputs, self.plugin.outputs
    self.settled = instance.settle(self.plugin, entry, context, report)
    if #report == problems_before then configure(self, engine, report) end
  end
  local replays = self.plugin and self.plugin.spare_clock -- and so has its node's rate and fallback in what it plays
  self.rate = not replays and entry.rate or nil
  if entry.fallback and not replays then
    if entry.fallback.fallback then report:add(entry.fallback.place, "a fallback has no fallback of its own") end
    self.standby = instance.create(entry.fallback, engine, context, report)
  end
  return self
end

---The output of `self` that can stand for a port: one of its type, and among several the one of its name.
---@param self Instance
---@param port Port
---@return integer?
function instance.output_like(self, port)
  local found
  for number, output in ipairs(self.outputs) do
    if output.type.name == port.type.name and (not found or output.name == port.name) then found = number end
  end
  return found
end

---@param self Instance
function instance.destroy(self)
  if self.node then self.node:destroy() end
  types.forget()
  if self.standby then instance.destroy(self.standby) end
end

return instance
