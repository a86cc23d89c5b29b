local test = require "support.test"

local function point(x, y)
  return ("<point><x>%g</x><y>%g</y></point>"):format(x, y)
end

local function lanelet(id, from, to, right, more)
  return ('<lanelet id="%d"><leftBound>%s</leftBound><rightBound>%s</rightBound>%s</lanelet>'):format(
    id,
    point(from, right + 4) .. point(to, right + 4),
    point(from, right) .. point(to, right),
    more or ""
  )
end

local function state(name, x, y, speed, step)
  return (
    "<%s><position>%s</position><orientation><exact>0</exact></orientation><time><exact>%d</exact></time>"
    .. "<velocity><exact>%g</exact></velocity></%s>"
  ):format(name, point(x, y), step, speed, name)
end

local function problem(lane, first, last)
  return (
    '<planningProblem id="7">%s<goalState><position><lanelet ref="%d"/></position><time><intervalStart>%d'
    .. "</intervalStart><intervalEnd>%d</intervalEnd></time></goalState></planningProblem>"
  ):format(state("initialState", 10, 2, 10, 0), lane, first, last)
end

-- Line 1 is the root, and each part has a line of its own.
local function scenario(...)
  local head = '<commonRoad timeStepSize="0.1" commonRoadVersion="2020a" benchmarkID="ZAM_Test-1">'
  return test.write("scenario.xml", table.concat({ head, ... }, "\n") .. "\n</commonRoad>\n")
end

-- Lane 3 lies beyond lane 2, which is left of the start's. Lane 4 is joined to nothing.
local ROAD = lanelet(1, 0, 70, 0, '<adjacentLeft ref="2" drivingDir="same"/>')
  .. lanelet(2, 0, 70, 4, '<successor ref="3"/>')
  .. lanelet(3, 70, 400, 4)
  .. lanelet(4, 0, 70, 100)

local function run(file, ...)
  return test.camber("run", "commonroad", file, "--out", "out", "--without", "report", ...)
end

