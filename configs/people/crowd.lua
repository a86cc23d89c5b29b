-- A cart crosses a crowd. INPUT is a folder with tasks.csv, of which --set sim.task=7 picks one; or a scene.
-- Try --use plan=planner.social.
return pipeline {
  sim = sim.world {
    from = { previous "steer", previous "speed", previous "plan" },
    scene = input "../scenes/wanderers.lua",
    vehicle = "../vehicles/cart.ini",
    rules = "crowd",
    strict = false,
  },
  ego = sim.gps { from = { "sim" }, noise = 0 },
  map = sim.map { from = { "sim" } },

  -- The recordings are a tracker's view from above, with its errors, so none are added.
  objects = sim.objects       { from = { "sim" }, range = 10, occlusion = false, noise = 0, rate = 10 },
  predict = behavior.pedlearn { from = { "objects", "map" } },

  route = planner.drrt    { from = { "sim", "ego", "map", "objects" }, rate = 10 },
  plan  = planner.problp  { from = { "sim.vehicle", "ego", "map", "objects", "predict", "route" }, rate = 10 },
  steer = control.stanley { from = { "sim.vehicle", "ego", "plan" } },
  speed = control.speed   { from = { "sim.vehicle", "ego", "plan" } },

  files  = output.files  { from = { "sim", plan = "plan" } },
  report = output.report { from = "*" },
}
