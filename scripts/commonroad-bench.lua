-- camber script commonroad-bench FOLDER... [--planner PLUGIN] [--predictor PLUGIN] [--seeds N] [--out DIR] [--workers N]
-- Drives every CommonRoad scenario in some folders, keeps each solution.xml, and counts how the runs ended.
-- Subject: driving
local sweep = require "camber.sweep"

local options, folders =
  sweep.arguments { planner = "planner.predictive", predictor = "sim.recorded_future", seeds = 1 }
if #folders == 0 then camber.fail "usage: camber script commonroad-bench FOLDER..." end

local function ending_of(row)
  if row.outcome == "reached" then return "solved" end
  if row.metrics["sim.hit_from_behind"] == 1 then return "hit from behind" end
  if (row.metrics["sim.collisions"] or 0) > 0 then return "collided" end
  if (row.metrics["sim.departures"] or 0) > 0 then return "left the road" end
  return row.outcome == "missed" and "missed the goal" or row.outcome
end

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
  local lines, counts, totals = {}, {}, {}
  for i, row in ipairs(results.rows) do
    local ending = ending_of(row)
    counts[ending] = (counts[ending] or 0) + 1
    lines[i] = { row.job.input:match "[^/]*$", ending, row.cause or "" }
  end
  for i, ending in ipairs(camber.keys(counts)) do
    totals[i] = ("%d %s"):format(counts[ending], ending)
  end
  io.write(camber.columns(lines))
  print(("%s, of %d: %s"):format(folder, #lines, table.concat(totals, ", ")))
end
