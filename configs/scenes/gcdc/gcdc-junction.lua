-- A car turns left out of a side road, as one comes from each way at about the same time. There are no signals.
local SPEED = 30 / 3.6

local turn = {}
for y = -150, -10, 10 do table.insert(turn, { 1.75, y }) end
for step = 0, 4 do
  table.insert(turn, { -6.25 + 8 * math.cos(step * math.pi / 8), -6.25 + 8 * math.sin(step * math.pi / 8) })
end
for x = -10, -250, -10 do table.insert(turn, { x, 1.75 }) end

local function arriving(lane)
  return { lane = lane, along = 45 + 15 * math.random(), speed = SPEED, goal = 190, gives_way = lane == 3 }
end

return {
  duration = 60,
  lanes = { { { -150, -1.75 }, { 250, -1.75 } }, { { 150, 1.75 }, { -250, 1.75 } }, turn },
  junction = { 0, 0 },
  vehicles = { arriving(1), arriving(3), arriving(2) },
}
