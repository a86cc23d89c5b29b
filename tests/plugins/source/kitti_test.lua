local street = require "support.street"
local test = require "support.test"

local function picture(width, height)
  local rows = {}
  for row = 1, height do
    rows[row] = ("abc"):rep(width)
  end
  return street.png(rows)
end

-- The lidar is 1 m ahead of the IMU, and the reference camera is at the lidar.
local CALIBRATION = [[
P2: 700 0 600 42 0 700 180 0 0 0 1 0
P3: 700 0 600 -308 0 700 180 0 0 0 1 0
R0_rect: 1 0 0 0 1 0 0 0 1
Tr_velo_to_cam: 0 -1 0 0 0 0 -1 0 1 0 0 0
Tr_imu_to_velo: 1 0 0 -1 0 1 0 0 0 0 1 0
]]
local ROAD = CALIBRATION .. "Tr_cam_to_road: 1 0 0 0 0 1 0 -1.6 0 0 1 0\n"

-- Northwards, a metre a frame.
local function oxts(frame)
  return ("%.12f 8 100 0 0 %.9f 0 0 10"):format(49 + math.deg(frame / 6378137), math.pi / 2) .. (" 0"):rep(21) .. "\n"
end

local function write_all(folder, files)
  for name, content in pairs(files) do
    test.write(folder .. "/" .. name, content)
  end
  return folder
end

local function play(keys)
  return camber.pipeline({ drive = camber.plugin("source.kitti", keys) }):start()
end

local function refuses(folder, ...)
  test.raises(function()
    play({ path = folder, sequence = "3" }):advance()
  end, ...)
end

local function road_folder(name, files)
  write_all(
    name,
    { ["image_2/um_1.png"] = picture(8, 6), ["image_3/um_1.png"] = picture(8, 6), ["calib/um_1.txt"] = ROAD }
  )
  return write_all(name, files)
end

local function raw_folder(name, files)
  local drive = {
    ["../calib_cam_to_cam.txt"] = "calib_time: 09-Jan-2012 13:57:47\n" .. CALIBRATION:gsub("P(%d)", "P_rect_0%1")
      :gsub("R0_rect", "R_rect_00"),
    ["../calib_velo_to_cam.txt"] = "R: 0 -1 0 0 0 -1 1 0 0\nT: 0 0 0\n",
    ["../calib_imu_to_velo.txt"] = "R: 1 0 0 0 1 0 0 0 1\nT: -1 0 0\n",
    ["image_02/timestamps.txt"] = "2011-09-26 23:59:59.95\n2011-09-27 00:00:00.05\n2011-09-27 00:00:00.25\n",
  }
  camber.make_folder(name .. "/drive")
  for _, frame in ipairs { 0, 2 } do
    drive[("image_02/data/%010d.png"):format(frame)], drive[("oxts/data/%010d.txt"):format(frame)] =
      picture(4, 4), oxts(frame)
  end
  return write_all(write_all(name .. "/drive", drive), files)
end

local function tracking_folder(name, files)
  local label = "%d 7 Van 0 0 0 0 0 0 0 2 1.8 4.5 -3 1.6 %g -1.5707963\n"
  write_all(name, {
    ["calib/0003.txt"] = CALIBRATION:gsub("R0_rect:", "R_rect"):gsub("_to_(%a+):", "_%1"),
    ["oxts/0003.txt"] = oxts(0) .. oxts(1),
    ["label_02/0003.txt"] = "0 -1 DontCare" .. (" -1"):rep(14) .. "\n" .. label:format(0, 20) .. label:format(1, 19.5),
  })
  return write_all(name, files)
end

