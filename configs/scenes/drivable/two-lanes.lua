-- Muñoz Sánchez 2020, scenario 2: a street of two lanes each way, whose bend is hidden by a building.
return {
  duration = 60,
  roads = { { points = { { -120, 0 }, { -40, 0 }, { 20, -4 }, { 70, -35 }, { 110, -110 } }, lanes = 2, oncoming = 2 } },
  buildings = {
    { at = { 10, -28 }, length = 36, width = 20 },
    { at = { -50, 22 }, length = 30, width = 16 },
    { at = { 90, -15, -0.7 }, length = 30, width = 16 },
  },
  traffic = {
    { from = { -85, -1.75 }, speed = 9, overtakes = false },
    { from = { -95, -5.25 }, speed = 10, overtakes = false },
    { from = { -30, 2.5 }, speed = 9, overtakes = false },
    { from = { 74, -31 }, speed = 9, count = 4, every = 5, overtakes = false },
  },
  ego = { start = { -110, -1.75, 0 }, speed = 9, cruise = 9, goal = { 106, -106 } },
}
