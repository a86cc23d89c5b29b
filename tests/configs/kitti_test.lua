local test = require "support.test"

local DRIVE = "/kitti-raw/2011_09_26/2011_09_26_drive_0005_sync"

local function png_header(path)
  local width, height, bits = string.unpack(">I4I4B", test.read(path), 17)
  return { width, height, bits }
end

test.data_case("stereo's D1 is under OpenCV's, and the same bytes at any thread count", function(data)
  local folder = data .. "/kitti-stereo"
  test.between(camber.run("stereo", { input = folder, out = "all", threads = 3 }).metrics["score.d1"], 0, 5.95)
  camber.run("stereo", { input = folder, out = "one", threads = 1, seconds = 0.05 })
  test.equal(test.read "one/disparity/000001_10.png", test.read "all/disparity/000001_10.png")
  test.equal(png_header "one/disparity/000001_10.png", { 1242, 375, 16 })
end)

test.data_case("MaxF is 95.7 with two cameras, 95 with one, and 94.5 by the network alone", function(data)
  local folder = data .. "/kitti-road/val"
  test.between(camber.run("kitti-road", { input = folder, out = "road" }).metrics["score.max_f"], 95.7, 100)
  test.equal(png_header "road/bev/umm_road_000020.png", { 400, 800, 8 })
  test.between(
    camber.run("kitti-road", { input = folder, set = { ["drive.stereo"] = false } }).metrics["score.max_f"],
    95,
    100
  )
  test.between(camber.run("road-network", { input = folder }).metrics["score.max_f"], 94.5, 100)
end)

local function is_road(grid, x, y)
  x, y = x // grid.resolution, y // grid.resolution
  for _, tile in ipairs(grid.tiles) do
    if tile.column == x // 32 and tile.row == y // 32 then return tile.cells[y % 32 * 32 + x % 32 + 1] >= 0.65 end
  end
end

local function share_of_road(grid, poses, lefts)
  local road = 0
  for _, pose in ipairs(poses) do
    for _, left in ipairs(lefts) do
      road = road + (is_road(grid, pose.x - left * math.sin(pose.yaw), pose.y + left * math.cos(pose.yaw)) and 1 or 0)
    end
  end
  return 100 * road / (#poses * #lefts)
end

test.data_case("on drive 0005 the way ahead is road, and most of the view is not", function(data)
  local run <close> = camber.load("kitti", { input = data .. DRIVE }):start { out = "drive" }
  local track, stops, across = {}, {}, {}
  for left = -10, 9.5, 0.5 do
    across[#across + 1] = left
  end
  while run:step() do
    local pose, last = run:read("drive.ego").pose, track[#track]
    pose.along = last and last.along + math.sqrt((pose.x - last.x) ^ 2 + (pose.y - last.y) ^ 2) or 0
    track[#track + 1] = pose
    if #track == 30 or #track == 68 or #track == 107 then stops[pose] = run:read("road").grid end -- 3, 7 and 11 s
  end
  for now, grid in pairs(stops) do
    local way, view = {}, {}
    for _, pose in ipairs(track) do
      way[#way + 1] = pose.along > now.along + 8 and pose.along < now.along + 25 and pose or nil
    end
    for ahead = 8, 24.5, 0.5 do
      view[#view + 1] = { x = now.x + ahead * math.cos(now.yaw), y = now.y + ahead * math.sin(now.yaw), yaw = now.yaw }
    end
    test.between(share_of_road(grid, way, { -0.6, 0, 0.6 }), 90, 100)
    test.between(share_of_road(grid, view, across), 0, 70)
  end
  run:finish()
  test.equal(#camber.read_csv "drive/ego.csv", 154)
  test.between(#camber.read_csv "drive/plan.csv", 10, 100)
  test.between(#camber.read_csv "drive/lanes.csv", 30, 1000)
end)

test.data_case("a drive runs with no labels, and with no map or one of elsewhere", function(data)
  local function run(map)
    return test.camber(
      "run",
      "kitti",
      data .. DRIVE,
      "--until",
      0.3,
      "--set",
      "drive.objects=false",
      "--set",
      "map.path=" .. map
    )
  end
  test.exits(run "none.osm", 0, "no map")
  test.exits(run(data .. "/osm/overpass_seattle_triangle.osm"), 0, "the map does not cover the drive")
end)

test.data_case("a model that is trained on a few frames finds the road in others", function(data)
  if not pcall(camber.describe, "output.road_trainer") then return test.skip("training", "XGBoost is not installed") end
  local training, folder = require "camber.road_training", data .. "/kitti-road/train"
  local cues, options =
    { "colour", "markings" },
    { first_trees = 6, second_trees = 8, depth = 4, learning = 2, least_weight = 1, folds = 2 }
  test.equal(training.train(folder, "small.model", { cues = cues, frames = "um_00000[0246]", options = options }), 4)
  test.between(training.score(folder, "small.model", { cues = cues, frames = "um_00000[1357]" }), 70, 100)
end)

test.data_case("a recording with no point cloud replays", function(data)
  test.exits(test.camber("run", "kitti", data .. DRIVE, "--until", 0.35, "--record", "drive.mcap",
    "--record-ports", "^drive\\.(left|right|camera|ego|objects)$"), 0)
  test.exits(test.camber("run", "kitti", "drive.mcap", "--use", "drive=source.mcap", "--out", "again"), 0)
  test.equal(#camber.read_csv "again/ego.csv", 4)
end)
