-- The planner on given goals.
local test = require "support.test"

local function case_file(start, goal, obstacles)
  local numbers = { start[1], start[2], start[3], goal[1], goal[2], goal[3], #obstacles }
  for _, corners in ipairs(obstacles) do
    table.insert(numbers, #corners // 2)
  end
  for _, corners in ipairs(obstacles) do
    table.move(corners, 1, #corners, #numbers + 1, numbers)
  end
  for i, number in ipairs(numbers) do
    numbers[i] = ("%.17g"):format(number)
  end
  return test.write("case.csv", table.concat(numbers, ",") .. "\n")
end

local function box(west, south, east, north)
  return { west, south, east, south, east, north, west, north }
end

local function park(file, set)
  return camber.run("parking", { input = file, set = set, without = { "report", "files", "lidar", "spot" } })
end

local function expect_parked(file, set)
  local summary = park(file, set)
  test.contains(summary.verdict, "the goal was reached")
  return summary.metrics
end

test.data_case("every TPCAP case is solved, and seven are shorter than a published solution", function(data)
  local length = 0
  for number = 1, 20 do
    local metrics = expect_parked(("%s/parking/Case%d.csv"):format(data, number))
    test.between(metrics["score.least_clearance"], 0.01, 1)
    length = length + ((number <= 6 or number == 9) and metrics["score.length"] or 0)
  end
  test.between(length, 80, 165.4)
end)

test.case("a start at the goal, or a centimetre from it, needs no move", function()
  for _, goal in ipairs { { 1, 2, 3 }, { 1, 2.01, 3 } } do
    test.equal(expect_parked(case_file({ 1, 2, 3 }, goal, {}))["score.length"], 0)
  end
end)

test.case("a goal straight to the side is reached alike at negative and at far coordinates", function()
  local lengths = {}
  for i, at in ipairs { 0, -500, 1e9 } do
    local file = case_file({ at, at, 0 }, { at, at + 2, 2 * math.pi }, { box(at + 6, at - 3, at + 7, at + 5) })
    lengths[i] = expect_parked(file)["score.length"]
    test.near(lengths[i], lengths[1], 0.01)
  end
  expect_parked(case_file({ 0, 0, 0 }, { 0, 0.06, 0 }, {}))
end)

test.case("with no obstacles the way is the straight one", function()
  test.near(expect_parked(case_file({ 0, 0, 0 }, { -12, 0, 0 }, {}))["score.length"], 12, 0.01)
end)

test.case("a vehicle with a turning radius of 10 m parks", function()
  local vehicle = test.read(test.source .. "/configs/vehicles/tpcap.ini"):gsub("0%.75", math.atan(0.28))
  local obstacles = { box(-8, -1, -2.5, 1), box(5.5, -1, 11, 1), box(-8, -2, 11, -1.4) }
  expect_parked(case_file({ 6, 3, 0 }, { 0, 0, 0 }, obstacles), { ["sim.vehicle"] = test.write("wide.ini", vehicle) })
end)

test.case("from one tight slot into another", function()
  local obstacles = { box(-6, -1, -1.4, 1), box(4.2, -1, 18.6, 1), box(24.2, -1, 29, 1), box(-6, -2, 29, -1.3) }
  expect_parked(case_file({ 0, 0, 0 }, { 20, 0, 0 }, obstacles))
end)

test.case("what cannot be done ends at once, with its cause", function()
  local function yard(gap)
    return { box(-5, -5, -4, 5), box(-5, -5, 7, -4), box(-5, 4, 7, 5), box(6, -5, 7, -gap), box(6, gap, 7, 5) }
  end
  local slot = { box(14, -1, 19.04, 1), box(23.8, -1, 29, 1), box(14, -2, 29, -1.2) }
  for _, case in ipairs {
    { { box(1, 0, 2, 3) }, "the start is in collision" },
    { { box(10, -9, 30, 9) }, "the goal is in collision" },
    { yard(0), "the start is walled in" },
    { yard(0.9), "the start is walled in" },
    { slot, "its spot is too small" },
  } do
    local file = case_file({ 0, 0, 0 }, { 20, 0, 0 }, case[1])
    test.exits(test.camber("run", "parking", file, "--without", "report", "--out", "out"), 1, case[2])
    local summary = test.summary "out"
    test.between(summary.seconds, 0, 0.1)
    test.between(summary.metrics["park.expansions"] or 0, 0, 100000)
  end
end)

test.case("a case whose counts do not match is refused, and the count is named", function()
  for text, cause in pairs {
    ["0,0,0,9,0"] = "starts with 7 numbers",
    ["0,0,0,9,0,0,5,3"] = "the obstacle count (number 7) is 5",
    ["0,0,0,9,0,0,2,3,5.5,5,6,5,6,6"] = "the corner count of obstacle 2 is 5.5",
    ["0,0,0,9,0,0,1,4,5,5,6,5,6,6"] = "add up to 4, which takes 8 coordinates, but there are 6",
  } do
    test.exits(test.camber("run", "parking", test.write("case.csv", text)), 2, "case.csv:1: ", cause)
  end
end)

test.case("the way round a block, or a long thin wall, is found at 700 m", function()
  for _, obstacle in ipairs { box(200, 200, 300, 300), { 150, 350, 350, 150, 350.2, 150.2 } } do
    test.between(expect_parked(case_file({ 0, 0, 0 }, { 500, 500, 0 }, { obstacle }))["score.length"], 707, 800)
  end
end)

test.case("the sensor-based controller says at once that a given goal is of no use to it", function()
  local file = case_file({ 0, 0, 0 }, { 20, 0, 0 }, {})
  local use = { park = "parking.sensor_based" }
  local summary = camber.run("parking", { input = file, use = use, without = { "report", "files" } })
  test.contains(summary.verdict, "needs a perceived spot")
  test.between(summary.seconds, 0, 0.6)
end)
