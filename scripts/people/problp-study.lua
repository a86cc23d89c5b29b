-- camber script problp-study [--seeds N] [--out DIR] [--workers N]
-- ProbLP's experiment: its collisions among wandering obstacles, and those of the straight-line planner.
local sweep = require "camber.sweep"

local options = sweep.arguments { seeds = 100 }

local function measure(run)
  run:advance()
  return { collisions = run:metrics()["sim.collisions"], seconds = run:time() }
end

local results = sweep.run {
  config = "crowd",
  seeds = options.seeds,
  without = { "files", "report" },
  set = { ["route.speed"] = 1 },
  cases = {
    { name = "straight line", use = { plan = "planner.straight" }, set = { ["route.avoid_movers"] = true } },
    { name = "ProbLP" },
  },
  measure = measure,
  metrics = { "collisions", "seconds" },
}
print(results)

local straight, problp = table.unpack(results:groups())
local saved = 1 - results:mean("collisions", problp).mean / results:mean("collisions", straight).mean
print(("ProbLP has %.0f %% fewer collisions."):format(100 * saved))
