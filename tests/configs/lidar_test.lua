local bags = require "support.bags"
local ros = require "support.ros"
local test = require "support.test"

local function count_ids(path, pattern)
  local ids = {}
  for id in test.read(path):gmatch(pattern) do
    ids[id] = true
  end
  return #camber.keys(ids)
end

test.plain_case("the demo reaches its goal on the lidar's road and objects", function()
  local summary = camber.run("lidar-demo", { without = { "report" }, set = { ["lidar.columns"] = 900 } })
  test.equal({ summary.outcome, summary.metrics["sim.collisions"] }, { "reached", 0 })
  test.between(summary.metrics["road_score.f1"], 80, 100)
end)

-- Simulated sweeps as a bag, with no pose and no objects in it.
local function lidar_bag()
  local set = { ["lidar.columns"] = 450, ["lidar.rings"] = 32 }
  local run <close> = camber.load("lidar-demo", { without = { "report" }, set = set }):start()
  local messages, fields = {}, {}
  for i, name in ipairs { "x", "y", "z", "intensity" } do
    fields[i] = { name = name, offset = 4 * (i - 1), datatype = 7, count = 1 }
  end
  for frame = 1, 25 do
    run:advance(frame / 10)
    local values, bytes = run:read("lidar").values, {}
    for i, value in ipairs(values) do
      bytes[i] = ("<f"):pack(value + (i % 4 == 3 and 1.73 or 0))
    end
    local cloud = { header = ros.header(frame / 10, "base_link"), height = 1, width = #values // 4, fields = fields }
    cloud.point_step, cloud.row_step, cloud.data = 16, 4 * #values, table.concat(bytes)
    messages[frame] = { frame / 10, "/points", "sensor_msgs/PointCloud2", cloud }
  end
  return bags.mcap("lidar.mcap", messages), run:read("sim.ego").ego.pose.x
end

test.plain_case("a bag with a lidar alone gives the ego's way, a road and a plan", function()
  local path, driven = lidar_bag()
  test.exits(test.camber("run", "bag", path, "--out", "bag"), 0)
  local way = camber.read_csv "bag/ego.csv"
  test.near(way[#way][2], driven, 0.3)
  test.between(#camber.read_csv "bag/plan.csv", 5, 1000)
  local drawn = test.browse("bag/report.html", [[return [...document.querySelectorAll("#layers input")].map((it) => it.name)]])
  test.contains(table.concat(drawn, " "), "bag.cloud", "boxes.boxes", "smooth.view")
end)

test.data_case("a tracking sequence has about as many cars as its labels, at any thread count", function(data)
  local function track(out, threads)
    local set = { ["drive.sequence"] = "0004" }
    camber.run("tracking", { input = data .. "/kitti-tracking", set = set, out = out, threads = threads })
  end
  track("one", 1)
  track("two", 2)
  test.equal(test.read "one/objects.csv", test.read "two/objects.csv")
  local labelled = count_ids(data .. "/kitti-tracking/label_02/0004.txt", "%d+ (%d+) Car")
  test.between(count_ids("one/objects.csv", "(%d+),car"), labelled, 2 * labelled)
end)

test.data_case("a real scan shows the van and the rider that its labels have", function(data)
  local folder = "real/drive"
  for _, name in ipairs { "cam_to_cam", "imu_to_velo", "velo_to_cam" } do
    test.write(("real/calib_%s.txt"):format(name), test.read(("%s/kitti-raw/2011_09_26/calib_%s.txt"):format(data, name)))
  end
  test.write(folder .. "/velodyne_points/data/0000000000.bin", test.read(data .. "/kitti-lidar/untouched_0000000000.bin"))
  local run <close> = camber.load("objects", { input = folder }):start()
  run:step()
  local found = {}
  for class, label in pairs { car = { 14.5, 4.25 }, bicycle = { 6.85, -1.95 } } do
    for _, box in ipairs(run:read("boxes").items) do
      local miss = math.abs(box.pose.x - label[1]) + math.abs(box.pose.y - label[2])
      if box.category == class and miss < 0.8 then found[#found + 1] = class end
    end
  end
  table.sort(found)
  test.equal(found, { "bicycle", "car" })
end)
