-- Parks a simulated car. On a Lua scene, try --use park=parking.sensor_based.
-- INPUT is a TPCAP case, whose goal and obstacles are given, or a Lua scene, whose spot must be perceived.
-- Subject: driving
local scene = input "scenes/parking/perpendicular-reverse-right.lua"
local perceived = scene:lower():find "%.lua$" ~= nil

return pipeline {
  sim = sim.world {
    from = { previous "park.drive" },
    scene = scene, vehicle = perceived and "vehicles/zoe.ini" or "vehicles/tpcap.ini",
  },
  ego   = sim.odometry           { from = { "sim" }, noise = perceived and 1 or 0 },
  lidar = sim.lidar              { from = { "sim" } },
  spot  = detection.parking_spot { from = { "sim", "ego", "lidar" } },
  known = not perceived and sim.objects { from = { "sim" }, range = 1e6, rate = 0.1 } or nil,

  park = parking.hybrid_astar {
    from = perceived and { "sim.vehicle", "ego", "lidar", "spot" } or { "sim", "ego", "lidar", "spot.spot", "known" },
  },

  score  = score.parking { from = { "sim" } },
  files  = output.files  { from = { "sim.ego", "park" } },
  report = output.report { from = "*" },
}
