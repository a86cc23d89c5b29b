-- camber script replay RECORDING.mcap NODE... [--config FILE] [--out DIR]
-- Runs the nodes alone, on what the others wrote in the recording, and compares what they write with it. The config is
-- the installed one of the recorded name unless given; it gets the recorded plugins and parameters.
-- Subject: tools
local replay = require "camber.replay"

local options, nodes = require("camber.sweep").arguments { config = "" }
local path = table.remove(nodes, 1)
if not nodes[1] then camber.fail "usage: camber script replay RECORDING.mcap NODE... [--config FILE] [--out DIR]" end

local recorded = replay.about(path)
local input = recorded.input and (camber.kind_of(recorded.input) and recorded.input or ".") -- it may be elsewhere
local config =
  camber.load(options.config ~= "" and options.config or recorded.config, { input = input, seed = recorded.seed })
for _, node in ipairs(config:check().nodes) do
  local then_was = recorded.nodes[node.name]
  if not then_was then config:remove(node.name) end
  if then_was and then_was.plugin ~= node.plugin then config:use(node.name, then_was.plugin) end
end
for _, name in ipairs(nodes) do
  for _, param in ipairs(config:params(name)) do
    local value = recorded.nodes[name].params[param.name]
    if value ~= nil and param.kind ~= "table" and param.kind ~= "path" then
      config:set(name .. "." .. param.name, value)
    end
  end
end

local again = options.out .. "/replay.mcap"
local ports = ("^(%s)\\."):format(table.concat(nodes, "|"))
local alone = replay.alone(config, path, nodes):extend {
  recorder = camber.plugin("output.mcap", { from = "*", path = camber.absolute(again), ports = ports }),
  report = camber.plugin("output.report", { from = "*" }),
}
alone:run { out = options.out }
print(options.out .. "/report.html")
return loadfile(camber.paths.scripts .. "/compare-recordings.lua")(path, again)
