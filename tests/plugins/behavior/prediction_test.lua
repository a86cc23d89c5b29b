local test = require "support.test"
local plugin = camber.plugin

local function predict(scene, predictor, seconds)
  scene.ego = { start = { 0, 500 } }
  local run <close> = camber
    .pipeline({
      sim = plugin("sim.world", { scene = scene }),
      map = plugin("sim.map", { from = { "sim" } }),
      objects = plugin("sim.objects", { from = { "sim" }, noise = 0, range = 1000 }),
      predict = plugin(predictor, { from = { "sim", "objects", "map" } }),
    })
    :start()
  run:advance(1)
  local futures = run:read("predict").items
  run:advance(1 + seconds)
  return futures, run:read("objects.objects").items[1].pose
end

local function miss(future, pose)
  local last = future.states[#future.states].pose
  return math.sqrt((last.x - pose.x) ^ 2 + (last.y - pose.y) ^ 2)
end

test.case("in a bend, following the lane is right and going straight is wrong by the bend", function()
  local ring = {}
  for i = 1, 12 do
    ring[i] = { 100 * math.cos(i * math.pi / 6), 100 * math.sin(i * math.pi / 6) }
  end
  local scene =
    { roads = { { points = ring, closed = true, oncoming = 0 } }, traffic = { { from = { 0, 100 }, speed = 10 } } }
  local futures, truth = predict(scene, "behavior.along_lanes", 6)
  test.between(miss(futures[1], truth), 0, 0.3)
  futures = predict(scene, "behavior.constant_velocity", 6)
  test.near(miss(futures[1], truth), math.sqrt((60 - 100 * math.sin(0.6)) ^ 2 + (100 - 100 * math.cos(0.6)) ^ 2), 0.4)
end)

test.case("a crossing gives three futures of a third each, and a pedestrian one", function()
  local futures = predict({
    roads = { { points = { { -80, 0 }, { 80, 0 } } }, { points = { { 0, -80 }, { 0, 80 } } } },
    junctions = { { at = { 0, 0 } } },
    traffic = { { from = { -30, -1.75 }, speed = 5 } },
    scripted = { { category = "pedestrian", path = { { 30, -1 }, { 60, -1 } } } },
  }, "behavior.along_lanes", 1)
  test.equal(#futures, 4)
  for i, future in ipairs(futures) do
    test.near(future.probability, i < 4 and 1 / 3 or 1, 1e-9)
  end
end)
