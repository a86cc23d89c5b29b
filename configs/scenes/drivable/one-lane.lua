-- Muñoz Sánchez 2020, scenario 1: a street of one lane each way, whose bend is hidden by a building.
return {
  duration = 60,
  roads = { { points = { { -120, 0 }, { -40, 0 }, { 20, 4 }, { 70, 35 }, { 110, 110 } } } },
  buildings = {
    { at = { 10, 24 }, length = 36, width = 20 },
    { at = { -50, -18 }, length = 30, width = 16 },
    { at = { 85, 15, 0.7 }, length = 30, width = 16 },
  },
  traffic = {
    { from = { -85, -1.75 }, speed = 9 },
    { from = { -30, 1.5 }, speed = 9 },
    { from = { 68, 36 }, speed = 9, count = 4, every = 5 },
  },
  ego = { start = { -110, -1.75, 0 }, speed = 9, cruise = 9, goal = { 109, 104 } },
}
