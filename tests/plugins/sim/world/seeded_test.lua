local maps = require "support.maps"
local test = require "support.test"

-- A block of 150 m with a street leading off each corner.
local parts = {}
for i, corner in ipairs { { 0, 0 }, { 150, 0 }, { 150, 150 }, { 0, 150 } } do
  parts[i] = maps.node(i, corner[1], corner[2])
    .. maps.node(10 + i, 2 * corner[1] - 75, corner[2])
    .. maps.way(i, { i, i % 4 + 1 }, { highway = "residential" })
    .. maps.way(10 + i, { i, 10 + i }, { highway = "residential" })
end
test.write("town/block.osm", "<osm>" .. table.concat(parts) .. "</osm>")

local function start(body, seed)
  test.write("town/scene.lua", "return {\nmap = 'block.osm',\n" .. body .. "\n}")
  return camber.pipeline({ sim = camber.plugin("sim.world", { scene = "town/scene.lua" }) }, { seed = seed }):start()
end

test.case("the seed decides the start and the goal, and the way between them has the wanted length", function()
  local places = {}
  for i, seed in ipairs { 1, 2, 1 } do
    local run <close> = start("ego = { start = 'anywhere', goal = 'anywhere', distance = { 250, 300 }, stop = true }", seed)
    run:step()
    local route = run:read "sim.route"
    test.between(#route.points, 245, 302) -- a point every metre
    test.near(maps.apart(maps.last(route), run:read("sim.goal").pose), 0, 0.1)
    places[i] = run:read("sim.ego").ego.pose.x
  end
  assert(places[1] == places[3] and places[1] ~= places[2])
end)

test.case("traffic from anywhere keeps its number, though streets end, and never touches", function()
  local run <close> = start "duration = 90, traffic = { { from = 'anywhere', count = 12 } }"
  while run:step(10) do
    local cars = run:read("sim.world").objects.items
    test.between(#cars, 10, 12)
    for i, car in ipairs(cars) do
      for k = 1, i - 1 do
        test.between(maps.apart(car.pose, cars[k].pose), 2, math.huge)
      end
    end
  end
end)

test.case("a bare map is driven to a seeded goal", function()
  local options = { input = "town/block.osm", use = { plan = "planner.decoupled" }, without = { "report" } }
  test.equal(camber.run("planning", options).outcome, "reached")
end)

test.case("a map's lights take turns, unless they are to stay off", function()
  local function road(id, heading)
    return (
      "<road id='%d' length='50'><planView><geometry s='0' x='0' y='0' hdg='%g' length='50'><line/></geometry></planView>"
      .. "<lanes><laneSection s='0'><left><lane id='1' type='driving'><width a='3'/></lane></left></laneSection></lanes>"
      .. "<signals><signal id='%d' s='0' orientation='-' type='1000001'/></signals></road>"
    ):format(id, heading, id)
  end
  test.write("lights.xodr", "<OpenDRIVE>" .. road(1, 0) .. road(2, 1.57) .. road(3, 3.14) .. "</OpenDRIVE>")
  local function states(green, time)
    local scene = { map = camber.absolute "lights.xodr", green = green }
    local run <close> = camber.pipeline({ sim = camber.plugin("sim.world", { scene = scene }) }):start()
    run:advance(time)
    local lights = run:read("sim.world").signals.items
    return { lights[1].state, lights[2].state, lights[3].state }
  end
  test.equal(states(10, 5), { "green", "red", "green" })
  test.equal(states(10, 20), { "red", "green", "red" })
  test.equal(states(0, 5), { "off", "off", "off" })
end)

test.case("a wrong scene on a map is refused with its line", function()
  for body, cause in pairs {
    ["traffic = { { from = 'somewhere' } }"] = '"anywhere"',
    ["traffic = { { from = 'anywhere', to = { 0, 0 } } }"] = "takes no 'to'",
    ["ego = { start = { 999, 0, 0 }, goal = 'anywhere' }"] = "no lanes lead",
  } do
    test.raises(function()
      start(body)
    end, "scene.lua:3", cause)
  end
end)
