-- A car stands in one lane of a street between walls. The seed picks its place, the free side and the ego's speed.
local x, y, side = 45 + 15 * math.random(), 0.6 * (math.random() - 0.5), math.random() < 0.5 and 1 or -1
local near, far = -side * (2.2 + 0.3 * math.random()), side * (5.7 + 0.6 * math.random())

return {
  duration = 30,
  roads = { { points = { { -10, (near + far) / 2 }, { 150, (near + far) / 2 } }, oncoming = 0, width = math.abs(far - near) } },
  obstacles = { { { -10, near }, { 150, near } }, { { -10, far }, { 150, far } } },
  scripted = { { at = { x, y, 0 } } },
  ego = { start = { 0, 0, 0 }, speed = 5 + 7 * math.random(), goal = { x + 45, 0 } },
}
