-- One car follows the traffic of a scene closely, by its object list and the others' radio.
return pipeline {
  sim     = sim.world       { from = { previous "steer", previous "speed" }, scene = input "../scenes/overtaking.lua" },
  ego     = sim.gps         { from = { "sim" } },
  objects = sim.objects     { from = { "sim", "ego" }, noise = 0.5 },
  radio   = sim.radio       { from = { "sim" } },
  steer   = control.stanley { from = { "sim", "ego" } },
  speed   = control.cacc    { from = { "sim", "ego", "objects", "radio" } },

  files  = output.files  { from = { "sim" } },
  report = output.report { from = "*" },
}
