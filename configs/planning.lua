-- Drives a Lua scene among traffic that reacts, with a noisy object list. INPUT is the scene.
-- Try --use plan=planner.cooperative, or --use plan=planner.decoupled.
-- Subject: driving
return pipeline {
  sim = sim.world {
    from = { previous "steer", previous "speed", previous "plan" },
    scene = input "scenes/town.lua",
  },
  ego     = sim.gps              { from = { "sim" }, noise = 0 },
  map     = sim.map              { from = { "sim" } },
  objects = sim.objects          { from = { "sim" }, noise = 0.5, range = 120 },
  predict = behavior.along_lanes { from = { "objects", "map" } },

  plan   = planner.predictive { from = { "sim", "ego", "map", "objects", "predict" }, rate = 5 },
  safety = control.safety     { from = { "sim.vehicle", "ego", "plan", "predict", "objects" } },
  steer  = control.stanley    { from = { "sim.vehicle", "ego", "safety" } },
  speed  = control.speed      { from = { "sim.vehicle", "ego", "safety" } },

  files  = output.files  { from = { "sim", plan = "plan" } },
  report = output.report { from = "*" },
}
