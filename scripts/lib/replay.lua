-- Runs some nodes of a config alone, with a recording in the place of all others.
local replay = {}

---@class Recording
---@field config string its name
---@field input? string
---@field seed integer
---@field nodes table<string, { plugin: string, params: table }>

---@param path string
---@return Recording
---@return table<string, true> nodes those that have topics
function replay.about(path)
  local contents, recorded = camber.call("source.mcap.contents", { path = path }), {}
  if contents.config == "" then camber.fail(path .. ": Camber did not record it, so it holds no config") end
  for _, topic in ipairs(contents.topics) do
    recorded[topic:match "^/([^/]+)/[^/]+$" or ""] = true
  end
  return camber.json.decode(contents.config), recorded
end

---@param config Config which is left as it is
---@param path string the recording
---@param live string[] the nodes that really run
---@return Config
function replay.alone(config, path, live)
  local _, recorded = replay.about(path)
  local changed, graph, is_live, needed = config:copy(), config:check(), {}, {}
  for _, name in ipairs(live) do
    is_live[name] = config:params(name)
  end
  for _, edge in ipairs(graph.edges) do
    needed[edge.from] = needed[edge.from] or is_live[edge.to] ~= nil
  end
  for _, node in ipairs(graph.nodes) do
    local stands_in = needed[node.name] or node.clock and recorded[node.name]
    if not is_live[node.name] and stands_in then
      changed:extend { [node.name] = camber.plugin("source.mcap", { path = camber.absolute(path), from = {} }) }
    elseif not is_live[node.name] then
      changed:remove(node.name)
    end
  end
  return changed
end

return replay
