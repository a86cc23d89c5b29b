local maps = require "support.maps"
local test = require "support.test"

local CAR = { wheelbase = 2.7, max_speed = 15, max_deceleration = 5, max_lateral_acceleration = 2 }

local function write(points, header, decimals)
  local rows = { header }
  for _, point in ipairs(points) do
    rows[#rows + 1] = ("%.Nf,%.Nf"):gsub("N", decimals or 6):format(point[1], point[2])
  end
  return test.write("line.csv", table.concat(rows, "\n"))
end

local function route_of(points, decimals)
  return maps.read(write(points, "x,y", decimals), { vehicle = CAR }).task.route
end

-- Of a circle of 30 m, with the car standing for a while after 50 points.
local function recording(step, length, noise, pause)
  local function jitter()
    return noise * (math.random() + math.random() + math.random() - 1.5) * 2
  end
  local points = {}
  for i = 0, length // step do
    for _ = 0, i == 50 and pause or 0 do
      points[#points + 1] = { 30 * math.cos(i * step / 30) + jitter(), 30 * math.sin(i * step / 30) + jitter() }
    end
  end
  return points
end

test.case("dense, rounded, noisy, halting and overlapping laps all give the circle", function()
  math.randomseed(1)
  for _, case in ipairs {
    { step = 0.1, length = 188, noise = 0 },
    { step = 0.1, length = 191, noise = 0.05, pause = 200 },
    { step = 3, length = 195, noise = 0.02, pause = 8 },
    { step = 1, length = 500, noise = 0.1 },
  } do
    local route, length = route_of(recording(case.step, case.length, case.noise, case.pause), 2), 0
    assert(route.closed)
    for i, point in ipairs(route.points) do
      test.near(maps.apart(point, { x = 0, y = 0 }), 30, 0.01 + 2 * case.noise)
      test.near(point.curvature, 1 / 30, 0.008)
      length = length + maps.apart(point, route.points[i % #route.points + 1])
    end
    test.near(length, 60 * math.pi, 1)
  end
end)

test.case("an exact line keeps its accuracy, however dense", function()
  for _, step in ipairs { 0.05, 3 } do
    for _, point in ipairs(route_of(recording(step, 188, 0)).points) do
      test.near(maps.apart(point, { x = 0, y = 0 }), 30, 1e-4)
    end
  end
end)

test.case("a hook stays open, and its straights straight", function()
  local points = { { 0, 0 } }
  for i = 0, 20 do
    points[#points + 1] = { 80 + 20 * math.sin(i * math.pi / 20), 20 - 20 * math.cos(i * math.pi / 20) }
  end
  points[#points + 1] = { 0, 40 }
  local route = route_of(points)
  test.equal(route.closed, false)
  maps.near(route.points[#route.points], 0, 40, 1e-9)
  for _, point in ipairs(route.points) do
    test.between(point.y, -0.02, 40.02)
  end
  assert(route_of({ { 0, 0 }, { 90, 0 }, { 90, 90 }, { 0, 90 } }).closed)
end)

test.case("two bare columns are x and y, more need a header, and degrees are refused", function()
  assert(maps.read(write(recording(3, 188, 0)), { vehicle = CAR }).task.route.closed)
  test.exits(test.camber("run", "lap", test.write("t.csv", "0,0,1\n1,9,1\n2,20,3\n3,30,9\n")), 2, "t.csv:1:", "header")
  for row, cause in pairs { ["7,"] = "not as many numbers", ["#DIV/0!,7"] = "not a usable number" } do
    test.exits(test.camber("run", "lap", test.write("t.csv", ("1,2\n"):rep(10) .. row)), 2, "t.csv:11:", cause)
  end
  local degrees = write({ { 9.1, 48.7 }, { 9.101, 48.7 }, { 9.102, 48.701 } }, "x,y")
  test.exits(test.camber("run", "lap", degrees), 2, "shorter than the vehicle", "degrees")
end)

local function lap(path, out)
  local summary = camber.run("lap", { input = path, out = out, without = { "report" } })
  test.equal(summary.outcome, "reached")
  return summary.seconds
end

test.case("a run's own trajectory is driven like its line", function()
  local seconds = lap(write(recording(3, 188, 0), "x,y"), "first")
  test.near(lap "first/trajectory.csv", seconds, 0.2)
end)

test.data_case("a person's recorded paths are driven to their ends", function(data)
  for number = 2, 3 do
    test.between(lap(("%s/human-driving/rfs_path%d.csv"):format(data, number)), 40, 60)
  end
end)
