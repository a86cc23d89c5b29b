-- One lap of a circuit, given as a centre-line CSV. Try --use steer=control.anfis.
-- Subject: driving
return pipeline {
  sim = sim.world {
    from = { previous "steer", previous "speed" },
    scene = input(), vehicle = "vehicles/twizy.ini", period = 0.05,
  },
  ego    = sim.gps         { from = { "sim" }, noise = 0 },
  steer  = control.stanley { from = { "sim", "ego" } },
  speed  = control.speed   { from = { "sim", "ego" } },
  score  = score.tracking  { from = { "sim" } },
  files  = output.files    { from = { "sim" } },
  report = output.report   { from = "*" },
}
