local dds, test = require "support.dds", require "support.test"
if dds.obstacle() then return test.skip("Fast DDS as a peer", dds.obstacle()) end
test.exits(test.shell(("c++ -std=c++17 %s/%s -o peer %s"):format(test.quote(test.source), dds.PEER, dds.LIBRARIES)), 0)

local INTERRUPTED = 1 -- the exit status

-- Runs Camber beside the peer. Returns its result, and the values of each message that the peer expected.
-- If the peer's last line is "interrupt", Camber then is.
local function beside(lines, ...)
  test.write("lines", lines)
  local script = "%s & ./peer <lines >heard || exit 99; " .. (lines:find "interrupt$" and "kill $!; " or "") .. "wait $!"
  local result, heard = test.shell(dds.enclosed(script:format(test.command("run", "--out", "out", ...)))), {}
  for line in test.read("heard"):gmatch " ([^\n]*)" do
    heard[#heard + 1] = {}
    for word in line:gmatch "%S+" do
      table.insert(heard[#heard], tonumber(word) or word)
    end
  end
  return result, heard
end

local function all_near(values, wanted)
  for i, value in ipairs(wanted) do
    if type(value) == "number" then test.near(values[i], value, 1e-5) else test.equal(values[i], value) end
  end
end

-- Steers by the ego's y, and speeds up by 1 m/s².
test.write("echo.lua", [[return extend("ros2-controller", {
  steer = node { from = { "ros.ego" }, inputs = { ego = "ego" }, outputs = { steering = "steering" },
    step = function(_, input) return { steering = { angle = input.ego.pose.y } } end },
  speed = node { from = { "ros.ego" }, inputs = { ego = "ego" }, outputs = { throttle = "throttle" },
    step = function() return { throttle = { acceleration = 1 } } end },
})]])

-- The sleeps let Camber learn of the peer's subscription, too: a command that is sent before then is lost.
test.case("a command answers its odometry, malformed messages are counted, and silence brings a stop", function()
  local result, heard = beside(dds.VEHICLE .. "subscribe /drive " .. dds.ACKERMANN .. "\n" .. [[
meet
sleep 3.5
send /odom 100 0 map base_link 1 0.25 0 0 0 0 1 4
expect /drive
cut /odom 100 50000000 map base_link 2 0.5 0 0 0 0 1 4
send /odom 100 70000000 map base_link 2 0.5 0 0 0 0 0 4
send /odom 100 100000000 map base_link 3 -0.125 0 0 0 0 1 5
expect /drive
expect /drive
interrupt]], "echo.lua", "--set", "send.timeout=1")
  test.exits(result, INTERRUPTED, "ROS domain 0: a message of /odom", "does not fit its type")
  all_near(heard[1], { 100, 0, "base_link", 0.25, 0, 4.5, 1, 0 })
  all_near({ heard[2][1] + heard[2][2] / 1e9, table.unpack(heard[2], 4) }, { 100.1, -0.125, 0, 5.5, 1, 0 })
  all_near({ table.unpack(heard[3], 4) }, { -0.125, 0, 0, 0, 0 })
  local metrics = test.summary("out").metrics
  test.equal({ metrics["ros.skipped"], metrics["send.stops"] }, { 2, 1 })
end)

test.case("a twist turns as the steering would, and the end of the run brings a stop", function()
  local result, heard = beside(dds.VEHICLE .. "subscribe /drive " .. dds.TWIST .. "\n" .. [[
meet
sleep 3.5
send /odom 100 0 map base_link 1 0.25 0 0 0 0 1 4
expect /drive
expect /drive]], "echo.lua", "--set", "send.command_type=twist", "--set", "send.timeout=100", "--set", "ros.patience=7")
  test.exits(result, 0, "nothing has come for 7 s")
  all_near(heard[1], { 4.5, 0, 0, 0, 0, 4.5 * math.tan(0.25) / 1.686 })
  all_near(heard[2], { 0, 0, 0, 0, 0, 0 })
end)

test.case("the peer's sensors arrive whole, mounted by its transforms", function()
  test.write("sensors.lua", [[return pipeline {
    ros = source.ros2 { ego = "/odom", scan = "/scan", left = "/eye/image_rect", cloud = "/points", fix = "/fix",
      inertial = "/imu", topics = { mode = { topic = "/mode", type = "own_msgs/Mode", definition = "int32 gear" } } },
    seen = node { from = { "ros" },
      inputs = { scan = "scan", left = "image", camera = "camera", cloud = "point_cloud", fix = "fix", inertial = "inertial" },
      step = function(self, input)
        for name, value in pairs { range = input.scan.ranges[2], mount = input.scan.mount.x, focal = input.camera.focal_x,
          width = input.left.width, pixel = input.left.pixels[1242 * 375 * 3], points = #input.cloud.values // 4,
          latitude = math.deg(input.fix.latitude) } do self:metric(name, value) end
      end },
    mode = node { from = { "ros.mode" }, inputs = { modes = "any" },
      step = function(self, input) self:metric("gear", input.modes[1].message.gear) end },
  }]])
  local result = beside(([[
publish /odom %s
publish /tf_static %s latched
publish /scan %s
publish /eye/image_rect sensor_msgs/Image iIsIIsbIB
publish /eye/camera_info sensor_msgs/CameraInfo iIsIIs[d]30d6Ib
publish /points sensor_msgs/PointCloud2 iIsII[sIbI]bIIBb
publish /fix sensor_msgs/NavSatFix iIsbH3d9zb
publish /imu sensor_msgs/Imu iIs4d9z3d9z3d9z
publish /mode own_msgs/Mode i
send /tf_static 2  0 0 base_link laser 1.5 0 0 0 0 0 1  0 0 base_link eye 1 0 1.6 -0.5 0.5 -0.5 0.5
meet
send /odom 100 0 map base_link 1 0 0 0 0 0 1 4
send /eye/camera_info 100 0 eye 375 1242 plumb_bob 0  700 0 62 0 700 18 0 0 1  1 0 0 0 1 0 0 0 1  700 0 62 0 0 700 18 0 0 0 1
send /eye/image_rect 100 0 eye 375 1242 rgb8 0 3726 1397250
send /scan 100 0 laser -1 1 1 0 0 0.1 30 3 5 6.5 7
send /points 100 0 laser 1 5 3  x 0 2 1  y 1 2 1  z 2 2 1  0 3 15 15 1
send /fix 100 0 base_link 0 1 49 8.4 110
send /imu 100 0 base_link 0 0 0 1 0 0 0.1 0 0 9.8
send /mode 3
sleep 1
interrupt]]):format(dds.ODOMETRY, dds.TF, dds.SCAN), "sensors.lua")
  test.exits(result, INTERRUPTED, "writing the outputs")
  local metrics = test.summary("out").metrics
  local sent = { range = 6.5, mount = 1.5, focal = 700, width = 1242, pixel = 1397249 % 251, points = 5, latitude = 49 }
  for name, value in pairs(sent) do
    test.near(metrics["seen." .. name], value, 1e-9)
  end
  test.equal({ metrics["mode.gear"], metrics["ros.skipped"] }, { 3, 0 })
end)

test.case("a bag's config goes live, and the two pictures of a pair are written together", function()
  test.write("pair.lua", [[return extend("bag", { seen = node { from = { "bag" }, inputs = { left = "image", right = "image" },
    step = function(self, input) self:metric("widths", input.left.width + input.right.width) end } })]])
  local live = { "--use", "bag=source.ros2", "--set", "bag.left=/left", "--set", "bag.right=/right" }
  local result = beside([[
publish /left sensor_msgs/Image iIsIIsbIB
publish /right sensor_msgs/Image iIsIIsbIB
publish /camera_info sensor_msgs/CameraInfo iIsIIs[d]30d6Ib
meet
send /camera_info 100 0 eye 8 16 plumb_bob 0  70 0 8 0 70 4 0 0 1  1 0 0 0 1 0 0 0 1  70 0 8 0 0 70 4 0 0 0 1
send /left 100 0 eye 8 16 mono8 0 16 128
send /right 100 0 eye 8 16 mono8 0 16 128
sleep 0.5
interrupt]], "pair.lua", ".", table.unpack(live))
  test.exits(result, INTERRUPTED, "writing the outputs")
  test.equal(test.summary("out").metrics["seen.widths"], 32)
end)

test.case("the peer reads a simulated vehicle's odometry, route, transforms and clock, and drives it", function()
  test.write("straight.csv", "x,y\n10,20\n10,70\n10,120\n")
  local result, heard = beside(([[
subscribe /route %s latched
subscribe /tf %s
subscribe /clock %s
subscribe /odom %s
publish /drive %s
meet
expect /route
expect /clock
expect /tf
expect /odom
send /drive 0 0 base_link 0 0 3 1 0
expect /clock
expect /odom
send /drive 0 50000000 base_link 0 0 3 1 0
expect /odom
send /drive 0 100000000 base_link 0 0 3 1 0]]):format(dds.PATH, dds.TF, dds.CLOCK, dds.ODOMETRY, dds.ACKERMANN),
    "ros2-vehicle", "straight.csv", "--set", "ros.timeout=10", "--until", "0.1")
  test.exits(result, 0)
  local north = math.sqrt(0.5)
  all_near({ table.unpack(heard[1], 7) }, { "map", 10, 20, 0, 0, 0, north, north })
  all_near(heard[3], { 1, 0, 0, "map", "base_link", 10, 20, 0, 0, 0, north, north })
  all_near(heard[4], { 0, 0, "map", "base_link", 10, 20, 0, 0, 0, north, north, 0 })
  test.equal(heard[5], { 0, 50000000 })
  test.near(heard[7][12] - heard[6][12], 1 * 0.05, 1e-6)
end)

test.case("a publisher of another type is refused", function()
  local result = beside("publish /odom std_msgs/String s\nsleep 1.5", "ros2-controller")
  test.exits(result, 2, "/odom is published as std_msgs/String, which cannot be the ego")
end)

test.case("a subscriber of another type and a route in reverse are warned of", function()
  local result = beside(dds.VEHICLE .. [[
meet
subscribe /drive geometry_msgs/Twist 6d
send /odom 100 0 map base_link 1 0 0 0 0 0 1 4
sleep 0.3
send /route 0 0 map 2  0 0 map 0 0 0 0 0 1 0  0 0 map 5 0 0 0 0 1 0
sleep 0.5
interrupt]], "ros2-controller")
  test.contains(result.err, "a subscriber of /drive wants geometry_msgs/Twist", "it goes backwards from its pose 1")
end)
