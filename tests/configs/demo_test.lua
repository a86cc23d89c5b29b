local test = require "support.test"

local function road_at(run, x, y)
  local grid = run:view("road").grid
  local column, row = x // grid.resolution, y // grid.resolution
  for i = 1, #grid.tiles do
    local tile = grid.tiles[i]
    if tile.column == column // 32 and tile.row == row // 32 then return tile.cells[1 + row % 32 * 32 + column % 32] end
  end
  return grid.background[1]
end

test.case("traffic reveals the side road before the camera can see it, and the car turns into it", function()
  local function start(without)
    return camber.load("demo", { without = without }):start()
  end
  local run <close> = start { "report" }
  run:advance(12)
  test.between(run:view("sim.ego").ego.pose.x, 50, 85)
  test.between(road_at(run, 98.25, -25), 0.8, 1)
  run:advance()
  test.contains(run:finish().verdict, "the goal was reached")
  local blind <close> = start { "report", "cloud" }
  blind:advance(12)
  test.equal(road_at(blind, 98.25, -25), 0.5)
end)

test.plain_case("the demo gives the same bytes with one thread and with two", function()
  for _, threads in ipairs { "1", "2" } do
    test.exits(test.camber("run", "demo", "--threads", threads, "--out", threads), 0)
  end
  for _, file in ipairs {
    "road.png",
    "road.yaml",
    "lanes.csv",
    "plan.csv",
    "ego.csv",
    "trajectory.csv",
    "road_score.csv",
  } do
    test.equal({ file, test.read("1/" .. file) == test.read("2/" .. file) }, { file, true })
  end
  test.equal(test.browse("1/report.html", "await ready; return document.body.dataset.state"), "ready")
end)

test.plain_case("another planner and other controllers drive it too", function()
  for _, use in ipairs {
    { plan = "planner.fringe" },
    { steer = "control.pure_pursuit" },
    { steer = "control.fuzzy" },
    { steer = "control.anfis" },
  } do
    test.contains(camber.run("demo", { use = use, without = { "report" } }).verdict, "the goal was reached")
  end
end)
