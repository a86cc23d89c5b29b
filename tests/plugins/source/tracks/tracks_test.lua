local test = require "support.test"

local HEADER = "t,id,class,x,y,yaw,speed,length,width\n"
local ROWS =
  { "0,1,car,0,0,0,10,4,2", "0,2,bus,5,9,1.5,3,12,2.5", "0.5,1,car,5,0,0,10,4,2", "1,2,bus,5,12,1.5,3,12,2.5" }

local function frames(folder)
  local run <close> = camber.pipeline { drive = camber.plugin("source.tracks", { path = folder }) }:start()
  local all = {}
  while run:step() do
    all[#all + 1] = { objects = run:read "drive.objects", ego = run:read "drive.ego" }
  end
  return all
end

test.write("plain/objects.csv", HEADER .. table.concat(ROWS, "\n"))

test.case("each time is a frame", function()
  local all = frames "plain"
  test.equal(#all, 3)
  test.equal(all[3].objects, {
    time = 1,
    items = { { id = 2, category = "bus", pose = { x = 5, y = 12, yaw = 1.5 }, speed = 3, length = 12, width = 2.5 } },
  })
end)

test.case("a spreadsheet's copy, sorted by id, gives the same frames", function()
  local text = HEADER .. table.concat({ ROWS[2], ROWS[4], ROWS[1], ROWS[3] }, "\r\n")
  test.write(
    "my drive/Objects.CSV",
    "\xef\xbb\xbfDrive 7\r\n" .. text:upper():gsub(",", ";"):gsub("%.", ","):gsub(";(%d);(%u)", ";%1,0;%2")
  )
  test.equal(frames "my drive", frames "plain")
end)

test.case("a faster ego log leaves the objects standing, and a missed frame is empty", function()
  test.write("ego/objects.csv", HEADER .. ROWS[1] .. "\n" .. ROWS[3])
  test.write("ego/ego.csv", "t,x,y,yaw,speed\n0,0,0,0,1\n0.25,1,0,0.1,2\n0.5,2,0,0.2,2\n1.5,3,0,0.2,2\n")
  local all = frames "ego"
  test.equal({ #all, #all[2].objects.items, #all[4].objects.items, all[2].ego.acceleration }, { 4, 1, 0, 4 })
  test.near(all[2].ego.yaw_rate, 0.4, 1e-12)
end)

test.case("bad files are named with line and cause", function()
  for text, cause in pairs {
    ["t,id,class,x,yaw,length,width\n"] = "objects.csv:1: the header has no column 'y'",
    [HEADER .. "0,1,car,,0,0,10,4,2"] = "objects.csv:2: 'x' has no value, and no other row is whole",
    [HEADER .. ROWS[1] .. "\n1,1,car,north,0,0,10,4,2"] = "objects.csv:3: column 'x': 'north' is not a number",
    [HEADER .. "0,1,car,0,0,0,10,-4,2"] = "objects.csv:2: column 'length': -4 is negative",
  } do
    test.write("bad/objects.csv", text)
    test.exits(test.camber("run", "traffic", "bad"), 2, cause)
  end
  test.write("plain/truth.json", '{ "road": [\n[[0, 0], [1, 0],]] }')
  test.exits(test.camber("run", "traffic", "plain"), 2, "truth.json:2")
  test.equal(camber.kind_of "out/traffic/summary.json", nil)
end)

test.case("an unknown class is warned of, and a drive with no rows still gives its files", function()
  test.write("odd/objects.csv", HEADER .. "0,a7f,blimp,0,0,0,10,4,2")
  test.exits(test.camber("run", "traffic", "odd"), 0, "objects.csv:2: the class 'blimp'")
  test.write("empty/objects.csv", HEADER)
  test.exits(test.camber("run", "traffic", "empty", "--out", "nothing"), 0)
  test.contains(test.read "nothing/road.yaml", "image: road.png")
end)

test.case("there is no score where there is no truth", function()
  local function metrics(truth)
    test.write("plain/truth.json", truth)
    test.exits(test.camber("run", "traffic", "plain", "--out", "scored"), 0)
    local found = test.summary("scored").metrics
    return { found["road_score.f1"] ~= nil, found["lane_score.f1"] ~= nil }
  end
  test.equal(metrics '{ "road": [[[0, 0], [9, 0], [9, 9]]] }', { true, false })
  test.equal(metrics '{ "road": [], "lanes": [[[0, 0], [9, 0]]] }', { false, true })
end)
