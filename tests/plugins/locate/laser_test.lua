local sites = require "support.sites"
local test = require "support.test"

local function worst_error(east, from)
  local most = 0
  for _, row in ipairs(camber.read_csv "out/ego.csv") do
    local x, y = sites.oval(sites.DRIVE_START + row[1] * sites.DRIVE_STEP)
    if row[1] >= (from or 5) then most = math.max(most, math.sqrt((row[2] - east - x) ^ 2 + (row[3] - y) ^ 2)) end
  end
  return most
end

local function blind_for_a_while(t, range)
  return (t == 20 or t == 21) and 81.9 or range
end

test.case("both methods find a drive at coordinates in millions, through scans with no return", function()
  sites.hall("hall", { east = 5e6, change = blind_for_a_while })
  for _, config in ipairs { "prior-map", "multi-map" } do
    camber.run(config, { input = "hall", out = "out" })
    test.between(worst_error(5e6), 0, 0.15)
    test.between(worst_error(5e6, 25), 0, 0.06)
  end
  local sigmas = camber.read_csv "out/sigma.csv"
  assert(sigmas[22][2] > 1.2 * sigmas[20][2], "the spread grows with no returns")
end)

test.case("saved maps give the same rows, also of a drive that is cut short", function()
  local summary = camber.run("multi-map", { input = sites.hall("hall", {}), out = "first", set = { ["maps.spacing"] = 8 } })
  test.between(summary.metrics["ego.maps_used"], 3, summary.metrics["maps.maps"])
  os.remove(sites.hall("hall", { scans = 25 }) .. "/survey.log")
  camber.run("multi-map", { input = "hall", out = "out", without = { "survey", "maps" }, set = { ["ego.path"] = "first/maps" } })
  local cut = test.read "out/ego.csv"
  test.equal(cut, test.read("first/ego.csv"):sub(1, #cut))
  test.equal(#camber.read_csv "out/ego.csv", 25)
  test.exits(test.camber("run", "multi-map", "hall"), 2, "survey.log")
end)

test.case("a user's map of the outer walls serves, as a PGM that is turned and negated", function()
  local rows = {}
  for row = 0, 420 do -- its x points north, and its y west
    local outside, inside = ("\0"):rep(10), ((row == 10 or row == 410) and "\255" or "\0"):rep(239)
    rows[row + 1] = outside .. "\255" .. inside .. "\255" .. outside
  end
  local picture = "P5\n# a comment\n261 421\n255\n" .. table.concat(rows)
  test.write("own/hall.pgm", picture)
  test.write("own/hall.yaml", "image: hall.pgm\nresolution: 0.1\norigin:\n- 21.05\n- -13.05\n- 1.5707963\nnegate: 1\n")
  local call = { "run", "multi-map", sites.hall("hall", {}), "--out", "out", "--without", "survey", "--without", "maps",
    "--set", "ego.path=own/hall.yaml" }
  test.exits(test.camber(table.unpack(call)), 0)
  test.between(worst_error(0), 0, 0.2)
  test.write("own/hall.pgm", picture:sub(1, 5000))
  test.exits(test.camber(table.unpack(call)), 2, "hall.pgm: the image is cut short")
end)

test.case("a run's own scans make maps when it finishes", function()
  test.write("own.log", sites.log(30, 0, 0.09))
  local summary = camber.pipeline({
    log = camber.plugin("source.carmen", { path = "own.log" }),
    survey = camber.plugin("locate.survey", { from = { "log.scan", "log.ego" } }),
    maps = camber.plugin("locate.submaps", { from = { "survey" } }),
    locations = camber.plugin("output.locations", { from = { "maps" } }),
  }):run { out = "own" }
  test.equal(summary.metrics["survey.scans"], 30)
  test.contains(test.read "own/maps/0001.yaml", "image: 0001.png")
end)

test.case("a late match is stamped with its scan's time", function()
  sites.hall("hall", { scans = 12 })
  local run <close> = camber.load("prior-map", { input = "hall", set = { ["icp.delay"] = 3 } }):start()
  run:step(10)
  local match = run:read("icp").items[1]
  test.equal(match.time, run:time() - 3)
  test.near(match.pose.x, sites.oval(sites.DRIVE_START + match.time * sites.DRIVE_STEP), 0.03)
end)

test.case("a drive that leaves the map says so", function()
  sites.hall("hall", { scans = 20, change = function(t, range) return t > 10 and 1.5 or range end })
  for _, config in ipairs { "prior-map", "multi-map" } do
    test.exits(test.camber("run", config, "hall", "--out", "out"), 0, "has left the map")
  end
end)

test.case("a bad log is refused with its line", function()
  local log = sites.log(2, 0, 0.1)
  sites.hall("hall", { scans = 2 })
  for text, cause in pairs {
    [log .. "FLASER 180 1.5 2.5"] = ":7: the line is cut short",
    [log .. "FLASER 1 2 0 0 0 0 0 0 0.5 host 0.5"] = ":7: the time 0.500000 is not after",
    [log .. "FLASER 1 wall 0 0 0 0 0 0 2 host 2"] = ":7: 'wall' is no number",
    ["ODOM 0 0 0"] = ": holds no FLASER line",
  } do
    test.write("hall/drive.log", text)
    test.exits(test.camber("run", "multi-map", "hall", "--out", "out"), 2, "drive.log" .. cause)
  end
end)

test.case("a flat scan keeps the nearest point of its band, and wraps at a full turn", function()
  local cloud = {
    to_vehicle = { 1, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 2 },
    values = { 9, 0, 0, 0, 7, -0.001, 0.5, 0, 3, 0, -1, 0, 0, 4, 0, 0, 0, 2, 1, 0 },
  }
  local run <close> = camber.pipeline({
    log = camber.plugin("source.carmen", { path = test.write("one.log", sites.log(1, 0, 0)) }),
    cloud = camber.node { outputs = { cloud = "camber.point_cloud/1" }, step = function() return { cloud = cloud } end },
    flat = camber.plugin("detection.flat_scan", { from = { "cloud" } }),
  }):start()
  run:step()
  local scan = run:read "flat"
  test.equal({ scan.mount.x, scan.ranges[1], scan.ranges[181], scan.ranges[720] }, { 1, 7, 4, 100 })
end)

test.data_case("the Intel lab is localised to 6 cm", function(data)
  local folder = data .. "/laser/intel"
  local truth = camber.read_csv(folder .. "/truth.csv")
  for _, config in ipairs { "prior-map", "multi-map" } do
    camber.run(config, { input = folder, out = "out" })
    local egos, squares = camber.read_csv "out/ego.csv", 0
    for i = 6, #truth do
      squares = squares + (egos[i][2] - truth[i][2]) ^ 2 + (egos[i][3] - truth[i][3]) ^ 2
    end
    test.between(math.sqrt(squares / (#truth - 5)), 0, 0.06)
  end
end)
