local bags = require "support.bags"
local ros = require "support.ros"
local test = require "support.test"

test.write(
  "ego.lua",
  'return pipeline { bag = source.bag { path = input() }, files = output.files { from = { "bag.ego" } } }'
)

-- The drive must have so many poses at 10 m/s over 0.1 s each. Gives the warnings.
local function drives(messages, count, ...)
  local run = test.exits(test.camber("run", "ego.lua", bags.mcap("drive.mcap", messages), "--out", "out", ...), 0)
  local rows = bags.columns("out/ego.csv", "t", "x", "speed")
  test.equal(#rows, count)
  for _, row in ipairs(rows) do
    test.near(row[3], 10, 1e-6)
    test.near(row[1] - rows[1][1], (row[2] - rows[1][2]) / 10, 2e-6)
  end
  return run.err:gsub("camber: bag: [^\n]*\n", ""), rows
end

test.case("poses that arrive in bursts, late or out of order hold at their stamps", function()
  local random = camber.random(1)
  test.equal(
    drives(
      bags.poses(60, function(message, i)
        message[1] = (i // 6 + 1) * 0.6 + i * 1e-5
      end),
      60
    ),
    ""
  )
  test.equal(
    drives(
      bags.poses(60, function(message)
        message[1] = message[1] + 0.4 * random()
      end),
      60
    ),
    ""
  )
  test.equal(
    drives(
      bags.poses(90, function(message, i)
        message[1] = math.max(message[1], i > 9 and 7 or 0)
      end),
      90
    ),
    ""
  )
end)

test.case("messages that were logged before /clock came do not stretch the drive", function()
  local messages = bags.poses(30, function(message, i)
    message[1] = i < 2 and -ros.EPOCH or message[1]
  end)
  test.equal(drives(messages, 21, "--until", "2"), "")
  messages[1][4].header.stamp, messages[2][4].header.stamp = {}, { nanosec = 100000000 }
  local egos = bags.play(bags.mcap("early.mcap", messages), "ego").ego
  test.equal(#egos, 30)
  test.near(egos[30].time - egos[1].time, 2.7, 0.01)
  test.near(egos[2].speed, 10, 1e-6)
end)

test.case("a simulator's stamps count from 0 and at their own pace", function()
  local said, rows = drives(
    bags.poses(300, function(message, i)
      message[1], message[4].header = i / 4, ros.header(i / 10 - ros.EPOCH, "map")
    end),
    300
  )
  test.equal({ said, rows[1][1] }, { "", 0 })
end)

test.case("stamps that are zero, stand still or jump give way to log time, with one warning", function()
  for fault, stamp in pairs {
    ["are zero"] = function()
      return -ros.EPOCH
    end,
    ["stand still"] = function()
      return 0.5
    end,
    ["jump"] = function(i)
      return i / 10 + (i >= 40 and -3 or i >= 20 and 3600 or 0)
    end,
  } do
    local said = drives(
      bags.poses(60, function(message, i)
        message[4].header = ros.header(stamp(i), "map")
      end),
      60
    )
    test.equal(
      said:match "^[^\n]*drive.mcap: (.*)",
      ("the stamps of /pose %s, so its log time stands in\n"):format(fault)
    )
  end
end)

test.case("a topic on another clock plays at its log time", function()
  local messages = bags.poses(30)
  for i = 0, 29 do
    table.insert(messages, { i / 10, "/imu", "sensor_msgs/Imu", { header = ros.header(i / 10 + 37) } })
  end
  test.exits(test.camber("run", "bag", bags.mcap("tai.mcap", messages)), 0, "the stamps of /imu run on another clock")
  local seen = bags.play("tai.mcap", "ego", "inertial")
  test.equal({ seen.inertial[30].time, seen.inertial[30].tick }, { seen.ego[30].time, 29 })
end)

test.case("a NaN pose, a zero quaternion and a message that is cut are skipped and counted", function()
  local said = drives(
    bags.poses(30, function(message, i)
      if i == 0 then message[4].pose.position.x = 0 / 0 end
      if i == 5 then message[4].pose.orientation = {} end
      if i == 9 then message[4] = ros.encode(message[3], message[4], "cdr"):sub(1, 30) end
    end),
    27
  )
  test.equal({ select(2, said:gsub("warning", "")), test.summary("out").metrics["bag.skipped"] }, { 1, 3 })
end)

test.case("a twist gives the speed, unless it is empty", function()
  local function odometry(twist)
    return bags.poses(20, function(message)
      message[3], message[4] =
        "nav_msgs/Odometry",
        { header = message[4].header, pose = { pose = message[4].pose }, twist = { twist = twist } }
    end)
  end
  test.equal(drives(odometry {}, 20), "")
  test.equal(bags.play(bags.mcap("twist.mcap", odometry { linear = { x = 9.5 } }), "ego").ego[1].speed, 9.5)
end)

test.case("a topic that nothing reads is not decoded", function()
  local messages = bags.poses(10)
  table.insert(messages, { 0.35, "/image", "sensor_msgs/Image", "\0\1\0\0broken" })
  test.equal(drives(messages, 10), "")
  test.write(
    "all.lua",
    'return pipeline { bag = source.mcap { path = input() }, files = output.files { from = { "bag" } } }'
  )
  test.equal(test.exits(test.camber("run", "all.lua", "drive.mcap", "--out", "out"), 0).err, "")
  test.equal(test.summary("out").ticks, 10)
  test.raises(function()
    bags.play({ path = "drive.mcap", topics = { picture = "/image" } }, "picture")
  end, "none of the 1 messages of /image is of use")
end)

test.case(
  "the images of a pair share a tick, however they were logged; one that is lost pairs with no other",
  function()
    local messages = {}
    for i = 0, 19 do
      for side, late in pairs { left = i % 2 * 0.3, right = i ~= 7 and 0.15 or nil } do
        local header, p =
          ros.header(i / 10 + (side == "left" and 0.002 or 0), side),
          { 50, 0, 0, side == "left" and 0 or -25, 0, 50, 0, 0, 0, 0, 1, 0 }
        local image = { header = header, width = 1, height = 1, step = 1, encoding = "mono8", data = { i } }
        table.insert(messages, { i / 10 + late, "/" .. side .. "/image_rect", "sensor_msgs/Image", image })
        table.insert(
          messages,
          { i / 10, "/" .. side .. "/camera_info", "sensor_msgs/CameraInfo", { header = header, p = p } }
        )
      end
    end
    local seen = bags.play(bags.mcap("pair.mcap", messages), "left", "right", "camera")
    test.equal({ #seen.left, #seen.right, #seen.camera, seen.camera[1].baseline }, { 20, 20, 20, 0.5 })
    for i, left in ipairs(seen.left) do
      test.equal(
        { left.tick, left.pixels[1], seen.right[i].pixels },
        { seen.right[i].tick, i - 1, i ~= 8 and left.pixels or {} }
      )
    end
  end
)
