-- Both controllers on perceived spots.
local test = require "support.test"
local lot = camber.include "scenes/parking/lot.lua"

local function load(scene, controller, seed)
  return camber.load("parking", {
    seed = seed,
    set = { ["sim.scene"] = scene },
    use = { park = "parking." .. controller },
    without = { "report", "files" },
  })
end

for _, file in ipairs(camber.list(test.source .. "/configs/scenes/parking", "-")) do
  test.case("both controllers park in " .. file, function()
    for seed, controller in ipairs { "sensor_based", "hybrid_astar" } do
      local summary = load("scenes/parking/" .. file, controller, seed):run()
      test.contains(summary.verdict, "the goal was reached")
      test.near(summary.metrics["score.lateral_error"], 0, 0.03)
      test.near(summary.metrics["score.heading_error"], 0, math.rad(0.6))
      test.near(summary.metrics["score.depth_error"], 0, 0.1)
      test.between(summary.metrics["score.least_clearance"], 0.05, 1)
    end
  end)
end

test.case("the spot has its kind, side and size, and stays put while the car moves", function()
  for _, case in ipairs { { "parallel", "left", 8 }, { "perpendicular", "right", 2.8 } } do
    local kind, side, width = table.unpack(case)
    local run <close> = load(lot(kind, "reverse", side), "hybrid_astar"):start()
    while run:step(20) do
      local spot, ego = run:read "spot.spot", run:read("sim.ego").ego.pose
      test.equal({ spot.kind, spot.side }, { kind, side })
      test.near(spot.width, width, 0.06)
      test.near(ego.x + spot.entrance.x * math.cos(ego.yaw) - spot.entrance.y * math.sin(ego.yaw), 0, 0.05)
      test.near(ego.y + spot.entrance.x * math.sin(ego.yaw) + spot.entrance.y * math.cos(ego.yaw), 0, 0.05)
    end
  end
end)

local function expect_refusal(scene, controller, cause)
  local summary = load(scene, controller):run()
  test.equal(summary.status, 1)
  test.contains(summary.verdict, cause)
  test.between(summary.metrics["score.least_clearance"], 0.03, 10)
  return summary
end

test.case("a spot that is too small is refused at once", function()
  for _, controller in ipairs { "sensor_based", "hybrid_astar" } do
    for kind, spot in pairs { parallel = 4.4, perpendicular = 2.1 } do
      local summary =
        expect_refusal(lot(kind, "reverse", "right", { spot = spot }), controller, "the spot is too small")
      test.between(summary.seconds, 0, 1)
    end
  end
end)

test.case("where one manoeuvre cannot do it the controller stops clear, and the planner parks", function()
  for _, scene in ipairs {
    lot("perpendicular", "reverse", "right", { start = { 7, 1.6 } }),
    lot("perpendicular", "reverse", "left", { aisle = 5.3, start = { 7, 3.8 } }),
    lot("perpendicular", "forward", "right", { aisle = 7, start = { -6, 4 } }),
    lot("parallel", "reverse", "right", { spot = 5.8, start = { 5, 1.8 } }),
  } do
    expect_refusal(scene, "sensor_based", "one manoeuvre cannot do it")
    test.equal(load(scene, "hybrid_astar"):run().outcome, "reached")
  end
end)

test.case("the controller stops for a post in its way, and says so when it sees no spot", function()
  local scene = lot("perpendicular", "reverse", "right", { start = { 7, 3.9 } })
  table.insert(scene.obstacles, { at = { 3, 4.4 }, radius = 0.1 })
  expect_refusal(scene, "sensor_based", "an obstacle is in the way")
  scene.scripted = nil
  expect_refusal(scene, "sensor_based", "no spot is in sight")
end)

test.case("both controllers park by a spot or a scan that is half a second old", function()
  for seed, controller in ipairs { "sensor_based", "hybrid_astar" } do
    for _, set in ipairs { { ["spot.rate"] = 2 }, { ["lidar.rate"] = 3, ["spot.rate"] = 2 } } do
      local use = { park = "parking." .. controller }
      local summary = camber.run("parking", { seed = seed, set = set, use = use, without = { "report", "files" } })
      test.equal(summary.outcome, "reached")
    end
  end
end)
