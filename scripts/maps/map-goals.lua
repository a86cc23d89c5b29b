-- camber script map-goals MAP [--config NAME] [--cars N] [--seeds N] [--out DIR] [--workers N]
-- Drives a config to seeded goals on a map, among seeded traffic, and counts how the runs end.
-- The scene is left as DIR/scene.lua, so `camber run CONFIG DIR/scene.lua --seed N` shows any one run.
local sweep = require "camber.sweep"

local options, maps = sweep.arguments { config = "planning", cars = 30, seeds = 20 }
if #maps ~= 1 then camber.fail "usage: camber script map-goals MAP [--config NAME] [--cars N] [--seeds N]" end

local scene = options.out .. "/scene.lua"
camber.write_file(
  scene,
  ([[
return {
  map = %q,
  traffic = { { from = "anywhere", count = %d } },
  ego = { start = "anywhere", goal = "anywhere" },
}
]]):format(camber.absolute(maps[1]), options.cars)
)

local results = sweep.run {
  config = options.config,
  input = { scene },
  seeds = options.seeds,
  without = { "report" },
  out = options.out .. "/" .. options.config:match "([^/]*)$",
}
local lines, reached = { { "seed", "outcome", "" } }, 0
for _, row in ipairs(results.rows) do
  reached = reached + (row.outcome == "reached" and 1 or 0)
  lines[#lines + 1] = { tostring(row.job.seed), row.outcome, row.cause or "" }
end
io.write(camber.columns(lines))
print(("%s reached %d of %d goals."):format(options.config, reached, #results.rows))
