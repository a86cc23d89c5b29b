-- Roadworks close the left lane, and its platoon must join the one on the right.
local WORKS = 600 -- m
local vehicles = {}
for lane = 1, 2 do
  local along, speed = 150 + 30 * math.random(), (40 + 10 * lane * math.random()) / 3.6
  for _ = 1, math.random(3, 5) do
    table.insert(vehicles, { lane = lane, along = along, speed = speed, cruise = speed + (#vehicles > 0 and 1 or 0),
      goal = WORKS + 20 })
    along = along - 7.5 - speed * (0.6 + 0.4 * math.random())
  end
end
table.insert(vehicles, { lane = 2, along = WORKS, role = "roadworks" })

return { duration = 120, lanes = { { { 0, 0 }, { 1000, 0 } }, { { 0, 3.5 }, { 1000, 3.5 } } }, vehicles = vehicles }
