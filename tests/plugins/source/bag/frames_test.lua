local bags = require "support.bags"
local ros = require "support.ros"
local test = require "support.test"

local function tf(seconds, ...)
  return { seconds, "/tf", "tf2_msgs/TFMessage", { transforms = { ros.transform(seconds, ...) } } }
end

local function static(...)
  return { 0, "/tf_static", "tf2_msgs/TFMessage", { transforms = { ros.transform(-ros.EPOCH, ...) } } }
end

local function odometry(seconds, pose, child, twist)
  local fields =
    { header = ros.header(seconds, "odom"), child_frame_id = child, pose = { pose = pose }, twist = { twist = twist } }
  return { seconds, "/odom", "nav_msgs/Odometry", fields }
end

local function box(seconds, frame, x, y, id)
  local detection = {
    results = {
      { hypothesis = { class_id = "cone", score = 0.1 } },
      { hypothesis = { class_id = "Car", score = 0.9 } },
    },
    bbox = { center = ros.pose(x, y), size = { x = 4, y = 2 } },
    id = id,
  }
  return {
    seconds,
    "/boxes",
    "vision_msgs/Detection3DArray",
    { header = ros.header(seconds, frame), detections = { detection } },
  }
end

local function near_pose(pose, x, y, yaw)
  test.near(math.abs(pose.x - x) + math.abs(pose.y - y) + math.abs(pose.yaw - yaw), 0, 1e-6)
end

