-- camber script safety-study [--seeds N] [--out DIR] [--workers N]
-- A pedestrian steps out at a distance that allows a stop: the same runs with and without control.safety.
-- Subject: driving
local sweep = require "camber.sweep"

local options = sweep.arguments { seeds = 200 }
local UNGUARDED = sweep.value { "sim.vehicle", "ego", "plan" }

local function measure(run)
  run:advance()
  local metrics = run:metrics()
  return { hit = metrics["sim.collisions"] > 0 and metrics["sim.impact_speed"] > 0 and 1 or 0 }
end

print(sweep.run {
  config = "planning",
  input = camber.paths.configs .. "/scenes/stepping-out.lua",
  seeds = options.seeds,
  without = { "files", "report" },
  cases = {
    { name = "with safety" },
    { name = "without", without = { "safety" }, set = { ["steer.from"] = UNGUARDED, ["speed.from"] = UNGUARDED } },
  },
  measure = measure,
  metrics = { "hit" },
})
