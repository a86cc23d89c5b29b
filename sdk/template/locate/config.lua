return extend("demo", {
  gps = sim.gps { from = { "sim" } },
  ego = locate.example { from = { "gps" }, memory = 1 },
})
