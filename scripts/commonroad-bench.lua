-- camber script commonroad-bench FOLDER... [--planner PLUGIN] [--predictor PLUGIN] [--seeds N] [--out DIR] [--workers N]
-- Drives every CommonRoad scenario in some folders, keeps each solution.xml, and counts how the runs ended.
-- Subject: driving
local endings = require "camber.endings"
local sweep = require "camber.sweep"

local options, folders =
  sweep.arguments { planner = "planner.predictive", predictor = "sim.recorded_future", seeds = 1 }
if #folders == 0 then camber.fail "usage: camber script commonroad-bench FOLDER..." end

for _, folder in ipairs(folders) do
  local results = sweep.run {
    config = "commonroad",
    input = sweep.files(folder, "\\.xml$"),
    seeds = options.seeds,
    keep = true,
    use = { plan = options.planner, predict = options.predictor },
    without = { "report" },
    out = options.out .. "/" .. folder:match "([^/]*)/*$",
  }
  io.write(endings.listing(results.rows))
  print(("%s, %s"):format(folder, endings.totals(results.rows)))
end
