-- A motorway exit at 85 km/h, among worn and old markings. The seed gives the geometry and the paint; with an odd
-- seed the car leaves, and with an even one it stays. Try --use corridor=corridor.most_likely.
-- Subject: driving
local leaves = seed() % 2 == 1
local BRAKING = 4.5 -- m/s², enough to stop within the camera's range

return pipeline {
  sim = sim.world {
    from = { previous "steer", previous "speed", previous "plan" },
    scene = include("scenes/highway-exit.lua")(leaves),
  },
  ego      = sim.gps      { from = { "sim" }, noise = 0.3 },
  markings = sim.markings { from = { "sim", "ego" }, rate = 10 },

  lanes    = lane.hypotheses           { from = { "ego", "markings" }, lane_width = 3.75 },
  corridor = corridor.multi_hypothesis { from = { "sim", "lanes" }, goal = leaves and "exit" or "thru" },
  plan     = planner.corridor          { from = { "sim", "ego", "corridor" }, rate = 10, speed = 85 / 3.6, braking = BRAKING },

  steer = control.stanley { from = { "sim", "ego", path = "plan" } },
  speed = control.speed   { from = { "sim", "ego", path = "plan" }, braking = BRAKING },

  score  = score.corridor { from = { "sim", "ego", "corridor", route = "sim", plan = "plan" } },
  files  = output.files   { from = { "sim", plan = "plan" } },
  report = output.report  { from = "*" },
}
