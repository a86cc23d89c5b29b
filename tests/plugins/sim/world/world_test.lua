local test = require "support.test"
local plugin, previous = camber.plugin, camber.previous

local STRAIGHT = { { points = { { 0, 0 }, { 400, 0 } } } }

local function alone(scene, keys)
  keys = keys or {}
  keys.scene = scene
  return camber.pipeline { sim = plugin("sim.world", keys) }
end

local function driven(scene)
  return camber.pipeline {
    sim = plugin("sim.world", { scene = scene, from = { previous "steer", previous "speed" } }),
    ego = plugin("sim.gps", { from = { "sim" }, noise = 0 }),
    steer = plugin("control.stanley", { from = { "sim", "ego" } }),
    speed = plugin("control.speed", { from = { "sim", "ego" } }),
  }
end

-- Calls `watch` with the road users by id and the time, at each tick.
local function observe(scene, watch)
  local run <close> = alone(scene):start()
  while run:step() do
    local users = {}
    for _, object in ipairs(run:read("sim.world").objects.items) do
      users[object.id] = object
    end
    watch(users, run:time())
  end
end

local function apart(a, b)
  return math.sqrt((a.pose.x - b.pose.x) ^ 2 + (a.pose.y - b.pose.y) ^ 2)
end

test.case("the route leads through two junctions to the goal", function()
  local scene = camber.include "scenes/town.lua"
  scene.traffic = nil
  test.contains(driven(scene):run().verdict, "the goal was reached")
end)

test.case("the route changes lane for a turn, and ends where the car is to stop", function()
  local scene = camber.include "scenes/town.lua"
  scene.traffic, scene.ego = nil, { start = { -100, -5.25, 0 }, goal = { -1.75, -60 }, stop = true, within = 0.2 }
  test.equal(driven(scene):run().outcome, "reached")
  scene.ego.goal = { 1.75, 60 }
  test.equal(driven(scene):run().outcome, "reached")
end)

test.case("a goal that no lanes lead to is missed, with that cause", function()
  local summary = driven { duration = 2, roads = STRAIGHT, ego = { start = { 50, -1.75 }, goal = { 9, 1.75 } } }:run()
  test.equal(summary.status, 1)
  test.contains(summary.verdict, "no lanes lead from the start to the goal")
end)

test.case("a collision is reported at its time", function()
  local scene = { ego = { start = { 0, 0 }, speed = 10 }, obstacles = { { { 23.55, -5 }, { 23.55, 5 } } } }
  test.equal(alone(scene):run().verdict, "the vehicle collided with obstacle 1 at 2.00 s")
  scene = { ego = { start = { 0, 0 } }, scripted = { { path = { { -20, 0 }, { 20, 0 } } } } }
  test.contains(alone(scene):run().verdict, "hit from behind by car 1")
end)

test.case("leaving the road ends a strict run, and is counted in another", function()
  local scene = { duration = 5, roads = STRAIGHT, ego = { start = { 10, -1.75, 0.2 }, speed = 10 } }
  test.contains(alone(scene):run().verdict, "left the road at 2.0")
  local summary = alone(scene, { strict = false }):run()
  test.equal({ summary.seconds, summary.metrics["sim.departures"], summary.status }, { 5, 1, 0 })
end)

test.case("a driver follows at the intelligent driver model's steady gap", function()
  local gap
  observe({
    duration = 60,
    roads = { { points = { { 0, 0 }, { 900, 0 } } } },
    traffic = { { from = { 60, -1.75 }, speed = 8 }, { from = { 5, -1.75 }, speed = 13 } },
  }, function(users)
    gap = apart(users[1], users[2]) - 4.5
  end)
  test.near(gap, (2 + 8 * 1.4) / math.sqrt(1 - (8 / 13) ^ 4), 0.05)
end)

