-- Checks a whole graph, and puts its nodes in the order of the tick.
local instance = require "kernel.instance"
local paths = require "kernel.paths"
local problems = require "kernel.problems"
local types = require "kernel.types"
local wiring = require "kernel.wiring"

local schedule = {}

---@class Schedule
---@field order Instance[]
---@field readers Instance[] the same, and their standbys
---@field edges table<Instance, Edge[][]>
---@field clock Instance

-- A type's layout is the one that Camber's own plugins have, or else the first seen.
local function check_layouts(readers, report)
  local first = {}
  for _, own in ipairs { true, false } do
    for _, reader in ipairs(readers) do
      local plugin, known = reader.plugin, {}
      if plugin and (plugin.path ~= nil and paths.folder_of(plugin.path) == paths.plugins) == own then
        for _, described in pairs(plugin.types) do known[described.name] = described end
        for _, port in ipairs(reader.outputs) do types.collect(known, port.type) end
      end
      for _, name in ipairs(problems.sorted_keys(known)) do
        first[name] = first[name] or { fingerprint = known[name].fingerprint, plugin = plugin }
        if first[name].fingerprint ~= known[name].fingerprint then
          report:add(reader.entry.place, "node '%s': %s has another layout of the message '%s' than %s; rebuild it",
            reader.name, plugin.path or plugin.name, name, first[name].plugin.path or first[name].plugin.name)
        end
      end
    end
  end
end

local function find_clock(instances, place, report)
  local owner, spare, all_known = nil, nil, true
  for _, name in ipairs(problems.sorted_keys(instances)) do
    local next = instances[name]
    local owns = next.plugin and next.plugin.owns_clock
    all_known = all_known and next.plugin ~= nil
    if owns and next.plugin.spare_clock then
      spare = spare and (not spare.entry.from[1] or next.entry.from[1]) and spare or next -- one that only gives, first
    elseif owns and owner then
      report:add(next.entry.place, "nodes '%s' and '%s' both own the clock; a pipeline has one source of time", owner.name, name)
    elseif owns then
      owner = next
    end
    if next.standby and (owns or next.standby.plugin and next.standby.plugin.owns_clock) then
      report:add(next.standby.entry.place, "node '%s': a clock's owner neither has a fallback nor is one", name)
    end
  end
  if all_known and not (owner or spare) then
    report:add(place, "no node owns the clock; a pipeline needs a source or a simulator")
  end
  return owner or spare
end

local function check_standby(edge, report)
  local standby = edge.producer.standby
  if standby and standby.plugin and not instance.output_like(standby, edge.port) then
    report:add(standby.entry.place, "node '%s': its fallback %s has no output like '%s' (%s)", standby.name,
      standby.plugin.name, edge.port.name, edge.port.type.name)
  end
end

local function waits_for(before, name, other, seen)
  seen[name] = true
  for earlier in pairs(before[name]) do
    if earlier == other or not seen[earlier] and waits_for(before, earlier, other, seen) then return true end
  end
  return name == other
end

-- Returns false if the edge yields instead.
local function add_edge(before, reader, edge)
  local first, second = edge.producer.name, reader.name
  if edge.previous and first == second then return true end
  if edge.previous then first, second = second, first end
  if edge.may_yield and waits_for(before, first, second, {}) then return false end
  before[second][first] = edge.place
  return true
end

-- Those that may yield, or all the others.
local function add_edges(before, plan, reader, may_yield, report)
  for number, edges in ipairs(plan.edges[reader]) do
    for i = #edges, 1, -1 do
      local edge, port = edges[i], reader.inputs[number]
      if (edge.may_yield or false) == may_yield then
        if not add_edge(before, reader, edge) then
          table.remove(edges, i)
          wiring.warn_of_yielding(reader, port, "would close a cycle through " .. edge.producer.name)
        elseif port.type then
          check_standby(edge, report)
        end
      end
    end
  end
end

-- For each node, the nodes that must run before it.
local function precedence(plan, instances, report)
  local before = {}
  for name in pairs(instances) do before[name] = {} end
  for _, reader in ipairs(plan.readers) do
    add_edges(before, plan, reader, false, report)
    for name, other in pairs(wiring.reads_all(reader) and instances or {}) do
      before[reader.name][name] = before[reader.name][name] or not wiring.reads_all(other) and reader.entry.place or nil
    end
  end
  for _, reader in ipairs(plan.readers) do add_edges(before, plan, reader, true, report) end
  return before
end

-- Every node that is left waits for another, so walking backwards must come round.
local function report_cycle(before, report)
  local walk, seen, name = {}, {}, problems.sorted_keys(before)[1]
  while not seen[name] do
    table.insert(walk, 1, name)
    seen[name], name = true, problems.sorted_keys(before[name])[1]
  end
  while walk[#walk] ~= name do walk[#walk] = nil end
  report:add(before[walk[1]][name], "a cycle: %s -> %s; close a loop with previous \"NODE\"", name, table.concat(walk, " -> "))
end

local function sort(before, instances, report)
  local order, waiting = {}, problems.sorted_keys(before)
  while #waiting > 0 do
    local ready = 1
    while waiting[ready] and next(before[waiting[ready]]) do ready = ready + 1 end
    if not waiting[ready] then return order, report_cycle(before, report) end
    local name = table.remove(waiting, ready)
    order[#order + 1], before[name] = instances[name], nil
    for _, earlier in pairs(before) do earlier[name] = nil end
  end
  return order
end

---@param instances table<string, Instance>
---@param place Place of the pipeline
---@param report Report
---@return Schedule
function schedule.plan(instances, place, report)
  local plan = { readers = {}, edges = {} }
  for _, name in ipairs(problems.sorted_keys(instances)) do
    for _, reader in ipairs { instances[name], instances[name].standby } do
      plan.readers[#plan.readers + 1], plan.edges[reader] = reader, wiring.wire(reader, instances, report)
    end
  end
  check_layouts(plan.readers, report)
  plan.clock = find_clock(instances, place, report)
  plan.order = sort(precedence(plan, instances, report), instances, report)
  return plan
end

---A node that takes one of a producer's outputs by its type, as the report and the recorder do not.
---@param plan Schedule
---@param producer Instance
---@return Instance? reader
---@return Port? output
function schedule.reader_of(plan, producer)
  for _, reader in ipairs(plan.readers) do
    for number, edges in ipairs(plan.edges[reader]) do
      for _, edge in ipairs(reader.inputs[number].type and edges or {}) do
        if edge.producer == producer and reader.name ~= producer.name then return reader, edge.port end
      end
    end
  end
end

local function connect(reader, edges, rate)
  local sources = {}
  for number, list in ipairs(edges) do
    sources[number] = {}
    for i, edge in ipairs(list) do sources[number][2 * i - 1], sources[number][2 * i] = edge.producer.node, edge.output end
  end
  reader.node:connect(sources, rate, reader.standby and reader.standby.node)
end

---Hands a sound plan to the engine.
---@param plan Schedule
---@param engine userdata
function schedule.apply(plan, engine)
  local nodes = {}
  for i, reader in ipairs(plan.order) do
    local standby = reader.standby
    nodes[i] = reader.node
    connect(reader, plan.edges[reader], reader.rate)
    if standby then connect(standby, plan.edges[standby], standby.rate or reader.rate) end
    for number, port in ipairs(standby and reader.outputs or {}) do
      local stand_in = instance.output_like(standby, port)
      if stand_in then standby.node:stand_in(stand_in, reader.node, number) end
    end
  end
  engine:arrange(nodes, plan.clock.node)
end

return schedule