test.case("frames may differ in size, and lack a right image", function()
  local run <close> =
    play { path = road_folder("sizes", { ["image_2/um_10.png"] = picture(5, 9), ["calib/um_10.txt"] = ROAD }) }
  run:step()
  local camera = run:read "drive.camera"
  test.equal(
    { run:read("drive.right").width, camera.baseline, camera.to_vehicle[8], camera.to_vehicle[12] },
    { 8, 0.5, 0.06, 1.6 }
  )
  run:step()
  test.equal(
    { run:read("drive.left").name, run:read("drive.left").height, run:read("drive.right").width },
    { "um_10", 9, 0 }
  )
end)

test.case("a tracking sequence, with no colons and no images, gives objects in the world", function()
  local run <close> = play { path = tracking_folder("tracking", {}), sequence = "3" }
  run:step(2)
  local objects = run:read("drive.objects").items
  test.equal({ #objects, objects[1].id, objects[1].category, objects[1].length }, { 1, 7, "car", 4.5 })
  test.near(objects[1].pose.x, -3, 1e-4)
  test.near(objects[1].pose.y, 1 + 1 + 19.5, 1e-4)
  test.near(objects[1].pose.yaw, math.pi / 2, 1e-4)
  test.near(objects[1].speed, 5, 1e-3)
end)

local TRACKLETS = [[<boost_serialization><tracklets><item>
<objectType>Truck</objectType><w>2</w><l>8</l><first_frame>1</first_frame><poses>
<item><tx>9</tx><ty>0</ty><tz>0</tz><rz>0</rz></item><item><tx>10</tx><ty>2</ty><tz>0</tz><rz>0.5</rz></item>
</poses></item></tracklets></boost_serialization>]]

test.case("a raw drive may skip a frame, pass midnight, and have tracklets", function()
  local run <close> = play { path = raw_folder("raw", { ["tracklet_labels.xml"] = TRACKLETS }) }
  run:step(2)
  local truck = run:read("drive.objects").items[1]
  test.near(run:time(), 0.3, 1e-9)
  test.near(run:read("drive.ego").pose.y, 2, 1e-4)
  test.equal(truck.category, "truck")
  test.near(truck.pose.x, -2, 1e-4)
  test.near(truck.pose.y, 2 + 1 + 10, 1e-4)
  test.near(truck.pose.yaw, math.pi / 2 + 0.5, 1e-6)
end)

test.case("bad images and calibrations are named", function()
  refuses(road_folder("cut", { ["image_2/um_1.png"] = picture(8, 6):sub(1, 90) }), "cut/image_2/um_1.png", "truncated")
  refuses(
    road_folder("unequal", { ["image_3/um_1.png"] = picture(8, 7) }),
    "image_3/um_1.png: the image is 8 × 7",
    "is 8 × 6"
  )
  refuses(
    road_folder("no-key", { ["calib/um_1.txt"] = ROAD:gsub("P2", "P9") }),
    "calib/um_1.txt: the key P2 is missing"
  )
  refuses(road_folder("no-road", { ["calib/um_1.txt"] = CALIBRATION }), "the key Tr_cam_to_road is missing")
  refuses(
    road_folder("short", { ["calib/um_1.txt"] = ROAD:gsub(" %-308", "") }),
    "um_1.txt:2: P3 has 11 numbers, not 12"
  )
end)

test.case("bad records of a drive are named by their line", function()
  refuses(tracking_folder("gps", { ["oxts/0003.txt"] = oxts(0) .. "49 8\n" }), "oxts/0003.txt:2", "30 numbers, not 2")
  refuses(tracking_folder("label", { ["label_02/0003.txt"] = "\n0 1 Car 3\n" }), "label_02/0003.txt:2", "17 fields")
  refuses(
    raw_folder("xml", { ["tracklet_labels.xml"] = TRACKLETS:gsub("<ty>2</ty>", "") }),
    "tracklet_labels.xml:3: <ty> is missing"
  )
  refuses(
    raw_folder("clock", { ["image_02/timestamps.txt"] = "2011-09-26 23:59:59.95\n" }),
    "timestamps.txt: ends before frame 2"
  )
end)

local function said_of(folder)
  test.write("play.lua", "return pipeline { drive = source.kitti { path = input(), sequence = '3' } }")
  return test.exits(test.camber("run", "play.lua", folder), 0).err
end

local function records(change)
  local lines = {}
  for frame = 0, 50 do
    lines[frame + 1] = change(oxts(frame), frame)
  end
  return tracking_folder("records", { ["oxts/0003.txt"] = table.concat(lines) })
end

test.case("GPS records that contradict their fixes are warned of", function()
  for cause, change in pairs {
    ["(yaw) does not point the way that the positions move: it seems to be in degrees"] = { "1.570796327", "90" },
    ["(vf) may be in km/h"] = { " 10 ", " 36 " },
    ["latitude and longitude swapped"] = { "^(%S+) 8", "8 %1" },
  } do
    local folder = records(function(line)
      return (line:gsub(change[1], change[2], 1))
    end)
    test.contains(said_of(folder), "oxts/0003.txt", cause)
  end
end)

test.case("a fix of 0, 0 or NaN costs its frame, and the next one is the origin", function()
  local folder = records(function(line, frame)
    return (line:gsub("^%S+ 8", ({ [0] = "0 0", [9] = "nan nan" })[frame] or "%0"))
  end)
  test.contains(said_of(folder), "oxts/0003.txt:1: 'the fix' is 0, 0", "left out: 2")
  local run <close> = play { path = folder, sequence = "3" }
  run:step(10)
  test.near(run:read("drive.ego").pose.y, 10, 1e-4)
  test.equal(run:read("drive.projection").earth, "kitti_sphere")
end)

test.case("the unsynced download is refused as such", function()
  refuses(raw_folder("extract", { ["oxts/timestamps.txt"] = ("2011-09-26 23:59:59.95\n"):rep(31) }), "unsynced", "GPS")
  local folder = raw_folder("unrectified", {})
  local cameras = folder .. "/../calib_cam_to_cam.txt"
  test.write(cameras, test.read(cameras) .. "S_02: 4 4\nS_rect_02: 3 3\n")
  refuses(folder, "unsynced", "not rectified")
end)

test.data_case("a JPEG with padding is decoded, unless it is also cut off", function(data)
  local bytes = test.read(data .. "/kitti-road/val/image_2/um_000021.jpg")
  local padded = bytes:gsub("\xff\xdb", "\0\0\0%0", 1)
  local function pixels(content)
    local run <close> = play { path = write_all("padded", { ["1.jpg"] = content }), calibration = false }
    run:step()
    local all, some = run:view("drive.left").pixels, {}
    for i = 1, #all, 997 do
      some[#some + 1] = all[i]
    end
    return some
  end
  test.equal(pixels(padded), pixels(bytes))
  test.raises(function()
    pixels(padded:sub(1, #padded // 2))
  end, "truncated")
end)

test.case("a plain folder needs a whole camera.ini", function()
  local ini = "[camera]\nfocal = 500\ncentre_x = 4\ncentre_y = 3\nheight = 1.2\nrate = 5\n"
  local folder = write_all("plain", { ["a2.png"] = picture(8, 6), ["a10.png"] = picture(8, 6) })
  refuses(folder, "camera.ini")
  refuses(write_all(folder, { ["camera.ini"] = ini:gsub("height", "hight") }), "camera.ini:5: unknown key 'hight'")
  refuses(write_all(folder, { ["camera.ini"] = ini:gsub("focal = 500\n", "") }), "the key focal is missing")
  local run <close> = play { path = write_all(folder, { ["camera.ini"] = ini }) }
  run:step(2)
  test.equal({ run:time(), run:read("drive.left").name }, { 0.2, "a10" })
end)

test.data_case("a truncated JPEG is named", function(data)
  local bytes = test.read(data .. "/kitti-road/val/image_2/um_000021.jpg")
  refuses(
    write_all("jpeg", { ["image_2/um_1.jpg"] = bytes:sub(1, #bytes // 2), ["calib/um_1.txt"] = ROAD }),
    "um_1.jpg",
    "truncated"
  )
end)

test.data_case("the published tracklets of drive 0001 are read", function(data)
  local folder =
    raw_folder("published", { ["tracklet_labels.xml"] = test.read(data .. "/kitti-tracking/tracklet_labels.xml") })
  local run <close> = play { path = folder }
  run:step()
  test.near(run:read("drive.objects").items[1].pose.y, 1 + 25.212516, 1e-4)
end)

test.data_case("parked cars of the tracking sequences stand still in the world", function(data)
  for _, sequence in ipairs { "0001", "0007", "0009" } do
    local run <close>, speeds = play { path = data .. "/kitti-tracking", sequence = sequence }, {}
    while run:step() do
      for _, object in ipairs(run:view("drive.objects").items) do
        speeds[#speeds + 1] = math.abs(object.speed)
      end
    end
    table.sort(speeds)
    test.between(speeds[#speeds // 2], 0, 0.4)
  end
end)

local function scan_folder(name, files)
  local ahead_left_right = ("<" .. ("f"):rep(12)):pack(9, 0, 0, 0.5, 0, 9, 0, 0.5, 0, -9, 0, 0.5)
  write_all(name, {
    ["calib_imu_to_velo.txt"] = "R: 1 0 0 0 1 0 0 0 1\nT: -1 0 0\n",
    ["velodyne_points/data/0000000000.bin"] = ahead_left_right,
    ["velodyne_points/data/0000000002.bin"] = ahead_left_right,
  })
  return write_all(name, files)
end

test.case("a drive may have scans alone; their points' times follow from their bearings", function()
  local function times(...)
    return ("2011-09-26 13:00:%s\n"):rep(3):format(...)
  end
  local run <close> = play {
    path = scan_folder("scans", {
      ["velodyne_points/timestamps.txt"] = times("10.0", "10.1", "10.2"),
      ["velodyne_points/timestamps_start.txt"] = times("09.92", "10.02", "10.12"),
      ["velodyne_points/timestamps_end.txt"] = times("10.04", "10.14", "10.24"),
    }),
  }
  run:step()
  local cloud = run:read "drive.cloud"
  test.equal({ cloud.to_vehicle[4], cloud.to_vehicle[12] }, { 1, 1.73 })
  for i, delay in ipairs { -0.02, -0.05, 0.01 } do
    test.near(cloud.delays[i], delay, 1e-4)
  end
  run:step()
  test.equal(#run:read("drive.cloud").values, 0)
  test.exits(test.camber("run", "kitti", "scans"), 0, "0000000001.bin: the scan is missing")
  scan_folder("scans", { ["velodyne_points/data/0000000001.bin"] = "cut" })
  test.exits(test.camber("run", "objects", "scans"), 2, "0000000001.bin: its 3 bytes are no multiple")
end)

test.case("a detector's boxes lie in the world, in any order and with or without scores", function()
  local box = "%d -1 Car -1 -1 -10 -1 -1 -1 -1 1.5 1.8 %g -3 1.6 20 -1.5707963 %s\n"
  local function second_boxes(text)
    local run <close> = play { path = tracking_folder("found", { ["det/0003.txt"] = text }), sequence = "3", detections = "det" }
    run:advance(0.1)
    return run:read "drive.boxes"
  end
  local boxes = second_boxes(box:format(1, 4, "7.5") .. box:format(0, 4, "1"))
  test.equal({ #boxes.items, boxes.scored, boxes.items[1].score }, { 1, true, 7.5 })
  test.near(boxes.items[1].pose.x, -3, 1e-3)
  test.near(boxes.items[1].pose.y, 22, 1e-2)
  boxes = second_boxes(box:format(1, -0.1, ""))
  test.equal({ boxes.scored, boxes.items[1].length }, { false, 4.5 })
end)
