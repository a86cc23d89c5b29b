local test = require "support.test"

local function drive(seed, options)
  options = options or {}
  options.seed, options.without = seed, { "report" }
  return camber.run("highway-exit", options)
end

test.case("several hypotheses get through where the likeliest alone does not", function()
  local SEEDS, acceptable, baseline_failures = 8, 0, 0
  for seed = 1, SEEDS do
    local summary = drive(seed)
    test.equal(summary.outcome, "reached")
    acceptable = acceptable + summary.metrics["score.acceptable"] / SEEDS
    baseline_failures = baseline_failures + drive(seed, { use = { corridor = "corridor.most_likely" } }).status
  end
  test.between(acceptable, 0.98, 1)
  test.between(baseline_failures, 1, SEEDS - 1)
end)

local CLEAN = { ["markings.wear"] = 0, ["markings.old_markings"] = 0, ["markings.false_lines"] = 0 }

test.case("with clean paint the corridor is the lane", function()
  local metrics = drive(2, { set = CLEAN }).metrics
  test.between(metrics["score.optimal"], 0.85, 1)
  test.near(metrics["score.width"], 3.75, 0.05)
  test.between(metrics["score.worst_heading_difference"], 0, 0.01)
end)

test.case("a lane tracker sees no exit, and the score says so", function()
  local summary = drive(1, { set = { ["lanes.tracking"] = "coupled" } })
  test.contains(summary.verdict, "left its target lanes")
  test.between(summary.metrics["score.acceptable"], 0, 0.95)
end)

test.case("an exit on the left is taken too", function()
  test.write(
    "left.lua",
    [[
    return extend("highway-exit", {
      sim = { scene = include("scenes/highway-exit.lua")(true, -1) }, lanes = { exits = "left" }, report = false,
    })]]
  )
  test.equal(camber.run("left.lua").outcome, "reached")
end)

test.case("when the hypotheses fail, the car slows and stops in its last good corridor", function()
  local run <close> = camber.load("highway-exit", { seed = 2, set = CLEAN }):start()
  run:advance(3)
  local gates = run:read("corridor").gates
  run:use(
    "lanes",
    camber.node {
      outputs = { none = "camber.road_hypotheses/1" },
      step = function()
        return { none = {} }
      end,
    }
  )
  run:advance()
  local summary, ego = run:finish(), run:read("sim.ego").ego
  test.contains(summary.verdict, "there are no road hypotheses")
  test.near(ego.speed, 0, 0.01)
  test.between(ego.pose.x, gates[1].left.x, gates[#gates].left.x - 3)
  test.between(summary.metrics["score.least_clearance"], 0.7, 1)
end)

test.case("corridor.route leads through a junction and a change of lane, on a map's lanes", function()
  test.write(
    "town.lua",
    [[
    return pipeline {
      sim = sim.world { from = { previous "steer", previous "speed" }, scene = {
        roads = { { points = { { 0, 0 }, { 200, 0 } }, lanes = 2 }, { points = { { 100, 0 }, { 100, -90 } } } },
        junctions = { { at = { 100, 0 }, radius = 14 } },
        ego = { start = { 5, -1.75, 0 }, speed = 8, goal = { 98.25, -60 } },
      } },
      ego = sim.gps { from = { "sim" } },
      map = sim.map { from = { "sim" } },
      lanes = node {
        from = { "map" }, inputs = { map = "camber.map/1" }, outputs = { lanes = "camber.lanes/1" },
        step = function(_, input) return { lanes = input.map.lanes } end,
      },
      corridor = corridor.route { from = { "sim", "ego", "lanes" } },
      plan = planner.corridor { from = { "sim", "ego", "corridor" } },
      steer = control.stanley { from = { "sim", "ego", path = "plan" } },
      speed = control.speed { from = { "sim", "ego", path = "plan" } },
    }]]
  )
  test.contains(camber.run("town.lua").verdict, "the goal was reached")
end)

test.case("the study writes its page", function()
  test.contains(
    test.exits(test.camber("script", "corridor-study", "--seeds", "1", "--out", "study"), 0).out,
    "lane tracking"
  )
  test.contains(test.read "study/study.html", "Taking the exit", "<polyline")
end)
