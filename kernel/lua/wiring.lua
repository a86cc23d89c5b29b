-- Decides which output feeds which input.
local core = require "kernel.core"
local problems = require "kernel.problems"
local types = require "kernel.types"

local wiring = {}

---@class Edge
---@field producer Instance
---@field output integer
---@field port Port the output
---@field previous boolean
---@field place Place
---@field may_yield? boolean it leads to an added input that `from` does not name

local function names_of(ports)
  local names = {}
  for i, port in ipairs(ports) do names[i] = port.name end
  return names
end

local function has_port(ports, name)
  for _, port in ipairs(ports) do
    if port.name == name then return true end
  end
  return false
end

---@param reader Instance
---@return boolean
function wiring.reads_all(reader)
  for _, source in ipairs(reader.entry.from) do
    if source.node == "*" then return true end
  end
  return false
end

local function producers_for(source, reader, instances, report)
  if source.node == "*" then
    local all = {}
    for _, name in ipairs(problems.sorted_keys(instances)) do
      all[#all + 1] = not wiring.reads_all(instances[name]) and instances[name] or nil
    end
    return all
  end
  if source.node and not instances[source.node] then
    report:add(source.place, "node '%s': unknown node '%s'%s", reader.name, source.node,
      problems.hint(source.node, problems.sorted_keys(instances)))
  end
  return { instances[source.node] }
end

-- The outputs that one item of `from` offers, and whether those are all known.
local function offers_of(source, reader, instances, report)
  local offers, producers = {}, producers_for(source, reader, instances, report)
  local complete = #producers > 0 or not source.node or source.node == "*"
  for _, producer in ipairs(producers) do
    complete = complete and producer.plugin ~= nil
    for number, port in ipairs(producer.outputs) do
      if not source.output or source.output == port.name then
        offers[#offers + 1] =
          { producer = producer, output = number, port = port, previous = source.previous, place = source.place }
      end
    end
  end
  if complete and source.output and #offers == 0 and producers[1] then
    report:add(source.place, "node '%s': '%s' has no output '%s'%s", reader.name, source.node, source.output,
      problems.hint(source.output, names_of(producers[1].outputs)))
    complete = false
  end
  return offers, complete
end

local function filter(list, holds)
  local kept = {}
  for _, item in ipairs(list) do kept[#kept + 1] = holds(item) and item or nil end
  return kept
end

local function listing(edges, with_types)
  local names = {}
  for i, edge in ipairs(edges) do
    names[i] = ("%s.%s%s"):format(edge.producer.name, edge.port.name, with_types and " (" .. edge.port.type.name .. ")" or "")
  end
  return table.concat(names, ", ")
end

local function fitting(port, offers)
  local seen = {}
  return filter(offers, function(offer)
    local key = ("%s %d %s"):format(offer.producer.name, offer.output, offer.previous)
    if seen[key] then return false end
    seen[key] = true
    if port.type then return offer.port.type.name == port.type.name end
    return not offer.port.type.truth or port.flags & types.TRUTH ~= 0
  end)
end

-- Names decide among one node's outputs, and among one node's inputs of the same type.
local function narrow_by_name(reader, port, edges, named)
  local same_name = filter(edges, function(edge) return edge.port.name == port.name end)
  local twins = filter(reader.inputs, function(other) return other.type and other.type.name == port.type.name end)
  if #twins > 1 and not named then return same_name end
  local of_first = filter(edges, function(edge) return edge.producer == edges[1].producer end)
  return #of_first == #edges and #same_name == 1 and same_name or edges
end

---Says, once, that an added input stays unwired.
---@param reader Instance
---@param port Port
---@param why string
function wiring.warn_of_yielding(reader, port, why)
  reader.yielded = reader.yielded or {}
  if reader.yielded[port.name] then return end
  reader.yielded[port.name] = true
  core.log("warning", ("input '%s' stays unwired, as it %s; from = { %s = ... } settles it"):format(port.name, why, port.name),
    reader.name)
end

-- What the nodes that were taken out of `from` would have read, if that is not made from truth.
local function bypasses(reader, port, instances)
  local offers, removed = {}, reader.entry.bypass
  while removed do
    for _, source in ipairs(removed.sources) do
      local found = instances[source.node] and not source.previous
        and offers_of(source, reader, instances, problems.report()) or {}
      table.move(found, 1, #found, #offers + 1, offers)
    end
    removed = removed.further
  end
  return filter(fitting(port, offers), function(offer) return offer.port.flags & types.PRIVILEGED == 0 end)
end

local function wire_port(reader, port, offers, named, report)
  local edges, complete = fitting(port, offers), offers.complete
  local place = named and named.place or reader.entry.place
  local function refuse(format, ...)
    report:add(place, "node '%s': input '%s' (%s) " .. format, reader.name, port.name, port.type and port.type.name or "any", ...)
    return {}
  end
  if named and #edges == 0 and #offers > 0 and (not named.inherited or named.output) then
    return refuse("cannot take %s", listing(offers, true))
  elseif port.type and port.type.truth and port.flags & types.TRUTH == 0 then
    return refuse("is ground truth, which %s does not declare that it takes", reader.plugin.name)
  end
  local may_yield = port.flags & types.ADDED ~= 0 and not named
  for i, edge in ipairs(may_yield and edges or {}) do edges[i] = setmetatable({ may_yield = true }, { __index = edge }) end
  if port.flags & types.MANY ~= 0 then return edges end
  local chosen, required = narrow_by_name(reader, port, edges, named), port.flags & types.OPTIONAL == 0
  local past = #edges == 0 and required and not (named or port.type.truth) and offers.bypasses(port) or {}
  if #past == 1 then
    return past
  elseif #chosen > 1 and may_yield then
    wiring.warn_of_yielding(reader, port, "is ambiguous among " .. listing(edges))
    return {}
  elseif #chosen > 1 or #chosen == 0 and #edges > 0 and required then
    return refuse("is ambiguous among %s; choose as in from = { %s = \"%s\" }", listing(edges), port.name, listing { edges[1] })
  elseif #chosen == 0 and required and complete then
    local elsewhere = fitting(port, offers.everything())
    return refuse("is missing: %s", #elsewhere > 0 and "`from` names no producer of it, such as " .. listing(elsewhere)
      or "no node puts out that type")
  elseif chosen[1] and chosen[1].previous and required then
    return refuse("is required, so it cannot come from `previous`: the first tick has none")
  end
  return chosen
end

---The edges into each of a node's inputs.
---@param reader Instance
---@param instances table<string, Instance>
---@param report Report
---@return Edge[][]
function wiring.wire(reader, instances, report)
  local function everything()
    local all = offers_of({ node = "*" }, reader, instances, report)
    return filter(all, function(offer) return offer.producer.name ~= reader.name end)
  end
  local general, by_input, named = { complete = true, everything = everything }, {}, {}
  function general.bypasses(port) return bypasses(reader, port, instances) end
  for _, source in ipairs(reader.entry.from) do
    local pool = general
    if source.input then
      pool = by_input[source.input] or { complete = true, everything = everything }
      by_input[source.input], named[source.input] = pool, source
      if reader.plugin and not source.inherited and not has_port(reader.inputs, source.input) then
        report:add(source.place, "node '%s': %s has no input '%s'%s", reader.name, reader.plugin.name, source.input,
          problems.hint(source.input, names_of(reader.inputs)))
        general.complete = false
      end
    end
    local offers, complete = offers_of(source, reader, instances, report)
    table.move(offers, 1, #offers, #pool + 1, pool)
    pool.complete = pool.complete and complete
  end
  local edges = {}
  for number, port in ipairs(reader.inputs) do
    edges[number] = wire_port(reader, port, by_input[port.name] or general, named[port.name], report)
  end
  return edges
end

return wiring
