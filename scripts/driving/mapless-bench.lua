-- camber script mapless-bench FOLDER... [--swaps] [--stages] [--seeds N] [--out DIR] [--workers N] [--slurm]
-- Drives every scenario of some folders with no map, and counts how the runs ended.
-- With --swaps, it does so again with each other lane plugin, planner and controller; with --stages, without each stage.
local endings = require "camber.endings"
local sweep = require "camber.sweep"

local options, folders = sweep.arguments { seeds = 1, swaps = false, stages = false }
if #folders == 0 then camber.fail "usage: camber script mapless-bench FOLDER..." end

local SWAPS = {
  { "lanes", "lane.geometric" },
  { "plan", "planner.corridor" },
  { "plan", "planner.fringe" },
  { "plan", "planner.decoupled" },
  { "plan", "planner.cooperative" },
  { "steer", "control.pure_pursuit" },
  { "steer", "control.pid" },
  { "steer", "control.fuzzy" },
  { "steer", "control.anfis" },
}
local STAGES = { { "camera", "markings" }, { "camera" }, { "markings" }, { "cloud" }, { "lidar" } }

local variants = { { name = "as shipped" } }
for _, swap in ipairs(options.swaps and SWAPS or {}) do
  table.insert(variants, { name = swap[2], use = { [swap[1]] = swap[2] } })
end
for _, nodes in ipairs(options.stages and STAGES or {}) do
  table.insert(variants, { name = "without " .. table.concat(nodes, ", "), without = nodes })
end

for _, folder in ipairs(folders) do
  local totals = {}
  for i, variant in ipairs(variants) do
    local rows = sweep.run {
      config = "mapless",
      input = sweep.files(folder, "\\.xml$"),
      seeds = options.seeds,
      keep = true,
      use = variant.use,
      without = { "report", table.unpack(variant.without or {}) },
      out = ("%s/%s/%s"):format(options.out, folder:match "([^/]*)/*$", (variant.name:gsub("[^%w.]+", "-"))),
    }.rows
    if #variants == 1 then io.write(endings.listing(rows)) end
    totals[i] = { variant.name, endings.totals(rows) }
  end
  io.write(folder, "\n", camber.columns(totals, "  "))
end
