-- Drives the first planning problem of a CommonRoad scenario among its recorded traffic. INPUT is its XML file.
-- As in the benchmark, the planner is told the recorded future. With --use predict=behavior.along_lanes it
-- sees only the past. --set sim.problem=ID chooses another problem.
-- Subject: driving
return pipeline {
  sim = sim.world {
    from = { previous "steer", previous "speed", previous "plan" },
    scene = input(), vehicle = "vehicles/commonroad.ini", patience = 0,
  },
  ego     = sim.gps             { from = { "sim" }, noise = 0 },
  map     = sim.map             { from = { "sim" } },
  objects = sim.objects         { from = { "sim" }, noise = 0, occlusion = false, range = 300 },
  predict = sim.recorded_future { from = { "sim", "objects", "map" } },

  -- The benchmark does not judge lights, and some goals lie beyond a red one, so they are not wired.
  plan   = planner.predictive { from = { "sim", "ego", "map", "predict", "objects.objects", "objects.obstacles" }, rate = 5 },
  safety = control.safety     { from = { "sim.vehicle", "ego", "plan", "predict", "objects" } },
  steer  = control.stanley    { from = { "sim.vehicle", "ego", "safety" } },
  speed  = control.speed      { from = { "sim.vehicle", "ego", "safety" } },

  solution = output.solution { from = { "sim" } },
  files    = output.files    { from = { "sim", plan = "plan" } },
  report   = output.report   { from = "*" },
}
