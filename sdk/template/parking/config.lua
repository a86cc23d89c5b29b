return pipeline {
  sim = sim.world {
    from = { previous "park" },
    scene = { ego = { start = { 0, 0, 0 }, goal = { -6, 0, 0 }, stop = true } },
  },
  ego    = sim.gps         { from = { "sim" }, noise = 0 },
  park   = parking.example { from = { "sim", "ego" } },
  report = output.report   { from = "*" },
}