local function last_row()
  local rows = camber.read_csv "out/trajectory.csv"
  return rows[#rows]
end

test.case("a goal beyond a lane change is reached in its time, and the solution has the body's centre", function()
  test.exits(run(scenario(ROAD, problem(3, 70, 71))), 0)
  test.between(last_row()[1], 7, 7.1)
  test.contains(
    test.read "out/solution.xml",
    'benchmark_id="KS2:SM1:ZAM_Test-1:2020a"',
    'planningProblem="7"',
    "<x>10.000000</x><y>2.000000</y>",
    "<time>70</time>"
  )
end)

test.case("an unreachable goal ends with the car stopped, status 1 and the reason", function()
  test.exits(run(scenario(ROAD, problem(4, 70, 71))), 1, "no lanes lead from the start to the goal")
  test.equal(last_row()[5], 0)
  test.exits(run(scenario(ROAD, problem(3, 5, 6))), 1, "the goal's time has passed")
  test.equal(last_row()[5], 0)
end)

test.case("malformed XML and a missing lanelet are named by their lines", function()
  test.exits(run(scenario(ROAD, "<lanelet></lanelets>")), 2, "scenario.xml:3: malformed XML")
  test.exits(run(scenario(ROAD, lanelet(5, 0, 9, 9, '<successor ref="66"/>'))), 2, "scenario.xml:3:", "lanelet 66")
  test.exits(run(scenario(ROAD, "", problem(99, 1, 2))), 2, "scenario.xml:4:", "lanelet 99")
  test.exits(run(scenario((ROAD:gsub("400", "far")))), 2, "scenario.xml:2:", "not 'far'")
end)

local DISC = '<dynamicObstacle id="5"><type>hovercraft</type><shape><circle><radius>1</radius></circle></shape>'
  .. state("initialState", 30, 2, 5, 0)
  .. "<trajectory>"
  .. state("state", 99, 2, 5, 10)
  .. state("state", 35, 2, 5, 10)
  .. "</trajectory></dynamicObstacle>"

test.case("a scenario with no problem is replayed, and what is unknown gets one warning", function()
  local file = scenario(ROAD, DISC, "<weatherBalloon/>", "<weatherBalloon/>")
  local result = test.exits(run(file), 0, "no planning problem", "'weatherBalloon' (line 4), 'hovercraft' (line 3)")
  test.equal(select(2, result.err:gsub("skipped", "")), 1)
  local replay <close> = camber.load("commonroad", { input = file }):start()
  replay:advance(0.5)
  local object = replay:read("sim.world").objects.items[1]
  test.near(object.pose.x, 32.5, 1e-9)
  test.near(object.width, 2, 1e-9)
end)

test.case("signs and lights rule their lanelet", function()
  local sign = '<trafficSign id="8"><trafficSignElement><trafficSignID>274</trafficSignID><additionalValue>8.5'
    .. "</additionalValue></trafficSignElement><trafficSignElement><trafficSignID>205</trafficSignID>"
    .. "</trafficSignElement></trafficSign>"
  local light = '<trafficLight id="9"><cycle><cycleElement><duration>4</duration><color>red</color></cycleElement>'
    .. "<cycleElement><duration>6</duration><color>green</color></cycleElement></cycle></trafficLight>"
  local file = scenario(lanelet(1, 0, 70, 0, '<trafficSignRef ref="8"/><trafficLightRef ref="9"/>'), sign, light, DISC)
  local replay <close> = camber.load("commonroad", { input = file }):start()
  for _, wanted in ipairs { { 0.3, "red" }, { 0.4, "green" } } do
    replay:advance(wanted[1])
    test.equal(replay:read("sim.world").signals.items[1].state, wanted[2])
  end
  local lane = replay:read("map").lanes.items[1]
  test.equal({ lane.speed_limit, lane.right_of_way }, { 8.5, "yield" })
end)

test.data_case("every odd file is read", function(data)
  for _, file in ipairs(camber.list(data .. "/commonroad/odd")) do
    test.between(run(data .. "/commonroad/odd/" .. file, "--until", 0.3).status, 0, 1)
  end
end)

test.data_case("a sample of the benchmark is solved, with valid solutions", function(data)
  for _, file in
    ipairs(camber.list(data .. "/commonroad/solvable", "Flensburg-47|Leuven-39|2018b|US101-11|MONA|Tjunction"))
  do
    for _, predictor in ipairs { "sim.recorded_future", not file:find "Flensburg" and "behavior.along_lanes" or nil } do
      test.exits(run(data .. "/commonroad/solvable/" .. file, "--use", "predict=" .. predictor), 0)
    end
    local schema = test.quote(data .. "/commonroad/CommonRoadSolution_schema.xsd")
    test.exits(test.shell("xmllint --noout --schema " .. schema .. " out/solution.xml"), 0)
  end
end)

test.case("a parameter chooses among planning problems, and the run says what it covers", function()
  local file = scenario(ROAD, problem(4, 70, 71), (problem(3, 70, 71):gsub('id="7"', 'id="8"')))
  test.exits(run(file, "--set", "sim.problem=8"), 0, "of the planning problems 7, 8", "cover only 8")
  test.contains(test.read "out/solution.xml", 'planningProblem="8"')
  test.exits(run(file, "--set", "sim.problem=9"), 2, "no planning problem '9'; it has 7, 8")
end)

test.case("a shape's centre is shifted with its obstacle, not turned", function()
  local box = "<shape><rectangle><length>4</length><width>2</width><center><x>10</x><y>0</y></center></rectangle></shape>"
  local turned = state("initialState", 30, 2, 0, 0):gsub("<exact>0</exact></or", "<exact>1.5707963268</exact></or")
  local obstacles = ("<dynamicObstacle>@</dynamicObstacle><staticObstacle>@</staticObstacle>"):gsub("@", box .. turned)
  local file = scenario(ROAD, obstacles)
  local scene = camber.call("source.map.read", { path = file })
  test.near(scene.actors[1].samples[1].pose.x, 40, 1e-9)
  test.near(scene.actors[1].samples[1].pose.y, 2, 1e-9)
  for _, corner in ipairs(scene.obstacles.items[1].outline.points) do
    test.near(math.abs(corner.x - 40), 1, 1e-6)
  end
end)

test.case("a moving obstacle is hit only by its true shape", function()
  local function verdict(x)
    local disc = "<dynamicObstacle id='5'><shape><circle><radius>10</radius></circle></shape>%s</dynamicObstacle>"
    return run(scenario(ROAD, disc:format(state("initialState", x, -7, 0, 0)), problem(3, 70, 71)), "--until", "0.1").err
  end
  assert(not verdict(20):find "collision")
  test.contains(verdict(16), "the start is in collision")
end)

test.case("other countries' speed signs count, and a protobuf file is named as such", function()
  for _, id in ipairs { "3.24", "R15", "C43", "B14", "B31" } do
    local sign = "<trafficSign id='8'><trafficSignElement><trafficSignID>%s</trafficSignID>"
      .. "<additionalValue>9</additionalValue></trafficSignElement></trafficSign>"
    local file = scenario(lanelet(1, 0, 70, 0, "<trafficSignRef ref='8'/>"), sign:format(id))
    test.equal(camber.call("source.map.read", { path = file }).map.lanes.items[1].speed_limit, 9)
  end
  for _, name in ipairs { "scenario.pb", "scenario" } do
    test.exits(run(test.write(name, "\n\x21\n\x052020a\x12\x05ZAM_1\0")), 2, "protobuf")
  end
end)
