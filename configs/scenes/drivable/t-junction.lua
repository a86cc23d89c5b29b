-- Muñoz Sánchez 2020, scenario 3: a T-junction with lights, at which the ego turns left.
return {
  duration = 60,
  roads = {
    { name = "stem", points = { { -130, 0 }, { 0, 0 } } },
    { name = "bar", points = { { 0, -120 }, { 0, 160 } } },
  },
  junctions = { { at = { 0, 0 }, radius = 12, lights = { "stem", "bar" }, green = 16 } },
  buildings = {
    { at = { -35, 22 }, length = 40, width = 24 },
    { at = { -35, -22 }, length = 40, width = 24 },
    { at = { 22, 30 }, length = 20, width = 50 },
  },
  traffic = {
    { from = { -85, -1.75 }, to = { 1.75, 155 }, speed = 9 },
    { from = { -25, 1.75 }, speed = 9 },
    { from = { -1.75, 150 }, speed = 9, count = 3, every = 6 },
  },
  ego = { start = { -110, -1.75, 0 }, speed = 9, cruise = 9, goal = { 1.75, 150 } },
}
