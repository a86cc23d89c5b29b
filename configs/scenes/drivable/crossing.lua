-- Muñoz Sánchez 2020, scenario 4: a crossing with lights, which the ego drives straight over.
return {
  duration = 60,
  roads = {
    { name = "main", points = { { -130, 0 }, { 160, 0 } }, lanes = 2, oncoming = 2 },
    { name = "cross", points = { { 0, -100 }, { 0, 100 } } },
  },
  junctions = { { at = { 0, 0 }, radius = 14, lights = { "main", "cross" }, green = 20 } },
  buildings = {
    { at = { -35, 25 }, length = 40, width = 24 },
    { at = { -35, -25 }, length = 40, width = 24 },
    { at = { 35, 25 }, length = 40, width = 24 },
  },
  traffic = {
    { from = { -85, -1.75 }, to = { 155, -1.75 }, speed = 9, overtakes = false },
    { from = { -95, -5.25 }, to = { -1.75, -95 }, speed = 10 },
    { from = { 60, 5.25 }, to = { -125, 5.25 }, speed = 9, count = 4, every = 5, overtakes = false },
    { from = { 1.75, -70 }, count = 2, every = 6 },
  },
  ego = { start = { -110, -1.75, 0 }, speed = 9, cruise = 9, goal = { 150, -1.75 } },
}
