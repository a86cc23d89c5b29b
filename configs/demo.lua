-- Every stage in closed loop, with no data: the car must turn into a side road that it cannot see.
return pipeline {
  sim = sim.world {
    from = { previous "steer", previous "speed", previous "plan" },
    scene = "scenes/side-road.lua",
  },
  ego     = sim.gps         { from = { "sim" } },
  objects = sim.objects     { from = { "sim" }, rate = 10 },
  camera  = sim.road_camera { from = { "sim", "ego" }, rate = 10 },

  cloud = behavior.cloud { from = { "sim", "ego", "objects" }, rate = 10 },
  road  = fusion.road    { from = { "camera", "cloud" } },
  plan  = planner.fringe { from = { "sim", "ego", "objects", "road" }, rate = 2, least_probability = 0.55 },

  steer = control.stanley { from = { "sim", "ego", "plan" , path = "plan" } },
  speed = control.speed   { from = { "sim", "ego", "plan", path = "plan" } },

  road_score = score.road    { from = { "sim", "ego", "objects", "road" }, rate = 10 },
  files      = output.files  { from = { "sim", "ego", "road", plan = "plan" } },
  report     = output.report { from = "*" },
}
