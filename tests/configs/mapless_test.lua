local test = require "support.test"

-- A bend to the left at a T-junction, with a corner that the route cuts.
local function street(changes)
  local scene = {
    duration = 40,
    roads = { { points = { { -10, 0 }, { 120, 0 } } }, { points = { { 50, 0 }, { 50, 70 } } } },
    junctions = { { at = { 50, 0 }, radius = 10 } },
    ego = { start = { 0, -1.75, 0 }, speed = 3, goal = { 51.75, 40 } },
  }
  for key, value in pairs(changes or {}) do scene[key] = value end
  return scene
end

local function load(scene, options)
  options = options or {}
  options.set = options.set or {}
  options.set["sim.scene"] = scene
  options.without = { "report", "files", table.unpack(options.without or {}) }
  return camber.load("mapless", options)
end

local function with_route(config, text)
  return config:use("navigator", camber.plugin("source.route", { path = test.write("route.csv", text) }))
end

-- Returns the summary, and the vehicle at its end.
local function drive(config)
  local run <close> = config:start()
  run:advance()
  return run:finish(), run:read("sim.ego").ego
end

local function stops_on_the_road(config, cause)
  local summary, ego = drive(config)
  test.contains(summary.verdict, "the vehicle stopped", cause)
  test.equal({ summary.status, summary.metrics["sim.departures"], summary.metrics["sim.collisions"] }, { 1, 0.0, 0.0 })
  return ego.pose
end

test.case("it turns at a junction that it has no map of, and is told nothing that is made from truth", function()
  local summary = drive(load(street()))
  test.contains(summary.verdict, "the goal was reached")
  test.equal(summary.privileged, camber.json.list())
end)

for _, plugin in ipairs { "lane.graph", "lane.geometric" } do
  test.plain_case(plugin .. " finds both lanes of an empty, unmarked street", function()
    local run <close> = load(street(), { use = { lanes = plugin }, without = { "markings" } }):start()
    run:advance(2)
    local found = {}
    for _, lane in ipairs(run:read("lanes.lanes").items) do
      for i = 2, #lane.points do
        local from, to = lane.points[i - 1], lane.points[i]
        if (from.x - 25) * (to.x - 25) <= 0 then found[to.x > from.x and "east" or "west"] = to.y end
      end
    end
    test.near(found.east, -1.75, 0.5)
    test.near(found.west, 1.75, 0.5)
  end)
end

test.plain_case("every planner drives it", function()
  for _, plugin in ipairs { "corridor", "fringe", "decoupled", "cooperative" } do
    test.contains(plugin .. ": " .. drive(load(street(), { use = { plan = "planner." .. plugin } })).verdict, "goal was reached")
  end
end)

test.plain_case("planners with no times follow slower traffic smoothly", function()
  local scene = {
    roads = { { points = { { -10, 0 }, { 300, 0 } } } },
    scripted = { { path = { { 35, -1.75 }, { 290, -1.75 } }, speed = 4 } },
    ego = { start = { 0, -1.75, 0 }, speed = 7, goal = { 200, -1.75 } },
  }
  for _, plugin in ipairs { "planner.corridor", "planner.fringe" } do
    local run <close> = load(scene, { use = { plan = plugin } }):start()
    run:advance(12)
    while run:time() < 18 and run:step() do
      test.near(run:view("sim.ego").ego.speed, 4, 0.6)
    end
    test.equal(run:metrics()["safety.interventions"], 0)
  end
end)

test.case("it slows where parked vans may hide someone", function()
  local function limit(without)
    local scene = street { scripted = { { at = { 22, -4.2, 0 }, length = 6, width = 2 } } }
    local run <close> = load(scene, { without = without }):start()
    run:advance(2)
    return run:read("corridor").speed_limit
  end
  test.between(limit(), 4, 7.5)
  test.equal(limit { "lidar" }, 10)
end)

test.case("a route that cannot be used is refused", function()
  test.write("lone.xml", "")
  test.exits(test.camber("run", "mapless", "lone.xml"), 2, "lone.route.csv")
  for text, cause in pairs {
    ["x,y\n0,0\n"] = "two distinct points",
    ["x,y\n0,0\n120,0\n"] = "no nearer to the goal than 40 m",
    ["x,y\n50,-40\n50,40\n"] = "no nearer to the vehicle",
    ["x,y\n52,40\n50,0\n0,0\n"] = "from the goal to the vehicle",
  } do
    test.equal(test.raises(function() drive(with_route(load(street()), text)) end, "route.csv", cause).status, 2)
  end
end)

test.plain_case("where the route turns off the road, the car stops on it", function()
  stops_on_the_road(with_route(load(street()), "x,y\n0,0\n20,0\n20,40\n52,40\n"), "road")
end)

test.case("with nothing seen, it goes nowhere", function()
  local pose = stops_on_the_road(load(street(), { without = { "camera", "markings" } }), "no road is known")
  test.between(pose.x, 0, 3)
end)

test.plain_case("a blocked street ends the drive before the block", function()
  for _, plugin in ipairs { "planner.predictive", "planner.corridor" } do
    local scene = street { obstacles = { { at = { 30, 0, 0 }, length = 1, width = 9 } } }
    test.between(stops_on_the_road(load(scene, { use = { plan = plugin } }), "blocked").x, 5, 26)
  end
end)

test.case("a map gives a navigator's route, by the lanes that lead to the goal", function()
  local config = load(street()):extend {
    chart = camber.plugin("sim.map", { from = { "sim" } }),
    navigator = camber.plugin("corridor.navigator", { from = { "chart", "ego", "sim.goal" } }),
  }
  local run <close> = config:start()
  run:step()
  local corners = run:read("navigator").points
  test.between(#corners, 3, 6)
  test.near(corners[#corners].x, 51.75, 0.1)
  test.near(corners[#corners].y, 40, 2)
end)

test.data_case("it reaches the goal in a real town, and in recorded traffic", function(data)
  for _, name in ipairs { "town/DEU_Flensburg-12_1", "traffic/USA_US101-11_4", "traffic/DEU_Lohmar-25_1" } do
    local summary = camber.run("mapless", { input = ("%s/mapless/%s.xml"):format(data, name), without = { "report" } })
    test.contains(name .. ": " .. summary.verdict, "the goal was reached")
  end
end)
