local drives = require "support.drives"
local test = require "support.test"

local function expect_along(lanes, angle, offsets, tolerance)
  test.between(#lanes, #offsets, #offsets)
  for _, lane in ipairs(lanes) do
    for _, point in ipairs(lane.points) do
      local left, nearest = point.y * math.cos(angle) - point.x * math.sin(angle), math.huge
      for _, offset in ipairs(offsets) do
        nearest = math.min(nearest, math.abs(left - offset))
      end
      test.between(nearest, 0, tolerance)
      test.between(point.width, 2, 5)
    end
  end
end

for _, plugin in ipairs { "lane.graph", "lane.geometric" } do
  test.case(plugin .. ": standing vehicles and walkers give no lanes, and a header", function()
    local rows, random = { "t,id,class,x,y,yaw,speed,length,width" }, camber.random(1)
    for frame = 0, 99 do
      rows[#rows + 1] = ("%g,1,car,%g,%g,0,%g,4.5,1.8"):format(
        frame / 10,
        random() * 0.4,
        random() * 0.4,
        random() * 0.8
      )
      rows[#rows + 1] = ("%g,2,pedestrian,%g,9,0,2,0.5,0.5"):format(frame / 10, frame / 5)
    end
    test.write("still/objects.csv", table.concat(rows, "\n"))
    test.equal(#drives.lanes("still", plugin), 0)
    test.equal(test.read "still/out/lanes.csv", "lane,x,y,width\n")
  end)

  test.case(plugin .. ": a road that runs exactly along an axis has its lane, in its direction", function()
    for quarter = 0, 3 do
      local angle = quarter * math.pi / 2
      local way = drives.straight(0, angle)
      local lanes = drives.lanes(
        drives.write("axis", { { way = way, length = 100 }, { way = way, length = 100, start = 2 } }),
        plugin
      )
      expect_along(lanes, angle, { 0 }, 0.6)
      local first, last = lanes[1].points[1], lanes[1].points[#lanes[1].points]
      test.between((last.x - first.x) * math.cos(angle) + (last.y - first.y) * math.sin(angle), 85, 145)
    end
  end)

  test.case(plugin .. ": an id that is reused elsewhere draws no lane between", function()
    local tracks = {
      { way = drives.straight(0), length = 80, id = 1 },
      { way = drives.straight(30), length = 80, id = 1, start = 8.1 },
    }
    expect_along(drives.lanes(drives.write("reused", tracks), plugin), 0, { 0, 30 }, 0.4)
  end)
end

test.case("score.lanes counts what is matched, and recalls only what was driven", function()
  local folder = drives.write("scored", { { way = drives.straight(0.3), length = 100 } })
  local lanes = { { { 0, 0 }, { 50, 0 } }, { { 100, 0 }, { 50, 0 } }, { { 0, 20 }, { 100, 20 } } }
  test.write(
    folder .. "/truth.json",
    camber.json.encode { road = { { { 0, -2 }, { 100, -2 }, { 100, 2 } } }, lanes = lanes }
  )
  local metrics = camber.run("traffic", { input = folder, without = { "report" } }).metrics
  test.near(metrics["lane_score.recall"], 100, 1e-9)
  test.near(metrics["lane_score.precision"], 100 * 50 / 104, 1)
  test.near(metrics["lane_score.offset"], 0.3, 0.01)
end)

test.case("the road reaches out to a car that is parked along a lane, and not to one across it", function()
  local folder = drives.write("parked", { { way = drives.straight(0), length = 100 } })
  local parked = "10.1,8,car,40,-6,0,0,4.5,1.8\n10.1,9,car,80,-6,1.57,0,4.5,1.8\n"
  local rows = test.read(folder .. "/objects.csv")
  for frame = 1, 8 do
    rows = rows .. parked:gsub("10%.1", 10 + frame / 10)
  end
  test.write(folder .. "/objects.csv", rows)
  local run <close> = camber.load("traffic", { input = folder, without = { "report" } }):start()
  run:advance()
  local function road_at(x, y)
    for _, tile in ipairs(run:view("road").grid.tiles) do
      if tile.column == x // 16 and tile.row == y // 16 then return tile.cells[2 * y % 32 * 32 + 2 * x % 32 + 1] end
    end
  end
  test.between(road_at(40, -5), 0.7, 1)
  test.between(road_at(80, -5), 0, 0.55)
end)

test.data_case("on the recorded drives, lane F1 and road F1 are at least 80", function(data)
  local names, lanes, road = camber.list(data .. "/traffic", "^[a-z]"), 0, 0
  for _, name in ipairs(names) do
    local metrics = camber.run(
      "traffic",
      { input = data .. "/traffic/" .. name, without = { "report" }, set = { ["road_score.ranges"] = {} } }
    ).metrics
    lanes, road = lanes + metrics["lane_score.f1"] / #names, road + metrics["road_score.f1"] / #names
  end
  test.between(lanes, 80, 100)
  test.between(road, 80, 100)
end)

test.data_case("lane.geometric finds the motorway's lanes", function(data)
  local options =
    { input = data .. "/traffic/us101", use = { lanes = "lane.geometric" }, without = { "report", "road_score" } }
  test.between(camber.run("traffic", options).metrics["lane_score.f1"], 85, 100)
end)
