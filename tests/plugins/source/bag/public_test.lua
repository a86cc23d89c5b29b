-- Real bags, against what the library `rosbags` reads in them.
local bags = require "support.bags"
local test = require "support.test"

test.data_case("counts and durations", function(data)
  for path, wanted in pairs {
    ["ros2/nav2_turtlebot.mcap"] = { 8197, 97.355, ["/odom"] = 2639, ["/tf"] = 5422, ["/tf_static"] = 1 },
    ["ros2/bag_ego_trajectory.db3"] = { 2130, 53.225 },
    ["ros2/tf_example"] = { 518, 51.685 },
    ["ros2/wbag"] = { 6074, 0, AAA = 804, BBB = 742, CCC = 742, DDD = 753, EEE = 804, FFF = 772, GGG = 731, HHH = 726 },
    ["ros2/cm_moving_obstacle"] = { 693, 11.501, ["/clock"] = 231, ["/local_costmap/costmap"] = 231 },
    ["ros2/test_bag_mcap"] = { 188, 18.7 },
    ["ros1/husky.bag"] = { 16806, 395.307, ["/fix"] = 989, ["/imu/data"] = 11865 },
    ["ros1/tilt_laser.bag"] = { 4093, 17.694, ["/scan"] = 178, ["/position_gps"] = 356, ["/tf"] = 711 },
    ["ros1/tf_example.bag"] = { 518, 51.685 },
  } do
    local found = camber.call("source.bag.inspect", { path = data .. "/formats/" .. path })
    test.equal(found.messages, wanted[1])
    test.near(found.seconds, wanted[2], 0.0005)
    for _, topic in ipairs(found.topics) do
      test.equal({ topic.name, topic.count, topic.problem }, { topic.name, wanted[topic.name] or topic.count, "" })
    end
  end
end)

test.data_case("the ego's poses, path and end, with no warning", function(data)
  for _, wanted in ipairs {
    { "ros2/nav2_turtlebot.mcap", 2639, 34.322, 0.210, 1.738, fastest = 0.5001, seconds = 96.696 },
    { "ros2/nav2_turtlebot.mcap", 135, 34.450, 7.189, 7.788, ego = "/amcl_pose" },
    { "ros2/bag_ego_trajectory.db3", 2130, 166.945, 1091.846, 1090.697 },
    { "ros2/tf_example", 517, 4.001, 0.441, -0.130 },
    { "ros1/tf_example.bag", 517, 4.001, 0.441, -0.130 },
    { "ros1/husky.bag", 3952, 358.797, -15.793, -19.673 },
  } do
    local run = test.camber(
      "run",
      "bag",
      data .. "/formats/" .. wanted[1],
      "--out",
      "out",
      "--set",
      "bag.ego=" .. (wanted.ego or "")
    )
    test.equal(test.exits(run, 0).err:find "warning", nil)
    local rows, length = bags.columns("out/ego.csv", "x", "y", "speed", "t"), 0
    for i = 2, #rows do
      length = length + math.sqrt((rows[i][1] - rows[i - 1][1]) ^ 2 + (rows[i][2] - rows[i - 1][2]) ^ 2)
      test.between(math.abs(rows[i][3]), 0, wanted.fastest or 5)
    end
    for i, found in ipairs { #rows, length, rows[#rows][1], rows[#rows][2] } do
      test.near(found, wanted[i + 1], 0.0006)
    end
    if wanted.seconds then test.near(rows[#rows][4] - rows[1][4], wanted.seconds, 0.0005) end
  end
end)

test.data_case("a real lidar's rays below its least range are unknown", function(data)
  local valid, unknown = 0, 0
  for _, scan in ipairs(bags.play(data .. "/formats/ros1/tilt_laser.bag", "scan").scan) do
    for _, range in ipairs(scan.ranges) do
      valid, unknown = valid + (range > 0 and range < scan.max_range and 1 or 0), unknown + (range == 0 and 1 or 0)
    end
  end
  test.equal({ valid, unknown }, { 119455, 72429 })
end)

test.data_case("every standard type decodes", function(data)
  local path, topics = data .. "/formats/ros2/test_bag_mcap", {}
  for i, topic in ipairs(camber.call("source.bag.inspect", { path = path }).topics) do
    topics["port" .. i] = topic.becomes == "" and not topic.type:find "TFMessage" and topic.name or nil
  end
  local _, metrics = bags.play({ path = path, topics = topics }, table.unpack(camber.keys(topics)))
  test.equal({ metrics["bag.played"], metrics["bag.skipped"] }, { 2 * #camber.keys(topics) + 2, 0 })
end)
