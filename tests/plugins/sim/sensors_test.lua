local test = require "support.test"
local plugin = camber.plugin

local function start(scene, sensor, keys, seed)
  keys.from = { "sim" }
  scene.ego = scene.ego or { start = { 0, 0 } }
  return camber
    .pipeline({ sim = plugin("sim.world", { scene = scene }), sensor = plugin(sensor, keys) }, { seed = seed })
    :start()
end

local function first(scene, sensor, keys, port, seed)
  local run <close> = start(scene, sensor, keys, seed)
  run:step()
  return run:read(port or "sensor")
end

test.case("the lidar measures walls ahead and behind", function()
  local walls = { { { 10, -99 }, { 10, 99 } }, { { -5, -99 }, { -5, 99 } } }
  local scan = first({ obstacles = walls }, "sim.lidar", { noise = 0, mount = { 0, 0, 0 } })
  for i, range in ipairs(scan.ranges) do
    local cosine = math.cos(scan.first_angle + (i - 1) * scan.angle_step)
    test.near(range, math.min(30, (cosine > 0 and 10 or -5) / cosine), 1e-4)
  end
end)

test.case("the lidar's noise has its spread and follows the seed", function()
  local scene = { obstacles = { { { 10, -9 }, { 10, 9 } } } }
  local keys = { field_of_view = 0.01, rays = 2000, mount = { 0, 0, 0 } }
  local ranges, squares = first(scene, "sim.lidar", keys).ranges, 0
  for _, range in ipairs(ranges) do
    squares = squares + (range - 10) ^ 2
  end
  test.near(math.sqrt(squares / #ranges), 0.02, 0.001)
  test.equal(first(scene, "sim.lidar", keys).ranges, ranges)
  assert(first(scene, "sim.lidar", keys, nil, 2).ranges[1] ~= ranges[1])
end)

test.case("objects are hidden by range, fog, buildings and each other", function()
  local function seen(weather, occlusion)
    local ids, scene =
      {}, {
        weather = weather,
        buildings = { { at = { 0, 10 }, length = 20, width = 2 } },
        scripted = { { at = { 10, 0 } }, { at = { 20, 0 } }, { at = { 0, 20 } }, { at = { -50, 0 } }, { at = { 0, -90 } } },
      }
    for i, object in ipairs(first(scene, "sim.objects", { occlusion = occlusion }, "sensor.objects").items) do
      ids[i] = object.id
    end
    return ids
  end
  test.equal(seen("clear", false), { 1, 2, 3, 4 })
  test.equal(seen("clear", true), { 1, 4 })
  test.equal(seen("fog", true), { 1 })
end)

test.case("a delayed list tells of the past, and a share of it is misclassified", function()
  local scene = { duration = 50, scripted = { { path = { { 0, 5 }, { 70, 5 } }, speed = 1 } } }
  local run <close> = start(scene, "sim.objects", { delay = 0.3, position_noise = 0, misclassification = 0.2 })
  local wrong, frames = 0, 0
  run:step(6)
  test.equal(run:read "sensor.objects", nil)
  while run:step() do
    local object = run:read("sensor.objects").items[1]
    test.near(object.pose.x, run:time() - 0.3, 1e-6)
    wrong, frames = wrong + (object.category ~= "car" and 1 or 0), frames + 1
  end
  test.near(wrong / frames, 0.2, 0.04)
end)

test.case("objects keep their place relative to the ego when its measured pose is wrong", function()
  local scene = { ego = { start = { 0, 0 } }, scripted = { { at = { 10, 0 } } } }
  local run <close> = camber
    .pipeline({
      sim = plugin("sim.world", { scene = scene }),
      ego = camber.node {
        outputs = { ego = "ego" },
        step = function() return { ego = { pose = { x = 3, y = 4, yaw = math.pi / 2 } } } end,
      },
      sensor = plugin("sim.objects", { from = { "sim", "ego" }, noise = 0 }),
    })
    :start()
  run:step()
  local pose = run:read("sensor.objects").items[1].pose
  test.near(pose.x, 3, 1e-9)
  test.near(pose.y, 14, 1e-9)
  test.near(pose.yaw, math.pi / 2, 1e-9)
end)

test.case("GPS errors stay bounded, and odometry's grow", function()
  local function rms_error(sensor, seconds)
    local squares = 0
    for seed = 1, 40 do
      local run <close> = start({ ego = { start = { 0, 0 }, speed = 10 } }, sensor, {}, seed)
      run:advance(seconds)
      squares = squares + run:read("sensor").pose.y ^ 2
    end
    return math.sqrt(squares / 40)
  end
  test.near(rms_error("sim.gps", 20), 0.1, 0.03)
  test.near(rms_error("sim.odometry", 20), 2e-4 * 200 ^ 2 / 2, 1.3)
  test.between(rms_error("sim.odometry", 1), 0.005, 0.03)
end)

test.case("a map can be misplaced", function()
  local map = first({ roads = { { points = { { -9, 0 }, { 9, 0 } } } } }, "sim.map", { shift = { 0, 3.5 } })
  test.near(map.lanes.items[1].points[1].y, 1.75, 1e-9)
end)
