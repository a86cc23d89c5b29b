-- A signalled crossing and a T-junction, with traffic, a cyclist and a pedestrian.
return {
  duration = 90,
  roads = {
    { name = "main", points = { { -120, 0 }, { 260, 0 } }, lanes = 2, oncoming = 2 },
    { name = "cross", points = { { 0, -100 }, { 0, 100 } } },
    { name = "side", points = { { 150, 0 }, { 150, 40 }, { 170, 100 } } },
  },
  junctions = {
    { at = { 0, 0 }, radius = 14, lights = { "main", "cross" }, green = 20 },
    { at = { 150, 0 }, radius = 14, priority = "main" },
  },
  buildings = {
    { at = { -35, 25 }, length = 40, width = 24 },
    { at = { 115, 26 }, length = 44, width = 26 },
  },
  traffic = {
    { from = { 255, 5.25 }, count = 5, every = 7 },
    { from = { 1.75, -95 }, count = 4, every = 9 },
    { from = { -70, -5.25 }, to = { 250, -5.25 }, category = "truck", speed = 7 },
    { from = { -115, -5.25 }, to = { 250, -5.25 }, depart = 3, count = 2, every = 6 },
  },
  scripted = {
    { category = "bicycle", path = { { 20, -8.5 }, { 240, -8.5 } } },
    { category = "pedestrian", path = { { 80, 9 }, { 80, 16 }, { 86, 22 } }, trigger = 40, stays = true },
  },
  ego = { start = { -100, -1.75, 0 }, speed = 10, goal = { 165, 83 } },
}
