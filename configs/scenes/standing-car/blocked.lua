-- A car stands in a lane between walls, with no room to pass. The seed picks its place and the ego's speed.
local x, y, wall = 45 + 15 * math.random(), 0.6 * (math.random() - 0.5), 2.2 + 0.3 * math.random()

return {
  duration = 16,
  roads = { { points = { { -10, 0 }, { 150, 0 } }, oncoming = 0, width = 2 * wall } },
  obstacles = { { { -10, wall }, { 150, wall } }, { { -10, -wall }, { 150, -wall } } },
  scripted = { { at = { x, y, 0 } } },
  ego = { start = { 0, 0, 0 }, speed = 5 + 7 * math.random() },
}
