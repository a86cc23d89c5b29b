-- Every stage in closed loop, with no data and no map: the car must turn into a side road that it cannot see.
-- Subject: driving
return pipeline {
  sim = sim.world {
    from = { previous "steer", previous "speed", previous "safety" },
    scene = "scenes/side-road.lua",
  },
  navigator = sim.navigator { from = { "sim" } },

  ego     = sim.gps         { from = { "sim" } },
  objects = sim.objects     { from = { "sim", "ego" }, rate = 10 },
  camera  = sim.road_camera { from = { "sim", "ego" }, rate = 10 },

  cloud   = behavior.cloud       { from = { "objects" }, rate = 10 },
  road    = fusion.road          { from = { "camera", "cloud" } },
  lanes   = lane.graph           { from = { "ego", "objects", "road" }, rate = 10, range = 100 },
  predict = behavior.along_lanes { from = { "objects", "lanes" } },

  corridor = corridor.route { from = { "sim.vehicle", "sim.goal", "navigator", "ego", "road", "lanes" }, rate = 5 },
  plan = planner.corridor {
    from = { "sim.vehicle", "sim.goal", "ego", "road", "lanes", "corridor", "predict", "objects" },
    rate = 10, speed = 8,
  },
  safety = control.safety  { from = { "sim.vehicle", "ego", "plan", "predict", "objects" } },
  steer  = control.stanley { from = { "sim.vehicle", "ego", "safety" } },
  speed  = control.speed   { from = { "sim.vehicle", "ego", "safety" } },

  road_score = score.road     { from = { "sim", "ego", "objects", "road" }, rate = 10 },
  tracking   = score.tracking { from = { "sim", path = "safety" } },
  files      = output.files   { from = { "sim", "ego", "road", "lanes", plan = "plan" } },
  report     = output.report  { from = "*" },
}
