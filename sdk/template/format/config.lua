-- Nothing names format.example: the file's content chooses it.
return pipeline {
  sim    = sim.world       { scene = input "sample.ring", from = { previous "steer", previous "speed" } },
  ego    = sim.gps         { from = { "sim" } },
  steer  = control.stanley { from = { "sim", "ego" } },
  speed  = control.speed   { from = { "sim", "ego" } },
  report = output.report   { from = "*" },
}
