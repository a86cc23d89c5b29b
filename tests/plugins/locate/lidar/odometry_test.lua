local test = require "support.test"

-- A street with a bend. Its houses stand askew, at uneven distances.
local function street(changes)
  local scene = {
    duration = 60,
    roads = { { name = "main", points = { { -40, 0 }, { 40, 0 }, { 70, 12 }, { 100, 40 }, { 150, 90 } }, lanes = 2 } },
    buildings = {},
    ego = { start = { 0, -1.75, 0 }, speed = 12, goal = { 141, 79 } },
  }
  for i = -2, 7 do
    local x = 19 * i
    local y = math.max(0, x - 55) * 0.85
    table.insert(scene.buildings, { at = { x, y + 24 + i % 3, 0.3 * i }, length = 11, width = 9 })
    table.insert(scene.buildings, { at = { x + 7, y - 21 - i % 2, -0.2 * i }, length = 9, width = 10 })
  end
  for key, value in pairs(changes or {}) do
    scene[key] = value
  end
  return scene
end

-- Returns the error of the last pose in metres and radians, the way driven, and the metrics.
local function drive(scene, seconds, lidar, icp, steered)
  local plugin, previous = camber.plugin, camber.previous
  lidar.from, lidar.columns, icp.from = { "sim" }, lidar.columns or 900, { "lidar" }
  local run <close> = camber.pipeline({
    sim = plugin("sim.world", { scene = scene, strict = false, from = { steered and previous "steer" or nil } }),
    gps = plugin("sim.gps", { from = { "sim" }, noise = 0 }),
    steer = plugin("control.stanley", { from = { "sim", "gps" } }),
    lidar = plugin("sim.ring_lidar", lidar),
    ego = plugin("locate.lidar", icp),
  }):start()
  run:advance(0.1)
  local first = run:read("sim.ego").ego.pose
  run:advance(seconds)
  local truth, found = run:read("sim.ego").ego, run:read "ego"
  test.near(found.time, truth.time, 1e-6)
  local dx, dy, cos, sin = truth.pose.x - first.x, truth.pose.y - first.y, math.cos(first.yaw), math.sin(first.yaw)
  local miss = math.sqrt((cos * dx + sin * dy - found.pose.x) ^ 2 + (cos * dy - sin * dx - found.pose.y) ^ 2)
  return miss, math.abs(truth.pose.yaw - first.yaw - found.pose.yaw), run:finish().metrics
end

test.plain_case("from a start at 12 m/s and round a bend, it drifts by under 0.3 %", function()
  local miss, turn, metrics = drive(street(), 8, {}, {}, true)
  test.between(miss, 0, 0.003 * 90)
  test.between(math.deg(turn), 0, 0.3)
  test.equal(metrics["ego.undetermined"], 0)
  test.between(drive(street(), 8, {}, { deskew = false }, true), miss, math.huge)
end)

test.case("a quarter of the rings will do", function()
  test.between(drive(street(), 3, { rings = 16 }, {}), 0, 0.003 * 34)
end)

test.plain_case("a lorry alongside does not drag it along", function()
  local lorry = { category = "truck", path = { { 2, -5.25 }, { 60, -5.25 } }, speed = 12 }
  test.between(drive(street { scripted = { lorry } }, 3, {}, {}), 0, 0.003 * 34)
end)

test.plain_case("standing still, it stands still", function()
  test.between(drive(street { ego = { start = { 0, -1.75, 0 }, goal = { 141, 79 } } }, 2, {}, {}), 0, 0.01)
end)

test.case("between two endless walls it says that the motion is undetermined", function()
  local walls = { { at = { 0, 12 }, length = 500, width = 4 }, { at = { 0, -12 }, length = 500, width = 4 } }
  local _, turn, metrics = drive(street { buildings = walls }, 1, { curb = 0 }, {})
  test.equal(metrics["ego.undetermined"], 9)
  test.between(turn, 0, 0.002)
end)
