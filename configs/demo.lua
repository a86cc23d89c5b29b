-- Every stage in closed loop, with no data: the car must turn into a side road that it cannot see.
-- Subject: driving
return pipeline {
  sim = sim.world {
    from = { previous "steer", previous "speed", previous "plan" },
    scene = "scenes/side-road.lua",
  },
  ego     = sim.gps         { from = { "sim" } },
  objects = sim.objects     { from = { "sim" }, rate = 10 },
  camera  = sim.road_camera { from = { "sim", "ego" }, rate = 10 },

  cloud    = behavior.cloud   { from = { "sim", "ego", "objects" }, rate = 10 },
  road     = fusion.road      { from = { "camera", "cloud" } },
  lanes    = lane.graph       { from = { "ego", "objects", "road" }, rate = 10, range = 100 },
  corridor = corridor.route   { from = { "sim", "ego", "lanes" }, rate = 10 },
  plan     = planner.corridor { from = { "sim", "ego", "road", "corridor" }, rate = 10, speed = 8 },

  steer = control.stanley { from = { "sim", "ego", path = "plan" } },
  speed = control.speed   { from = { "sim", "ego", path = "plan" } },

  road_score = score.road    { from = { "sim", "ego", "objects", "road" }, rate = 10 },
  files      = output.files  { from = { "sim", "ego", "road", "lanes", plan = "plan" } },
  report     = output.report { from = "*" },
}
