local bags = require "support.bags"
local ros = require "support.ros"
local test = require "support.test"

-- One message through the standard definitions, as from a bag that has none.
local function converted(type, fields, port, ...)
  fields.header = ros.header(0, "map")
  local path = bags.mcap("one.mcap", { { 0, "/sensor/data", type, fields }, ... }, { bare = true })
  return bags.play(path, port)[port][1]
end

test.case("a ray that tells nothing is no free space", function()
  local ranges = { 5, 0 / 0, 0, 0.25, -math.huge, math.huge, 31 }
  local scan = converted("sensor_msgs/LaserScan", { range_min = 0.5, range_max = 30, ranges = ranges }, "scan")
  test.equal(scan.ranges, { 5, 0, 0, 0, 0.5, 30, 30 })
end)

test.case("clouds have any fields, in any order, type and byte order", function()
  local function cloud(fields, format, ...)
    local described, offset, KINDS = {}, 0, { B = 2, h = 3, H = 4, I = 6, f = 7, d = 8 }
    for i, name in ipairs(fields) do
      described[i] = { name = name, offset = offset, datatype = KINDS[format:sub(i + 1, i + 1)], count = 1 }
      offset = offset + format:sub(i + 1, i + 1):packsize()
    end
    local rows = {}
    for i, point in ipairs { ... } do
      rows[i] = format:pack(table.unpack(point)) .. "padding"
    end
    return converted("sensor_msgs/PointCloud2", {
      fields = described,
      width = 1,
      height = #rows,
      point_step = offset,
      row_step = offset + 7,
      data = table.concat(rows),
      is_bigendian = format:find ">" and 1 or 0,
    }, "cloud")
  end
  local seen = cloud(
    { "t", "ring", "z", "y", "x", "reflectivity" },
    "<IHfffB",
    { 62500000, 3, 3, 2, 1, 255 },
    { 0, 0, 0, 0 / 0, 0, 0 }
  )
  test.equal({ seen.values, seen.rings, seen.delays }, { { 1, 2, 3, 1 }, { 3 }, { 0.0625 } })
  seen = cloud(
    { "x", "y", "z", "intensity", "timestamp" },
    ">dhdfd",
    { 1, -2, 3, 127.5, ros.EPOCH + 0.03125 },
    { 0, 0, 0, 9, 0 }
  )
  test.equal({ seen.values, seen.rings, seen.delays }, { { 1, -2, 3, 0.5 }, {}, { 0.03125 } })
  test.equal(cloud({ "a", "b" }, "<ff", { 1, 2 }), nil)
end)

local function picture(encoding, width, height, step, data, port, ...)
  return converted(
    "sensor_msgs/Image",
    { encoding = encoding, width = width, height = height, step = step, data = data },
    port or "left",
    ...
  )
end

