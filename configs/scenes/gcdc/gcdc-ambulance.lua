-- An ambulance must get through two full lanes. At their speed it would not be in time.
local vehicles = { { lane = 1, along = 20, speed = 15, cruise = 80 / 3.6, role = "ambulance", goal = 1000 } }
for lane = 1, 2 do
  local along, speed = 130 + 30 * math.random(), (45 + 10 * math.random()) / 3.6
  for _ = 1, math.random(3, 5) do
    table.insert(vehicles, { lane = lane, along = along, speed = speed })
    along = along + 7.5 + speed * (0.7 + math.random())
  end
end

return { duration = 55, lanes = { { { 0, 0 }, { 1200, 0 } }, { { 0, 3.5 }, { 1200, 3.5 } } }, vehicles = vehicles }
