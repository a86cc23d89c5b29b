-- camber script predictor-study [--seeds N] [--out DIR] [--workers N]
-- What the pedestrian predictors do for a car's planner, in the scenes crowd and stepping-out.
local sweep = require "camber.sweep"

local options = sweep.arguments { seeds = 40 }

local function measure(run)
  run:advance()
  local metrics = run:metrics()
  return { hit = metrics["sim.collisions"] > 0 and metrics["sim.impact_speed"] > 0 and 1 or 0, seconds = run:time() }
end

for _, scene in ipairs { "crowd", "stepping-out" } do
  print(scene)
  print(sweep.run {
    config = "planning",
    input = ("%s/scenes/%s.lua"):format(camber.paths.configs, scene),
    seeds = options.seeds,
    without = { "files", "report" },
    use = { predict = { "behavior.constant_velocity", "behavior.pedlearn", "behavior.walkways" } },
    measure = measure,
    metrics = { "hit", "seconds" },
    out = options.out .. "/" .. scene,
  })
end
