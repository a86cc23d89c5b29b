return pipeline {
  sim = sim.world {
    from = { previous "steer" },
    scene = {
      roads = { { points = { { -10, 0 }, { 150, 0 } } } },
      scripted = { { path = { { 20, -1.75 }, { 140, -1.75 } }, speed = 10 } },
      ego = { start = { 0, -1, 0 }, speed = 8, goal = { 80, 0 } },
    },
  },
  ego     = sim.gps        { from = { "sim" }, noise = 0 },
  objects = sim.objects    { from = { "sim" }, rate = 10 },
  cloud   = behavior.cloud { from = { "objects" }, resolution = 2 },
  steer   = control.frozen { from = { "ego" }, fallback = "control.frozen" },
}
