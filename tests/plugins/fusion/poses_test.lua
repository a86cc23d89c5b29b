local sites = require "support.sites"
local test = require "support.test"

local function fuse(options, set)
  camber.run("pose-fusion", { input = sites.streams("in", options), out = "out", set = set })
  return camber.read_csv "out/poses.csv", camber.read_csv "out/ego.csv"
end

local function worst(rows, in_fixes_frame, from)
  local most = 0
  for _, row in ipairs(rows) do
    local x, y = sites.circle(row[1], in_fixes_frame)
    if row[1] >= (from or 0) then most = math.max(most, math.sqrt((row[2] - x) ^ 2 + (row[3] - y) ^ 2)) end
  end
  return most
end

test.case("streams in worlds of their own give the circle, in batch and online", function()
  local poses, egos = fuse {}
  test.equal({ #poses, #egos }, { 65, 65 })
  test.between(worst(poses, true), 0, 0.03)
  test.between(worst(egos, true, 2), 0, 0.03)
  test.near(poses[30][4], 100, 0.01)
  test.near(egos[30][5], 10, 0.02)
end)

test.case("a second odometry corrects the first, and interpolation beats the nearest pose", function()
  local function error_with(camera, alignment, scale)
    local function has(name)
      return name == "lidar" or name == "camera" and camera
    end
    local settings = { ["ego.alignment"] = alignment, ["streams.other_sigma"] = 0.005 }
    return worst(fuse({ has = has, lidar_scale = scale }, settings), false)
  end
  test.near(error_with(false, "interpolate", 1.02), 2, 0.01) -- 2 % of the diameter
  test.between(error_with(true, "interpolate", 1.02), 0, 0.25)
  test.between(error_with(true, "stretch", 1), 0, 0.2)
  assert(error_with(true, "nearest", 1) > 5 * error_with(true, "interpolate", 1))
end)

test.case("one fix places the drive, and no stream is interpolated across its gap", function()
  local poses = fuse { has = function(name, t) return name ~= "fixes" or t < 0.1 end }
  local x, y = sites.circle(0.07, true)
  test.near(poses[1][2] + 0.7, x, 0.01)
  test.near(poses[1][3], y, 0.03)
  local function has(name, t)
    return name == "lidar" and (t < 16 or t > 18) or name ~= "lidar" and t > 2 and (t < 6 or t > 13)
  end
  test.between(worst(fuse { has = has }, true), 0, 0.05)
  test.between(worst(fuse { has = function(name, t) return name ~= "fixes" or t % 3 < 0.25 end }, true), 0, 0.05)
end)

test.case("a short window agrees with a long one, and a cut input changes no earlier row", function()
  local _, short = fuse({ lidar_scale = 1.01 }, { ["ego.window"] = 4 })
  local _, long = fuse({ lidar_scale = 1.01 }, { ["ego.window"] = 100 })
  test.near(short[65][2], long[65][2], 0.01)
  test.near(short[65][3], long[65][3], 0.01)
  local _, cut = fuse({ lidar_scale = 1.01, seconds = 10 }, { ["ego.window"] = 4 })
  test.equal(cut[#cut], short[#cut])
end)

test.case("a bad stream is refused with its file and line", function()
  for _, fault in ipairs {
    { "lidar", "0.1,0,0,0,0,0,0,1\n", "lidar.csv:6: the time 0.100000 is not after" },
    { "lidar", "2,0,0,0,0,0,0,3\n", "lidar.csv:6: the quaternion has length 3" },
    { "lidar", "2,0,0", "lidar.csv:6:" },
    { "fixes", "2,0,0,0,0\n", "fixes.csv:6: sigma is 0" },
    { "radar", "t,x,y,z,qx,qy,qz,qw\n", "radar.csv:1: the stream has no mount" },
  } do
    local path = ("%s/%s.csv"):format(sites.streams("bad", { seconds = 1 }), fault[1])
    test.write(path, (camber.kind_of(path) and test.read(path) or "") .. fault[2])
    test.exits(test.camber("run", "pose-fusion", "bad", "--out", "out"), 2, fault[3])
  end
end)

test.case("the GPS is silent during its outage, and the fused ego goes on", function()
  local scene = { ego = { start = { 0, 0 }, speed = 10 } }
  local run <close> = camber.pipeline({
    sim = camber.plugin("sim.world", { scene = scene }),
    gps = camber.plugin("sim.gps", { from = { "sim" }, outage = { 1, 3 } }),
    wheels = camber.plugin("sim.odometry", { from = { "sim" }, scale_error = 0.1 }),
    ego = camber.plugin("fusion.poses", { from = { odometry = "wheels", fix = "gps" }, position_walk = 0.1 }),
  }):start()
  run:advance(2.9)
  test.between(run:read("gps").time, 0.9, 1)
  test.near(run:read("ego.ego").time, run:time(), 1e-9)
  run:advance(6)
  local truth = run:read("sim.ego").ego.pose
  test.near(run:read("ego.ego").pose.x, truth.x, 0.5)
  assert(math.abs(run:read("wheels").pose.x - truth.x) > 1)
end)

test.plain_case("the chain drives through an outage of 20 s", function()
  test.equal(camber.run("gps-outage", { without = { "report" } }).outcome, "reached")
end)

test.data_case("the KITTI streams are fused to 0.45 m", function(data)
  local sum = 0
  for _, name in ipairs { "kitti-00", "kitti-07" } do
    local folder, squares = data .. "/pose-streams/" .. name, 0
    camber.run("pose-fusion", { input = folder, out = "out" })
    local truth = camber.read_csv(folder .. "/truth.csv")
    for i, row in ipairs(camber.read_csv "out/poses.csv") do
      squares = squares + (row[2] - truth[i][2]) ^ 2 + (row[3] - truth[i][3]) ^ 2 + (row[4] - truth[i][4]) ^ 2
    end
    sum = sum + math.sqrt(squares / #truth)
  end
  test.between(sum / 2, 0, 0.45)
end)
