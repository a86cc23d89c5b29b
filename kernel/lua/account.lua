-- What a run says of itself: its graph, its config and its summary, as plain tables.
local core = require "kernel.core"
local json = require "kernel.json"
local problems = require "kernel.problems"
local types = require "kernel.types"

local account = {}

---@param run Run
---@return { nodes: table[], edges: table[] }
function account.graph(run)
  local graph = { nodes = json.list(), edges = json.list() }
  for i, reader in ipairs(run.plan.order) do
    local outputs = json.list()
    for number, port in ipairs(reader.outputs) do outputs[number] = { name = port.name, type = port.type.name } end
    graph.nodes[i] = {
      name = reader.name, plugin = reader.plugin.name, clock = reader == run.plan.clock, rate = reader.rate,
      fallback = reader.standby and reader.standby.plugin.name, outputs = outputs,
      metrics = json.list(reader.plugin.metrics),
    }
    for _, wired in ipairs { reader, reader.standby } do
      for number, edges in ipairs(run.plan.edges[wired]) do
        for _, edge in ipairs(edges) do
          table.insert(graph.edges, {
            from = edge.producer.name, output = edge.port.name, to = reader.name, input = wired.inputs[number].name,
            type = edge.port.type.name, truth = edge.port.type.truth, previous = edge.previous or false,
            any = not wired.inputs[number].type, fallback = wired ~= reader,
            privileged = edge.port.flags & types.PRIVILEGED ~= 0,
          })
        end
      end
    end
  end
  return graph
end

---@class RunEvent
---@field seconds number since the first tick
---@field kind "warning"|"note"
---@field node string
---@field text string

---@param run Run
---@return RunEvent[]
function account.events(run)
  return json.list(run.engine:events())
end

---All that it takes to repeat a run.
---@param run Run
---@param asker string a node, which is left out so that a recording does not depend on its own path
---@return table
function account.config(run, asker)
  local nodes = {}
  for name, one in pairs(run.instances) do
    nodes[name] = { plugin = one.plugin.name, params = one.settled.shown, rate = one.entry.rate }
  end
  nodes[asker] = nil
  local context = run.config.context
  return { version = core.version, config = run.config.name, input = context.input, seed = context.seed, nodes = nodes }
end

---@param one Instance
---@return string[] paths that its parameters name
function account.paths_of(one)
  local named = {}
  for _, param in ipairs(one.plugin.params) do
    local value = one.settled.shown[param.name]
    named[#named + 1] = (param.kind == "path" or param.kind == "table") and type(value) == "string" and value or nil
  end
  return named
end

---@param run Run
---@return { files: string[], plugins: string[] }
function account.sources(run)
  local files, plugins = {}, {}
  for _, file in ipairs(run.config.context.files or {}) do files[file] = true end
  for _, one in ipairs(run.plan.readers) do
    if one.plugin.path then plugins[one.plugin.path] = true end
    for _, path in ipairs(account.paths_of(one)) do files[path] = true end
  end
  return { files = problems.sorted_keys(files), plugins = problems.sorted_keys(plugins) }
end

-- These families only simulate or watch, so what they are told flatters no result.
local ONLOOKERS = { sim = true, score = true, output = true }

local function privileged_edges(run)
  local listed = json.list()
  for _, edge in ipairs(account.graph(run).edges) do
    if edge.privileged and not ONLOOKERS[run.instances[edge.to].plugin.name:match("^[^.]*")] then
      listed[#listed + 1] = ("%s.%s -> %s.%s"):format(edge.from, edge.output, edge.to, edge.input)
    end
  end
  return listed
end

---@param run Run
---@return table
function account.summary(run)
  local state, ticks, _, seconds, verdict = run.engine:state()
  local summary = {
    config = run.config.name, seed = run.config.context.seed, outcome = state == "going" and "stopped" or state,
    verdict = verdict, ticks = ticks, seconds = seconds, wall_seconds = core.now() - run.started,
    metrics = run.engine:metrics(), nodes = {}, swaps = run.swaps[1] and run.swaps,
    privileged = privileged_edges(run), realtime = run.engine:lateness(),
  }
  for name, one in pairs(run.instances) do
    local statistics, tick, cause = one.node:statistics()
    if tick then
      statistics.fallback = one.standby.node:statistics()
      statistics.fallback.tick, statistics.fallback.cause = tick, cause
    end
    summary.nodes[name] = statistics
  end
  return summary
end

return account
