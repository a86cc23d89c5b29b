local test = require "support.test"

local DAY, DRIVE = "/kitti-raw/2011_09_26", "/2011_09_26_drive_0005_sync"

-- The drive's two cameras and nothing else, in a folder that a test may change.
local function cameras_alone(data, name)
  local day, drive = test.quote(data .. DAY), test.quote(data .. DAY .. DRIVE)
  local copy = "mkdir -p %s/drive && cp %s/calib_* %s && cp -rs --no-preserve=mode %s/image_0[23] %s/drive"
  test.exits(test.shell(copy:format(name, day, name, drive, name)), 0)
  return name .. "/drive"
end

-- Metres and radians over the first frames, by the GPS unit's forward speed and its heading.
local function measured_by_gps(data, times)
  local way, yaws, last = 0, {}, nil
  for frame, time in ipairs(times) do
    local record = {}
    for word in test.read(("%s%s%s/oxts/data/%010d.txt"):format(data, DAY, DRIVE, frame - 1)):gmatch "%S+" do
      record[#record + 1] = tonumber(word)
    end
    way = way + (last and (last + record[9]) / 2 * (time - times[frame - 1]) or 0)
    last, yaws[frame] = record[9], record[6]
  end
  return way, yaws[#yaws] - yaws[1]
end

local function check_way(data, path)
  local rows, times, way = camber.read_csv(path), {}, 0
  for i, row in ipairs(rows) do
    local before = rows[i - 1] or row
    times[i], way = row[1], way + math.sqrt((row[2] - before[2]) ^ 2 + (row[3] - before[3]) ^ 2)
  end
  local driven, turned = measured_by_gps(data, times)
  test.near(way, driven, 0.05 * driven)
  test.near(rows[#rows][4], turned, 0.01)
end

test.data_case("two cameras give the GPS unit's way, the van and the rider, at any thread count", function(data)
  local drive = cameras_alone(data, "whole")
  for threads = 1, 2 do
    camber.run("multibody", { input = drive, seconds = 1.5, out = "on" .. threads, threads = threads, without = { "report" } })
  end
  for _, name in ipairs { "/ego.csv", "/moving.csv", "/objects.csv" } do
    test.equal(test.read("on1" .. name), test.read("on2" .. name))
  end
  check_way(data, "on1/ego.csv")
  test.contains(test.read "on1/objects.csv", ",car,", ",bicycle,")
end)

test.data_case("a repeated frame and a missing right image go on", function(data)
  local drive = cameras_alone(data, "damaged")
  local damage = "cd %s && for side in 2 3; do ln -sf 0000000004.jpg image_0$side/data/0000000005.jpg; done && rm %s"
  test.exits(test.shell(damage:format(drive, "image_03/data/0000000009.jpg")), 0)
  local summary = camber.run("multibody", { input = drive, seconds = 1.5, out = "damaged/out", without = { "report" } })
  test.equal({ summary.metrics["features.blind"], summary.metrics["ego.lost"] }, { 1, 1 })
  check_way(data, "damaged/out/ego.csv")
end)

test.data_case("kitti.lua finds its way, road users and a plan with two cameras alone", function(data)
  local drive = cameras_alone(data, "blind")
  local summary = camber.run("kitti", { input = drive, seconds = 1, out = "blind/out", without = { "report" } })
  check_way(data, "blind/out/ego.csv")
  test.between(summary.metrics["seen.tracks"], 2, 4)
  test.between(#camber.read_csv "blind/out/plan.csv", 5, 1000)
end)

test.data_case("contact writes a picture for each frame, from one camera too", function(data)
  local options = { input = cameras_alone(data, "one"), seconds = 0.6, out = "one/out", set = { ["drive.stereo"] = false } }
  local summary = camber.run("contact", options)
  test.equal(#camber.list("one/out/contact", "^000000000\\d\\.png$"), summary.ticks)
  test.equal({ (">I4I4B"):unpack(test.read "one/out/contact/0000000004.png", 17) }, { 311, 94, 16, 26 })
  test.between(summary.metrics["contact.things"], 2, 100)
end)

test.plain_case("the image-space controller stops behind a standing car, and passes it where there is room", function()
  test.contains(test.exits(test.camber("script", "standing-car", 1), 0).out, "stops 2.", "passes on 1 of 1")
end)

test.plain_case("on the simulator's cameras, visual odometry ends where the vehicle does", function()
  local visual = { visual = camber.plugin("locate.visual", { from = { "features" } }), report = false }
  local run <close> = camber.load("image-space"):extend(visual):start()
  run:advance(6)
  local found, real = run:read("visual.ego").pose, run:read("sim.ego").ego.pose
  test.near(found.x, real.x, 0.02 * real.x)
  test.near(found.y, real.y, 0.02 * real.x)
end)

test.case("a rig's cameras become inputs, and a wrong key is named", function()
  local config = [[return extend("multibody", { features = {
    from = { screen = "drive.left", grille = "drive.right" },
    rig = {
      { name = "screen", focal = 700, centre_x = 600, centre_y = 180, height = 1.5 },
      { name = "grille", focal = 700, centre_x = 600, centre_y = 180, height = 0.6, %s = 1.2 },
    },
  } })]]
  test.contains(test.exits(test.camber("graph", test.write("rig.lua", config:format "mirror")), 0).out, "grille")
  test.exits(test.camber("check", test.write("slip.lua", config:format "miror")), 2, "slip.lua:5", "'mirror'")
end)
