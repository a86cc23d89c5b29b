-- Against Foxglove's libraries, which are fetched into the build folder.
local ros = require "support.ros"
local test = require "support.test"

local here, packages = test.source .. "/tests/plugins/source/mcap", test.build .. "/npm"
local wanted = test.read(here .. "/package.json")
if not (camber.kind_of(packages .. "/node_modules") and test.read(packages .. "/package.json") == wanted) then
  test.write(packages .. "/package.json", wanted)
  local installed =
    test.shell(("cd %s && timeout 120 npm install --ignore-scripts --no-audit"):format(test.quote(packages)))
  if installed.status ~= 0 then return test.skip("Foxglove's libraries", "npm is missing, or could not install them") end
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
    :extend({
      recorder = camber.plugin("output.mcap", { from = "*", path = "demo.mcap" }),
    })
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
  local lines = seen.topics["/ros/lanes/lanes"].last.markers
  test.equal({ lines[2].type, lines[2].points[1].x }, { 4, run:view("lanes.lanes").items[1].points[1].x })
  test.equal(#seen.topics["/ros/plan/path"].last.poses, #run:view("plan.path").points)
  test.equal(#seen.topics["/ros/objects/objects"].last.markers, #run:view("objects.objects").items + 1)
  local map = seen.topics["/ros/road/road"].last
  local origin, side = map.info.origin.position, map.info.resolution
  test.between(
    map.data[1 + (ego.pose.y - origin.y) // side * map.info.width + (ego.pose.x - origin.x) // side],
    0,
    25
  )
end)

test.case("a third party's type records unaided", function()
  local sample =
    { value = 1.5, small = 7, flag = true, mood = 1, label = "é", triple = { 1, 2, 3 }, points = { { x = 4, y = 5 } } }
  camber
    .pipeline({
      clock = camber.plugin("test.counter", { ticks = 1 }),
      mine = camber.node {
        outputs = { sample = "test.sample/1", image = "camber.image/1" },
        step = function()
          return { sample = sample, image = { width = 1, height = 1, channels = 1, pixels = { 9 } } }
        end,
      },
      recorder = camber.plugin("output.mcap", { from = "*", path = "own.mcap", ports = "^mine" }),
    })
    :run()
  local topics = camber.json.decode(peer "read own.mcap").topics
  test.equal(camber.keys(topics), { "/camber/run/tick", "/mine/image", "/mine/sample", "/ros/mine/image" })
  test.equal(topics["/mine/sample"], { type = "test_msgs/msg/Sample", count = 1, last = sample })
  test.equal(topics["/ros/mine/image"].last.data[2], 0xd8)
end)

test.case("pictures, scans and clouds are recorded with their mounts, and read back as a bag", function()
  local to_vehicle = { 0, 0, 1, 1.5, -1, 0, 0, 0.25, 0, -1, 0, 2 }
  local given = {
    ego = { pose = { x = 7 } },
    left = { width = 1, height = 1, channels = 1, pixels = { 9 } },
    camera = { focal_x = 700, focal_y = 710, centre_x = 3, centre_y = 4, baseline = 0.5, to_vehicle = to_vehicle },
    scan = { mount = { x = 3, yaw = 3 }, angle_step = 0.5, max_range = 30, ranges = { 2, 0, 30 } },
    cloud = { to_vehicle = to_vehicle, values = { 1, 2, 3, 0.5 } },
  }
  given.right = given.left
  camber
    .pipeline({
      clock = camber.plugin("test.counter", { ticks = 1 }),
      car = camber.node {
        outputs = {
          ego = "ego",
          left = "image",
          right = "image",
          camera = "camera",
          scan = "scan",
          cloud = "point_cloud",
        },
        step = function()
          return given
        end,
      },
      recorder = camber.plugin("output.mcap", { from = { "car" }, path = "sensors.mcap" }),
    })
    :run()
  local topics = camber.json.decode(peer "read sensors.mcap").topics
  test.equal({ topics["/tf"].count, topics["/ros/car/right/camera_info"].last.p[4] }, { 4, -350 })
  test.equal(topics["/ros/car/left"].last.header, topics["/ros/car/left/camera_info"].last.header)
  local run <close> = camber.pipeline({ bag = camber.plugin("source.bag", { path = "sensors.mcap" }) }):start()
  run:advance()
  local camera, scan, cloud = run:read "bag.camera", run:read "bag.scan", run:read "bag.cloud"
  test.equal(
    { camera.baseline, run:read("bag.right").width, scan.ranges, cloud.values },
    { 0.5, 1, { 2, 0, 30 }, { 1, 2, 3, 0.5 } }
  )
  test.near(scan.mount.yaw, 3, 1e-12)
  for i, number in ipairs(to_vehicle) do
    test.near(math.abs(camera.to_vehicle[i] - number) + math.abs(cloud.to_vehicle[i] - number), 0, 1e-12)
  end
end)

local function play(path, topics)
  return camber.pipeline({ bag = camber.plugin("source.mcap", { path = path, topics = topics }) }):start()
end

for _, compression in ipairs { "zstd", "lz4", "none", "loose", "bare" } do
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

-- The first frames of a KITTI drive as a car would log them: the right pictures come 0.15 s late.
local function bag_of(drive, seconds)
  local run <close> = camber.pipeline({ drive = camber.plugin("source.kitti", { path = drive }) }):start()
  local messages = {}
  while run:step() and run:time() <= seconds do
    local time, ego, camera = run:time(), run:view "drive.ego", run:view "drive.camera"
    local twist = { linear = { x = ego.speed }, angular = { z = ego.yaw_rate } }
    local pose = { pose = ros.pose(ego.pose.x, ego.pose.y, ego.pose.yaw) }
    local odometry =
      { header = ros.header(time, "map"), child_frame_id = "base_link", pose = pose, twist = { twist = twist } }
    table.insert(messages, { time + 0.01, "/odom", "nav_msgs/msg/Odometry", odometry })
    for side, way in pairs { left = { 2, 0.03, 0 }, right = { 3, 0.15, camera.baseline } } do
      local header, picture = ros.header(time, "camera"), run:view "drive.left"
      local p = {
        camera.focal_x,
        0,
        camera.centre_x,
        -camera.focal_x * way[3],
        0,
        camera.focal_y,
        camera.centre_y,
        0,
        0,
        0,
        1,
        0,
      }
      local file = ("%s/image_0%d/data/%s"):format(
        drive,
        way[1],
        camber.list(drive .. "/image_02/data", picture.name)[1]
      )
      table.insert(
        messages,
        {
          time + way[2],
          "/" .. side .. "/image_rect/compressed",
          "sensor_msgs/msg/CompressedImage",
          { header = header, data = file },
        }
      )
      table.insert(
        messages,
        {
          time,
          "/" .. side .. "/camera_info",
          "sensor_msgs/msg/CameraInfo",
          { header = header, p = p, width = picture.width, height = picture.height },
        }
      )
    end
  end
  local m = run:read("drive.camera").to_vehicle
  local turn = { x = m[10] - m[7], y = m[3] - m[9], z = m[5] - m[2], w = 1 + m[1] + m[6] + m[11] }
  local mount =
    ros.transform(0, "base_link", "camera", { position = { x = m[4], y = m[8], z = m[12] }, orientation = turn })
  table.insert(messages, { 0, "/tf_static", "tf2_msgs/msg/TFMessage", { transforms = { mount } } })
  peer("pack drive.mcap " .. test.write("drive.json", camber.json.encode(messages)))
  return "drive.mcap"
end

test.data_case("a drive as a bag gives the disparities and the road of its folder", function(data)
  local drive, seconds =
    data .. "/kitti-raw/2011_09_26/2011_09_26_drive_0005_sync", tonumber(os.getenv "DRIVE_SECONDS" or 0.5)
  local own <close> = camber
    .load("kitti", { input = drive, without = { "map", "prior", "report" }, set = { ["drive.objects"] = false } })
    :start()
  local other <close> = camber.load("bag", { input = bag_of(drive, seconds), without = { "report" } }):start()
  while other:step() and own:step() do
    local first, second = own:view("stereo").raster.values, other:view("stereo").raster.values
    for i = 1, #first, 97 do
      test.equal(second[i], first[i])
    end
  end
  local cells, agreed, tiles = 0, 0, {}
  for _, tile in ipairs(other:read("road").grid.tiles) do
    tiles[tile.column .. " " .. tile.row] = tile.cells
  end
  for _, tile in ipairs(own:read("road").grid.tiles) do
    for i, cell in ipairs(tile.cells) do
      local same = tiles[tile.column .. " " .. tile.row][i]
      cells, agreed = cells + 1, agreed + (math.abs(cell - same) < 0.01 and 1 or 0)
    end
  end
  print(("%d of %d cells agree"):format(agreed, cells))
  test.between(agreed / cells, 0.98, 1)
end)
