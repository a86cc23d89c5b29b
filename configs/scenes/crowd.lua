-- A square that people cross in all directions. The seed places them.
local people = {}
for i = 1, 24 do
  local x, side = 12 + 50 * math.random(), i % 2 == 0 and 1 or -1
  people[i] = {
    category = "pedestrian", speed = 0.8 + 0.8 * math.random(), depart = 14 * math.random(),
    path = { { x, 9 * side }, { x + 24 * (math.random() - 0.5), -9 * side } },
  }
end

return {
  areas = { { at = { 35, 0 }, length = 100, width = 16 } },
  scripted = people,
  ego = { start = { 0, 0, 0 }, route = { { 0, 0 }, { 80, 0 } }, cruise = 3, goal = { 70, 0 }, within = 3 },
}
