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

-- The summary; and, shortly before the junction, the road in its mouth and how far the corridor reaches into it.
local function drive(without)
  local run <close> = camber.load("demo", { without = { "report", without } }):start()
  run:advance(12)
  local gates = run:read("corridor").gates
  local mouth, reach = road_at(run, 98.25, -14), gates[1] and gates[#gates].left.y
  run:advance()
  return run:finish(), mouth, reach
end

test.plain_case("traffic reveals the side road before the camera can see it, so the car turns into it sooner", function()
  local summary, mouth, reach = drive()
  test.contains(summary.verdict, "the goal was reached")
  test.equal(summary.privileged, camber.json.list())
  test.between(mouth, 0.7, 1)
  local without, unknown, short = drive "cloud"
  test.equal(unknown, 0.5)
  test.between(short - reach, 5, 100)
  test.between(without.seconds - summary.seconds, 0.15, 10)
end)

test.plain_case("without the camera the car gets only as far as traffic has shown the road", function()
  test.contains(drive("camera").verdict, "the vehicle stopped", "no road is known")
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
    { lanes = "lane.geometric" },
    { plan = "planner.fringe" },
    { steer = "control.pure_pursuit" },
    { steer = "control.fuzzy" },
    { steer = "control.anfis" },
  } do
    test.contains(camber.run("demo", { use = use, without = { "report" } }).verdict, "the goal was reached")
  end
end)
