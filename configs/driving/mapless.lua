-- Drives to the goal with no map, on what the car perceives and a navigator's coarse route.
-- INPUT is a Lua scene, a map, or a CommonRoad scenario with NAME.route.csv beside it.
local scene = input "../scenes/town.lua"
local recorded = scene:lower():find "%.xml$" ~= nil

return pipeline {
  sim = sim.world {
    from = { previous "steer", previous "speed", previous "safety" },
    scene = scene, vehicle = recorded and "vehicles/commonroad.ini" or "vehicles/car.ini",
  },
  navigator = recorded and source.route { path = scene:gsub("%.[^./]*$", "") .. ".route.csv" }
    or sim.navigator { from = { "sim" } },

  ego      = sim.gps         { from = { "sim" } },
  objects  = sim.objects     { from = { "sim", "ego" }, rate = 10 },
  camera   = sim.road_camera { from = { "sim", "ego" }, rate = 10 },
  markings = sim.markings    { from = { "sim", "ego" }, rate = 10 },
  lidar    = sim.lidar       { from = { "sim" }, rate = 5 },

  paint   = detection.paint      { from = { "ego", "markings" }, rate = 10 },
  cloud   = behavior.cloud       { from = { "objects" }, rate = 10 },
  road    = fusion.road          { from = { "camera", "paint", "cloud" } },
  lanes   = lane.graph           { from = { "ego", "objects.objects", "road" }, rate = 5, range = 70 },
  predict = behavior.along_lanes { from = { "objects", "lanes" } },

  -- On a motorway, worn and old markings leave doubt about the lane. The route chooses between these two.
  readings = lane.hypotheses           { from = { "ego", "markings" }, rate = 5 },
  thru     = corridor.multi_hypothesis { from = { "sim.vehicle", "readings" }, goal = "thru" },
  exit     = corridor.multi_hypothesis { from = { "sim.vehicle", "readings" }, goal = "exit" },

  corridor = corridor.route {
    from = { "sim.vehicle", "sim.goal", "navigator", "ego", "road", "lanes", "thru", "exit", "lidar", "objects" },
    rate = 5, horizon = 100,
  },
  plan = planner.predictive {
    from = { "sim.vehicle", "sim.goal", "ego", "corridor", "lanes", "road", "predict", "objects" },
    rate = 5, samples = 200, cornering = 3,
  },
  safety = control.safety  { from = { "sim.vehicle", "ego", "plan", "predict", "objects" } },
  steer  = control.stanley { from = { "sim.vehicle", "ego", "safety" } },
  speed  = control.speed   { from = { "sim.vehicle", "ego", "safety" }, cornering = recorded and 0.3 or 0.8 },

  tracking = score.tracking { from = { "sim", path = "safety" } },
  files    = output.files   { from = { "sim.ego", "road", "lanes", "plan" } },
  report   = output.report  { from = "*" },
}
