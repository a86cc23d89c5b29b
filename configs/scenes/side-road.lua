-- A building and a lorry hide a side road. Vehicles that come out of it and turn into it give its mouth away, but
-- none drives as far as the goal.
return {
  duration = 40,
  roads = {
    { name = "main", points = { { -30, 0 }, { 220, 0 } }, speed_limit = 8.3 },
    { name = "side", points = { { 100, 0 }, { 100, -35 }, { 105, -70 }, { 118, -110 } }, speed_limit = 8.3 },
  },
  junctions = { { at = { 100, 0 }, radius = 12, priority = "main" } },
  buildings = {
    { at = { 72, -20 }, length = 42, width = 29 },
    { at = { 24, -20 }, length = 30, width = 20 },
    { at = { 130, -22 }, length = 30, width = 22 },
    { at = { 60, 20 }, length = 50, width = 18 },
    { at = { 125, 21 }, length = 40, width = 20 },
  },
  traffic = {
    { from = { 18, -1.75 }, to = { 98.3, -30 }, speed = 8, category = "truck" },
    { from = { 101.7, -26 }, to = { -28, 1.75 }, speed = 8, count = 2, every = 9 },
    { from = { 170, 1.75 }, to = { -28, 1.75 }, speed = 8, count = 2, every = 8 },
    { from = { 62, -1.75 }, to = { 218, -1.75 }, speed = 8.3 },
  },
  scripted = { { category = "pedestrian", path = { { 40, 6 }, { 90, 6.5 } } } },
  ego = { start = { 0, -1.75, 0 }, goal = { 103.5, -70 }, within = 4 },
}
