-- Against Foxglove's libraries, which are fetched into the build folder.
local test = require "support.test"

local here, packages = test.source .. "/tests/plugins/source/mcap", test.build .. "/npm"
local wanted = test.read(here .. "/package.json")
if not (camber.kind_of(packages .. "/node_modules") and test.read(packages .. "/package.json") == wanted) then
  test.write(packages .. "/package.json", wanted)
  local installed =
    test.shell(("cd %s && timeout 120 npm install --ignore-scripts --no-audit"):format(test.quote(packages)))
  if installed.status ~= 0 then return test.skip("Foxglove's libraries", "npm could not install them") end
end

local function peer(arguments)
  local command = ("NODE_PATH=%s/node_modules node %s/peer.cjs %s"):format(
    test.quote(packages),
    test.quote(here),
    arguments
  )
  return test.exits(test.shell(command), 0).out
end

test.case("Foxglove reads the demo's recording, and its standard messages are ROS's", function()
  local run <close> = camber
    .load("demo", { without = { "report" } })
    :extend {
      recorder = camber.plugin("output.mcap", { from = "*", path = "demo.mcap" }),
    }
    :start()
  run:advance(1)
  run:finish()
  local seen, ego = camber.json.decode(peer "read demo.mcap"), run:read "ego"
  test.equal(
    { seen.profile, seen.metadata.format, camber.json.decode(seen.metadata.config).config },
    { "ros2", "1", "demo" }
  )
  test.equal(seen.topics["/ego/ego"], { type = "camber_msgs/msg/Ego", count = 21, last = ego })
  test.equal(seen.topics["/ros/ego/ego"].last.pose.pose.position.x, ego.pose.x)
  test.equal(seen.topics["/tf"].last.transforms[1].child_frame_id, "base_link")
  test.equal(#seen.topics["/ros/plan/path"].last.poses, #run:view("plan.path").points)
  test.equal(#seen.topics["/ros/objects/objects"].last.markers, #run:view("objects.objects").items + 1)
  local map = seen.topics["/ros/road/road"].last
  local origin, side = map.info.origin.position, map.info.resolution
  test.between(map.data[1 + (ego.pose.y - origin.y) // side * map.info.width + (ego.pose.x - origin.x) // side], 0, 25)
end)

test.case("a third party's type records unaided", function()
  local sample =
    { value = 1.5, small = 7, flag = true, mood = 1, label = "é", triple = { 1, 2, 3 }, points = { { x = 4, y = 5 } } }
  camber
    .pipeline {
      clock = camber.plugin("test.counter", { ticks = 1 }),
      mine = camber.node {
        outputs = { sample = "test.sample/1", image = "camber.image/1" },
        step = function()
          return { sample = sample, image = { width = 1, height = 1, channels = 1, pixels = { 9 } } }
        end,
      },
      recorder = camber.plugin("output.mcap", { from = "*", path = "own.mcap", ports = "^mine" }),
    }
    :run()
  local topics = camber.json.decode(peer "read own.mcap").topics
  test.equal(camber.keys(topics), { "/camber/run/tick", "/mine/image", "/mine/sample", "/ros/mine/image" })
  test.equal(topics["/mine/sample"], { type = "test_msgs/msg/Sample", count = 1, last = sample })
  test.equal(topics["/ros/mine/image"].last.data[2], 0xd8)
end)

local function play(path, topics)
  return camber.pipeline { bag = camber.plugin("source.mcap", { path = path, topics = topics }) }:start()
end

for _, compression in ipairs { "zstd", "lz4", "none", "loose" } do
  test.case("a bag plays in order of time: " .. compression, function()
    peer("write bag.mcap " .. compression)
    local run <close> = play "bag.mcap"
    run:advance()
    test.equal({ run:ticks(), run:time() }, { 5, 1700000000.5 })
    local ego, posed, fix = run:read "bag.odom", run:read "bag.pose", run:read "bag.gps_fix"
    test.equal({ ego.pose.x, ego.speed, ego.yaw_rate, posed.speed, fix.deviation }, { 8, 20, 0.5, 16, 2 })
    test.near(ego.pose.yaw, 0.2, 1e-12)
    test.near(fix.latitude, math.pi / 4, 1e-12)
    test.equal(run:read("bag.scan").ranges, { 1.5, 30, 0 })
    test.equal({ run:read("bag.raw").pixels, run:read("bag.packed").pixels }, { { 1, 2, 3, 4, 5, 6 }, { 10, 20, 30 } })
    local camera, cells = run:read "bag.info", run:view("bag.map").grid.tiles[1].cells
    test.equal({ camera.focal_y, camera.centre_x, camera.baseline, camera.to_vehicle[12] }, { 710, 600, 0.5, 1.65 })
    test.equal({ cells[1], cells[2], cells[3], cells[4] }, { 0.5, 1, 0.25, 0.5 })
  end)
end

test.case("a bag with no summary plays; a missing topic is named, and any type is read", function()
  peer "write bag.mcap zstd"
  local bytes = test.read "bag.mcap"
  local run <close> = play(test.write("cut.mcap", bytes:sub(1, #bytes // 2)), { ego = "/odom" })
  run:advance()
  test.equal(run:read("bag").pose.x, 8)
  test.raises(function()
    play("bag.mcap", { ego = "/odometry" })
  end, "bag.mcap: it has no topic /odometry; it has /odom, /pose")
  local talk <close> = play("bag.mcap", { text = "/chatter" })
  talk:advance()
  test.equal(talk:read "bag.text", { data = "hello" })
end)