test.case("a driver overtakes a slow truck and returns to the right", function()
  local leftmost, last = -math.huge, nil
  observe({
    duration = 50,
    roads = { { points = { { 0, 0 }, { 900, 0 } }, lanes = 2 } },
    traffic = { { from = { 80, -5.25 }, speed = 5, category = "truck" }, { from = { 5, -5.25 } } },
  }, function(users)
    leftmost, last = math.max(leftmost, users[2].pose.y), users
    assert(apart(users[1], users[2]) > 2.5)
  end)
  test.near(leftmost, -1.75, 0.01)
  test.near(last[2].pose.y, -5.25, 0.01)
  assert(last[2].pose.x > last[1].pose.x)
end)

local function crossing(junction, traffic)
  junction.at = { 0, 0 }
  return {
    duration = 100,
    junctions = { junction },
    traffic = traffic,
    roads = {
      { name = "east", points = { { -80, 0 }, { 80, 0 } } },
      { name = "north", points = { { 0, -80 }, { 0, 80 } } },
    },
  }
end

test.case("a driver waits at a red light until it is green", function()
  local entered
  observe(crossing({ lights = { "east", "north" } }, { { from = { 1.75, -75 } } }), function(users, time)
    entered = entered or users[1] and users[1].pose.y + 2.25 > -10 and time
  end)
  test.between(entered, 20, 23)
end)

test.case("signs, or else the right, decide who crosses first", function()
  local traffic = { { from = { -75, -1.75 }, to = { 75, -1.75 } }, { from = { 1.75, -75 }, to = { 1.75, 75 } } }
  for wanted, junction in ipairs { { priority = "east" }, {} } do
    local first
    observe(crossing(junction, traffic), function(users)
      first = first or users[1].pose.x > 0 and 1 or users[2].pose.y > 0 and 2
    end)
    test.equal(first, wanted)
  end
end)

test.case("traffic from four sides gets through an unsigned crossing, and never touches", function()
  local traffic, left = {}, nil
  for i, from in ipairs { { -75, -1.75 }, { 75, 1.75 }, { 1.75, -75 }, { -1.75, 75 } } do
    traffic[i] = { from = from, count = 2, every = 6 }
  end
  observe(crossing({}, traffic), function(users)
    left = next(users)
    for id, a in pairs(users) do
      for other, b in pairs(users) do
        assert(id == other or apart(a, b) > 2.4)
      end
    end
  end)
  test.equal(left, nil)
end)

test.case("a pedestrian sets off when the ego's front comes near", function()
  local set_off
  observe({
    duration = 4,
    ego = { start = { 0, 0 }, speed = 10 },
    scripted = { { category = "pedestrian", path = { { 50, 0 }, { 50, 9 } }, trigger = 20 } },
  }, function(users, time)
    set_off = set_off or users[1].speed > 0 and time
  end)
  test.near(set_off, (50 - 20 - 3.6) / 10, 0.05)
end)

test.case("a wrong scene is refused with its file and line", function()
  for text, cause in pairs {
    ["rodes = {}"] = "did you mean 'roads'",
    ["roads = { { points = { { 1, 1 }, { 1, 1 } } } }"] = "two distinct points",
    ["ego = { start = { 0, 0 }, route = { { 0, 0 } } }"] = "two distinct points",
    ["junctions = { { at = { 0, 0 } } }"] = "two ends of roads",
    ["traffic = { { from = { 0, 0 } } }"] = "on no lane",
    ["weather = 'rian'"] = "did you mean 'rain'",
  } do
    test.write("wrong.lua", "return {\n" .. text .. "\n}")
    test.raises(function()
      alone("wrong.lua"):run()
    end, "wrong.lua:2", cause)
  end
end)

test.case("a centre line needs two distinct points, and may repeat some", function()
  test.write("dot.csv", "x,y\n1,2\n1,2\n")
  test.exits(test.camber("run", "lap", "dot.csv"), 2, "dot.csv:3", "two distinct points")
  test.write("open.csv", "x,y\r\n0,0\r\n0,0\r\n20,0\r\n40,5\r\n40,5\r\n60,20\r\n80,40\r\n")
  test.exits(test.camber("run", "lap", "open.csv", "--without", "report"), 0)
end)