test.case("the ego may come from /tf, and lie in any frame of the tree", function()
  local messages =
    { static("base_footprint", "/base_link", ros.pose(1, 0, 0, 0.3)), tf(0, "map", "odom", ros.pose(100, 0, 0)) }
  for i = 0, 10 do
    table.insert(messages, tf(i / 10, "/odom", "base_footprint", ros.pose(i, 0)))
  end
  table.insert(messages, tf(1, "map", "odom", ros.pose(110, 0, math.pi / 2)))
  local egos = bags.play(bags.ros1("tf.bag", messages), "ego").ego
  test.equal(#egos, 11)
  near_pose(egos[11].pose, 10, 0, 0)
  local ego = bags.play({ path = "tf.bag", frame = "map", vehicle_frame = "base_link" }, "ego").ego[3]
  near_pose(ego.pose, 102 + 3 * math.cos(math.pi / 10), 3 * math.sin(math.pi / 10), math.pi / 10)
  test.near(ego.speed, 10, 1e-6)
end)

test.case("a sensor's odometry is moved to the vehicle, twist and all", function()
  local twist = { linear = { x = 1, y = -5 }, angular = { z = 0.5 } }
  local messages =
    { static("base_link", "imu", ros.pose(2, 0, math.pi / 2)), odometry(0, ros.pose(2, 0, math.pi / 2), "imu", twist) }
  local ego = bags.play(bags.mcap("imu.mcap", messages), "ego").ego[1]
  near_pose(ego.pose, 0, 0, 0)
  test.near(ego.speed, 5, 1e-9)
end)

test.case("the likeliest topic is the ego, and the choice is told", function()
  local messages = bags.poses(5)
  table.insert(messages, odometry(0, ros.pose(7, 0)))
  test.exits(
    test.camber("run", "bag", bags.mcap("two.mcap", messages)),
    0,
    "the ego is /odom; --set bag.ego=TOPIC chooses another of /pose"
  )
  test.equal(#bags.play({ path = "two.mcap", ego = "pose" }, "ego").ego, 5)
end)

test.case("a goal and odometry with no pose are no ego; transforms are, even if they start late", function()
  local messages = { tf(0, "base_link", "wheel", ros.pose(0, 0)), tf(5, "base_link", "wheel", ros.pose(0, 0)) }
  table.insert(messages, tf(9, "odom", "base_link", ros.pose(4, 0)))
  test.equal(bags.play(bags.mcap("late.mcap", messages), "ego").ego[1].pose.x, 4)
  table.insert(messages, tf(1, "odom", "base_link", ros.pose(3, 0)))
  table.insert(messages, odometry(0, {}))
  table.insert(messages, { 0, "/goal_pose", "geometry_msgs/PoseStamped", { pose = ros.pose(7, 0) } })
  test.equal(bags.play(bags.mcap("late.mcap", messages), "ego").ego[1].pose.x, 3)
end)

test.case("boxes in a sensor's frame reach the world by the ego's pose at their stamp, and get a speed", function()
  local messages = { static("base_link", "lidar", ros.pose(1, 0)) }
  for i = 0, 20 do
    table.insert(messages, odometry(i / 10, ros.pose(0, i, math.pi / 2), "base_link"))
    table.insert(messages, box(i / 10 - 0.05, "lidar", 20 + i / 5, 3))
  end
  table.remove(messages, 3)
  local seen = bags.play(bags.mcap("boxes.mcap", messages), "objects").objects
  local last = seen[20].items[1]
  near_pose(last.pose, -3, 19.5 + 1 + 24, math.pi / 2)
  test.equal({ last.id, last.category, last.length }, { seen[1].items[1].id, "car", 4 })
  test.near(last.speed, 12, 1e-6)
end)

test.case("a frame that no transform reaches, and a cycle, are named", function()
  local messages =
    { odometry(0, ros.pose(0, 0), "base_link"), static("base_link", "imu", ros.pose(0, 0)), box(0, "radar", 1, 1) }
  table.insert(messages, { 0, "/scan", "sensor_msgs/LaserScan", { header = ros.header(0, "laser"), range_max = 9 } })
  test.exits(
    test.camber("run", "bag", bags.mcap("apart.mcap", messages)),
    0,
    "/boxes is left out: no transform reaches the frame 'radar' from 'odom'",
    "/scan is mounted by the parameters: no transform reaches the frame 'laser' from 'base_link'"
  )
  test.exits(test.camber("run", "bag", "apart.mcap", "--set", "bag.objects=/boxes"), 2, "/boxes cannot be placed")
  test.exits(
    test.camber("run", "bag", "apart.mcap", "--set", "bag.frame=map"),
    2,
    "reaches the frame 'odom' from 'map'"
  )
  table.insert(messages, static("imu", "base_link", ros.pose(0, 0)))
  test.exits(
    test.camber("run", "bag", bags.mcap("round.mcap", messages)),
    0,
    "the frames form a cycle: imu -> base_link -> imu"
  )
end)

test.case("the world's place on the earth is fitted from fixes and poses", function()
  -- The world is turned by 30 degrees and its origin is at 48 N, 11 E; the antenna is 2 m ahead. WGS 84's radii there:
  local NORTH_RADIUS, EAST_RADIUS, TURN = 6370736.2, 6389960.0 * math.cos(math.rad(48)), math.rad(30)
  local messages = { static("base_link", "gps", ros.pose(2, 0)) }
  for i = 0, 40 do
    local along = 52.5 + i
    local fix = {
      header = ros.header(i / 10 + 0.05, "gps"),
      latitude = 48 + math.deg(along * math.sin(TURN) / NORTH_RADIUS),
      longitude = 11 + math.deg(along * math.cos(TURN) / EAST_RADIUS),
      status = { status = i == 20 and -1 or 0 },
    }
    table.insert(messages, odometry(i / 10, ros.pose(50 + i, 0), "base_link"))
    table.insert(messages, { i / 10 + 0.05, "/fix", "sensor_msgs/NavSatFix", fix })
  end
  local seen, metrics = bags.play(bags.mcap("earth.mcap", messages), "origin", "projection")
  local origin = seen.origin[#seen.origin]
  test.near((origin.latitude - math.rad(48)) * NORTH_RADIUS, 0, 0.005)
  test.near((origin.longitude - math.rad(11)) * EAST_RADIUS, 0, 0.005)
  test.near(seen.projection[#seen.projection].anchor.yaw, -TURN, 1e-4)
  test.between(metrics["bag.fix_error"], 0, 0.005)
  local ego = bags.play({ path = "earth.mcap", ego = "/fix" }, "ego").ego[40]
  test.near(
    math.abs(ego.pose.x - 40 * math.cos(TURN)) + math.abs(ego.pose.yaw - TURN) + math.abs(ego.speed - 10),
    0,
    0.005
  )
end)

test.case("sensors are mounted by the tree: above the footprint, turned, or upside down", function()
  local optical = { position = { x = 1.5, z = 1.2 }, orientation = { x = -0.5, y = 0.5, z = -0.5, w = 0.5 } }
  local seen = bags.play(
    bags.mcap("mounts.mcap", {
      static("base_footprint", "base_link", ros.pose(0, 0, 0, 0.3)),
      static("base_link", "eye", optical),
      static("base_link", "laser", { position = { x = 3 }, orientation = { x = 1 } }),
      static("base_link", "imu", ros.pose(0, 0, math.pi / 2)),
      {
        0,
        "/eye/image",
        "sensor_msgs/Image",
        { header = ros.header(0, "eye"), width = 1, height = 1, step = 1, encoding = "mono8", data = "a" },
      },
      {
        0,
        "/eye/camera_info",
        "sensor_msgs/CameraInfo",
        { header = ros.header(0, "eye"), k = { 9, 0, 0, 0, 9, 0, 0, 0, 1 } },
      },
      { 0, "/imu", "sensor_msgs/Imu", { header = ros.header(0, "imu"), linear_acceleration = { x = 2 } } },
      {
        0,
        "/scan",
        "sensor_msgs/LaserScan",
        { header = ros.header(0, "laser"), angle_increment = 0.5, range_max = 9, ranges = { 1, 2, 3 } },
      },
    }),
    "camera",
    "scan",
    "inertial"
  )
  for i, wanted in ipairs { 0, 0, 1, 1.5, -1, 0, 0, 0, 0, -1, 0, 1.5 } do
    test.near(seen.camera[1].to_vehicle[i], wanted, 1e-12)
  end
  test.equal({ seen.scan[1].mount.x, seen.scan[1].first_angle, seen.scan[1].ranges }, { 3, -1, { 3, 2, 1 } })
  test.near(seen.inertial[1].acceleration[2], 2, 1e-12)
end)
