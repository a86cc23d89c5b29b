-- A pedestrian steps out from the kerb. The seed picks the ego's speed, and a distance that just allows a stop:
-- 0.2 s to react and 7 m/s² of braking, and up to 4 m more.
local speed = 6 + 8 * math.random()
local distance = 0.2 * speed + speed ^ 2 / (2 * 7) + 0.5 + 4 * math.random()
local kerb, x = 2.4, 50 + 3 * math.random()

return {
  duration = 30,
  roads = { { points = { { -10, 0 }, { 130, 0 } }, oncoming = 0 } },
  scripted = {
    {
      category = "pedestrian", path = { { x, -kerb }, { x, 6 } }, speed = 1.2 + 1.3 * math.random(),
      trigger = math.sqrt(distance ^ 2 + kerb ^ 2),
    },
  },
  ego = { start = { 0, 0, 0 }, speed = speed, cruise = speed, goal = { 70, 0 } },
}
