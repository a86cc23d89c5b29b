return extend("demo", {
  ego = sim.example { noise = 0.02 },
})
