-- A slow truck ahead, and oncoming cars with a gap between them.
return {
  duration = 90,
  roads = { { points = { { -20, 0 }, { 520, 0 } } } },
  traffic = {
    { from = { 45, -1.75 }, category = "truck", speed = 4 + math.random() },
    { from = { 110 + 40 * math.random(), 1.75 }, speed = 11 },
    { from = { 510, 1.75 }, speed = 11 },
  },
  ego = { start = { 0, -1.75, 0 }, speed = 10, goal = { 330, -1.75 } },
}
