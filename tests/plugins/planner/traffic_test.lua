-- The planners and the safety check among traffic that reacts.
local test = require "support.test"
local meetings = camber.include "scenes/meetings.lua"

local UNGUARDED = { "sim.vehicle", "ego", "plan" }

local function load(scene, planner, seed, unguarded)
  return camber.load("planning", {
    seed = seed,
    use = { plan = "planner." .. planner },
    without = { "files", "report", unguarded and "safety" or nil },
    set = {
      ["sim.scene"] = scene,
      ["steer.from"] = unguarded and UNGUARDED or nil,
      ["speed.from"] = unguarded and UNGUARDED or nil,
    },
  })
end

local function seconds_to_goal(...)
  local summary = load(...):run()
  test.contains(summary.verdict, "the goal was reached")
  return summary.seconds
end

for _, scene in ipairs { "crowd", "t-junction", "defensive", "narrowing" } do
  test.case("the predictive planner gets through " .. scene, function()
    test.between(seconds_to_goal("scenes/" .. scene .. ".lua", "predictive"), 8, 45)
  end)
end

test.case("it overtakes, with plans that keep to the steering's rate, where the baseline stays behind", function()
  local run <close> = load("scenes/overtaking.lua", "predictive"):start()
  while run:step(20) do
    local points = run:read("plan.path").points
    for i = 2, #points do -- with no understeer the wheels turn least
      local turn = math.atan(2.7 * points[i].curvature) - math.atan(2.7 * points[i - 1].curvature)
      test.between(math.abs(turn) / (points[i].time - points[i - 1].time), 0, 0.7)
    end
  end
  test.equal(run:finish().outcome, "reached")
  test.between(run:time(), 20, seconds_to_goal("scenes/overtaking.lua", "decoupled") / 1.5)
end)

local ROAD = { { points = { { -10, 0 }, { 120, 0 } } } }

test.case("both get around a parked car, the baseline only after a stop", function()
  local scene = {
    roads = ROAD,
    scripted = { { at = { 40, -1.75 } } },
    ego = { start = { 0, -1.75 }, speed = 8, goal = { 90, -1.75 } },
  }
  test.between(seconds_to_goal(scene, "predictive") + 3, 0, seconds_to_goal(scene, "decoupled"))
end)

test.case("the predictive planner waits at a red light, and comes to rest at a goal", function()
  local scene = {
    roads = { { name = "a", points = ROAD[1].points }, { name = "b", points = { { 50, -30 }, { 50, 30 } } } },
    junctions = { { at = { 50, 0 }, lights = { "b", "a" }, green = 5 } },
    ego = { start = { 0, -1.75 }, speed = 8, goal = { 70, -1.75 }, stop = true, within = 0.5 },
  }
  local run <close> = load(scene, "predictive"):start()
  run:advance(9.9)
  test.between(run:read("ego").pose.x + 3.6, 25, 40.2)
  run:advance()
  test.equal(run:finish().outcome, "reached")
end)

test.case("the safety check saves pedestrians whom the planner alone would hit", function()
  local hits = { [true] = 0, [false] = 0 }
  for seed = 1, 10 do
    for unguarded in pairs(hits) do
      local config = load("scenes/stepping-out.lua", "predictive", seed, unguarded)
      config:set("plan.samples", 40)
      local metrics = config:run().metrics
      hits[unguarded] = hits[unguarded] + ((metrics["sim.impact_speed"] or 0) > 0 and 1 or 0)
    end
  end
  test.equal(hits[false], 0)
  test.between(hits[true], 2, 10)
end)

test.case("it stops a blind planner short of a wall, and holds it for the clear zone", function()
  local scene = {
    duration = 15,
    roads = ROAD,
    obstacles = { { { 50, -4 }, { 50, 4 } } },
    ego = { start = { 0, -1.75 }, speed = 13 },
  }
  local config = load(scene, "decoupled")
  config:set("plan.from", { "sim", "ego" })
  config:set("safety.clear_zone", 2)
  config:set("safety.headway", 0)
  local run <close> = config:start()
  run:advance()
  test.equal({ run:read("ego").speed, run:metrics()["sim.collisions"] }, { 0, 0 })
  test.between(50 - 3.6 - run:read("ego").pose.x, 0, 2)
end)

-- Whether the ego passes the origin before the other car.
local function goes_first(scene)
  local run <close> = load(scene, "cooperative", 1, true):start()
  local first, side = nil, scene.traffic[1].from[1]
  while run:step() do
    local ego, other = run:view("ego").pose, run:view("sim.world").objects.items[1]
    if first == nil and ego.x ^ 2 + ego.y ^ 2 < 4 ^ 2 then first = true end
    if first == nil and other.pose.x * side < 0 then first = false end
  end
  test.equal(run:finish().outcome, "reached")
  return first
end

test.case("the cooperative planner goes or yields by the rules, and else by who is nearer", function()
  for _, courteous in ipairs { true, false } do
    for _, case in ipairs {
      { "t_junction", nil, 10, true },
      { "t_junction", "other", 10, false },
      { "t_junction", "ego", 10, true },
      { "narrowing", nil, 10, true },
      { "narrowing", nil, -10, false },
      { "narrowing", "other", 10, false },
      { "narrowing", "ego", -10, true },
    } do
      local place, priority, lead, wanted = table.unpack(case, 1, 4)
      local first = goes_first(meetings[place] { priority = priority, lead = lead, courteous = courteous })
      assert(first == wanted, ("%s, signs for %s, lead %g"):format(place, priority, lead))
    end
  end
end)

test.case("with the right of way it still waits for one who cannot stop", function()
  local scene = meetings.t_junction { priority = "ego", lead = 0 }
  scene.traffic, scene.scripted = {}, { { path = { { -68, -1.75 }, { 100, -1.75 } }, speed = 10 } }
  test.equal(load(scene, "cooperative", 1, true):run().outcome, "reached")
end)
