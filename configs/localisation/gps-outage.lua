-- `mapless` with the fusion of GPS and wheels as its ego. The GPS fails from second 5 to second 25.
return extend("../driving/mapless.lua", {
  gps    = sim.gps      { from = { "sim" }, rate = 10, outage = { 5, 25 } },
  wheels = sim.odometry { from = { "sim" } },
  ego    = fusion.poses { from = { odometry = "wheels", fix = "gps" }, window = 4, longest_gap = 0 },
})
