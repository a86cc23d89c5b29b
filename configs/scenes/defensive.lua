-- An oncoming car passes a row of parked vans, far into the ego's lane, and heeds nobody.
local row = 75 + 10 * math.random()
local swerve, users = {}, {}
for x = 150, -10, -5 do
  table.insert(swerve, { x, 2 - 2.6 * math.exp(-((x - row) / 35) ^ 4) })
end
for i = -2, 2 do
  table.insert(users, { at = { row + 7 * i, 2.7, math.pi }, length = 5.5, width = 2 })
end
table.insert(users, { path = swerve, speed = 8 })

return {
  duration = 40,
  roads = { { points = { { -20, 0 }, { 200, 0 } }, width = 4 } },
  scripted = users,
  ego = { start = { 0, -2, 0 }, speed = 8, cruise = 9, goal = { 150, -2 } },
}