test.case("YUV, Bayer and 16 bits become RGB, and depths metres", function()
  -- BT.601's red is Y 81, U 90, V 240.
  for encoding, data in pairs {
    yuv422 = { 90, 81, 240, 81, 90, 81, 240, 81 },
    yuv422_yuy2 = { 81, 90, 81, 240, 81, 90, 81, 240 },
    nv21 = { 81, 81, 81, 81, 240, 90 },
    nv24 = { 81, 81, 81, 81, 90, 240, 90, 240, 90, 240, 90, 240 },
  } do
    test.equal(
      picture(encoding, 2, 2, encoding:find "nv" and 2 or 4, data).pixels,
      { 255, 0, 0, 255, 0, 0, 255, 0, 0, 255, 0, 0 }
    )
  end
  for _, pattern in ipairs { "rggb", "bggr", "gbrg", "grbg" } do
    local data = {}
    for i = 0, 15 do
      local place = i // 4 % 2 * 2 + i % 2 + 1
      data[i + 1] = ({ r = 200, g = 100, b = 20 })[pattern:sub(place, place)] + 2 * (i % 4) + 8 * (i // 4)
    end
    local pixels = picture("bayer_" .. pattern .. "8", 4, 4, 4, data).pixels
    test.equal(table.move(pixels, 16, 21, 1, {}), { 210, 110, 30, 212, 112, 32 })
    test.equal(table.move(pixels, 28, 33, 1, {}), { 218, 118, 38, 220, 120, 40 })
  end
  test.equal(picture("bgr16", 1, 1, 6, ("<HHH"):pack(0x0100, 0x02ff, 0x0300)).pixels, { 3, 2, 1 })
  test.equal(picture("16UC1", 2, 1, 4, ("<HH"):pack(1500, 0), "depth").values, { 1.5, 0 })
  test.equal(picture("32FC1", 2, 1, 8, ("<ff"):pack(2.25, 0 / 0), "depth").values, { 2.25, 0 })
end)

test.case("a raw image is rectified by its CameraInfo", function()
  -- The raw picture's red and green are four times its column and row, so a pixel tells where it came from.
  local ramp = {}
  for i = 0, 64 * 64 - 1 do
    ramp[i + 1] = string.char(i % 64 * 4, i // 64 * 4, 0)
  end
  local function source_of(column, row, info)
    info.k, info.p = { 40, 0, 32, 0, 40, 30, 0, 0, 1 }, { 32, 0, 32, 0, 0, 32, 32, 0, 0, 0, 1, 0 }
    local pixels = picture(
      "rgb8",
      64,
      64,
      192,
      table.concat(ramp),
      "left",
      { 0, "/sensor/camera_info", "sensor_msgs/CameraInfo", info }
    ).pixels
    return pixels[3 * (64 * row + column) + 1] / 4, pixels[3 * (64 * row + column) + 2] / 4
  end
  local function near(wanted_x, wanted_y, x, y)
    test.near(math.max(math.abs(x - wanted_x), math.abs(y - wanted_y)), 0, 0.15)
  end
  near(
    32 + 20 * (1 - 0.3 / 4),
    30 + 40 * 0.05 / 4,
    source_of(48, 32, { distortion_model = "plumb_bob", d = { -0.3, 0, 0.05, 0, 0 } })
  )
  near(32, 30 + 40 * math.atan(0.5), source_of(32, 48, { distortion_model = "equidistant", d = { 0, 0, 0, 0 } }))
  local c, s = math.cos(0.2), math.sin(0.2)
  near(32 - 40 * s / c, 30, source_of(32, 32, { r = { c, 0, s, 0, 1, 0, -s, 0, c } }))
end)

test.case("Autoware's tracks feed the road", function()
  local messages = {}
  for i = 0, 30 do
    local truck = {
      object_id = { uuid = "0123456789abcdef" },
      classification = { { label = 7, probability = 0.2 }, { label = 2, probability = 0.8 } },
      kinematics = {
        pose_with_covariance = { pose = ros.pose(i, 5, math.pi) },
        twist_with_covariance = { twist = { linear = { x = -10 } } },
        orientation_availability = 1,
      },
      shape = { dimensions = { x = 9, y = 2.5 } },
    }
    messages[i + 1] = {
      i / 10,
      "/tracks",
      "autoware_perception_msgs/TrackedObjects",
      { header = ros.header(i / 10, "map"), objects = { truck } },
    }
  end
  local seen = bags.play(bags.db3("tracks.db3", messages, { bare = true }), "objects").objects
  local truck = seen[31].items[1]
  test.equal(
    { truck.id, truck.category, truck.speed, truck.length, truck.pose.x },
    { seen[1].items[1].id, "truck", 10, 9, 30 }
  )
  test.near(truck.pose.yaw, 0, 1e-9)
  test.equal(test.exits(test.camber("run", "bag", "tracks.db3", "--out", "out"), 0).err, "")
  test.near(bags.columns("out/lanes.csv", "y")[1][1], 5, 0.2)
end)
