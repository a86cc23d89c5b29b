local drives = require "support.drives"
local test = require "support.test"

local straight, changing = drives.straight, drives.changing

local function lanes_of(name, tracks)
  return drives.lanes(drives.write(name, tracks))
end

-- Each lane keeps to one of the offsets, and none leads to another offset.
local function expect_on(lanes, offsets, tolerance)
  local function offset_of(point)
    for _, offset in ipairs(offsets) do
      if math.abs(point.y - offset) <= tolerance then return offset end
    end
    error(("a lane passes %.1f, %.2f"):format(point.x, point.y))
  end
  for _, lane in ipairs(lanes) do
    for _, point in ipairs(lane.points) do
      test.equal(offset_of(point), offset_of(lane.points[1]))
    end
  end
end

test.case("vehicles that keep off the centre make one lane between them, with its neighbours", function()
  local oncoming = function(along)
    return 150 - along, 7
  end
  local lanes = lanes_of("three", {
    { way = straight(0.6), length = 150 },
    { way = straight(-0.6), length = 150, start = 2 },
    { way = straight(3.5), length = 150 },
    { way = oncoming, length = 150 },
  })
  test.equal(#lanes, 3)
  expect_on(lanes, { 0, 3.5, 7 }, 0.25)
  for i, lane in ipairs(lanes) do
    test.near(lane.points[20].width, 3.5, 0.25)
    if lane.points[1].y < 1 then
      test.equal({ lanes[lane.left + 1].right, lane.right, lane.oncoming }, { i - 1, -1, -1 })
    end
    if lane.points[1].y > 6 then test.near(lanes[lane.oncoming + 1].points[1].y, 3.5, 0.15) end
  end
end)

for _, change in ipairs { { 80, 105 }, { 60, 110 }, { 50, 150 } } do
  for _, start in ipairs { 0, 3, 6 } do
    test.case(
      ("a change of lane over %d m, %d s into the traffic, makes no lane and merges none"):format(
        change[2] - change[1],
        start
      ),
      function()
        local lanes = lanes_of("change", {
          { way = changing(0, 3.5, table.unpack(change)), length = 220, start = start },
          { way = straight(0), length = 220, start = 1.5 },
          { way = straight(3.5), length = 220, start = 4.5 },
        })
        test.equal({ #lanes, #lanes[1].successors, #lanes[2].successors }, { 2, 0, 0 })
        expect_on(lanes, { 0, 3.5 }, 0.75)
      end
    )
  end
  test.case(("alone, a change over %d m leaves two lanes that are not joined"):format(change[2] - change[1]), function()
    local lanes = lanes_of("alone", { { way = changing(0, 3.5, table.unpack(change)), length = 220 } })
    test.equal({ #lanes, #lanes[1].successors, #lanes[2].successors }, { 2, 0, 0 })
    expect_on(lanes, { 0, 3.5 }, 0.75)
  end)
end

local function turning(radius)
  return function(along)
    local angle = math.min(math.max(along - 60, 0) / radius, math.pi / 2)
    return math.min(along, 60) + radius * math.sin(angle),
      radius * (1 - math.cos(angle)) + math.max(along - 60 - radius * angle, 0)
  end
end

test.case("a bend is no change of lane", function()
  for _, radius in ipairs { 12, 60, 400 } do
    local lanes = lanes_of("bend", { { way = turning(radius), length = 250 } })
    test.equal(#lanes, 1)
    test.between(#lanes[1].points, 120, 130)
  end
end)

test.case("a turn forks from the lane, which then has two successors", function()
  local lanes =
    lanes_of("fork", { { way = straight(0), length = 120 }, { way = turning(12), length = 120, start = 2 } })
  table.sort(lanes, function(a, b)
    return a.points[1].x < b.points[1].x
  end)
  test.equal({ #lanes, #lanes[1].successors }, { 3, 2 })
  test.near(lanes[1].points[#lanes[1].points].x, 61, 4)
end)

local function simulate(scene, set)
  set["sim.scene"] = scene
  local run <close> = camber.load("drivable-space", { set = set, without = { "report" } }):start()
  run:advance(set["map.shift"] and 12 or 3)
  local metrics = run:finish().metrics
  return run:read("lanes").items, metrics
end

local function scene_named(name)
  return camber.include(("scenes/drivable/%s.lua"):format(name))
end

test.case("a map that is wrong by a lane is put right", function()
  for _, shift in ipairs { 3.5, -3.5 } do
    local _, metrics = simulate(scene_named "two-lanes", { ["map.shift"] = { 0, shift }, ["map.noise"] = 0 })
    test.near(metrics["lanes.map_shift"], 3.5, 0.5)
    test.between(metrics["score.precision"], 95, 100)
    test.between(metrics["raw_score.precision"], 0, 60)
    test.between(metrics["score.ego_error"], 0, 0.2)
  end
end)

test.case("a building cuts the map's lanes that run through it", function()
  local scene = scene_named "crossing"
  scene.buildings, scene.traffic = { { at = { -65, 0 }, length = 10, width = 20 } }, {}
  local before, beyond = 0, 0
  for _, lane in ipairs(simulate(scene, {})) do
    local first, last = lane.points[1].x, lane.points[#lane.points].x
    test.equal(math.max(first, last) < -70.5 or math.min(first, last) > -59.5, true)
    before, beyond = before + (first < -65 and 1 or 0), beyond + (first > -65 and 1 or 0)
  end
  test.equal(before, 4)
  test.between(beyond, 4, 100)
end)

test.case("traffic lights alone give the lanes that cross out of sight", function()
  local scene, crossing = scene_named "crossing", 0
  scene.ego.start = { -50, -1.75, 0 }
  local lanes, metrics = simulate(scene, { ["lanes.from"] = { "ego", "lights" } })
  for _, lane in ipairs(lanes) do
    crossing = crossing + (math.abs(lane.points[1].y - lane.points[#lane.points].y) > 20 and 1 or 0)
  end
  test.between(crossing, 2, 8)
  test.between(metrics["score.precision"], 70, 100)
end)

test.case("at base noise the ego's distance to the lane's centre errs by under 0.2 m, and less than raw", function()
  for _, name in ipairs { "one-lane", "two-lanes", "t-junction", "crossing" } do
    local input = ("%s/configs/scenes/drivable/%s.lua"):format(test.source, name)
    local metrics = camber.run("drivable-space", { input = input, without = { "report" }, seconds = 15 }).metrics
    test.between(metrics["score.ego_error"], 0, math.min(0.2, metrics["raw_score.ego_error"]))
  end
end)

test.case("learn-lights repeats the shipped pattern", function()
  test.exits(test.camber("script", "learn-lights", "pattern.lua", test.source .. "/configs/scenes/town.lua"), 0)
  local pattern = camber.include "pattern.lua"
  test.equal(pattern, camber.include "models/traffic-light.lua")
  test.near(pattern.lanes[2].from[2], 1.75, 0.3) -- the light stands at its lane's right edge
end)

test.case("every input may be missing, and a map alone gives its lanes", function()
  test.equal(#simulate(scene_named "two-lanes", { ["lanes.from"] = {} }), 0)
  local lanes, metrics = simulate(scene_named "two-lanes", { ["lanes.from"] = { "map" }, ["map.noise"] = 0 })
  test.equal(#lanes, 4)
  test.between(metrics["score.precision"], 99, 100)
end)
