-- The road from real traffic, by the cloud alone.
local test = require "support.test"

test.write(
  "cloud.lua",
  [[
return pipeline {
  drive = source.tracks { path = input() },
  truth = source.truth { path = input() },
  cloud = behavior.cloud { from = { "drive" } },
  road = fusion.road { from = { "cloud" } },
  score = score.road { from = { "drive", "road", "truth" }, ranges = {} },
}]]
)

local function f1(drive, set)
  return camber.run("cloud.lua", { input = drive, set = set }).metrics["score.f1"]
end

test.data_case("the cloud's mean F1 is at least 76, and the printed one's about 70", function(data)
  local drives, ours, printed = camber.list(data .. "/traffic", "^[a-z]"), 0, 0
  for _, name in ipairs(drives) do
    ours = ours + f1(data .. "/traffic/" .. name) / #drives
    printed = printed + f1(data .. "/traffic/" .. name, { ["cloud.model"] = "thesis" }) / #drives
  end
  test.between(ours, 76, 100)
  test.near(printed, 70, 2)
end)

local function copy_drive(from, to, thinning, shift)
  for _, name in ipairs { "/objects.csv", "/ego.csv" } do
    local rows, frame, time = camber.read_csv(from .. name), -1, nil
    local lines = { table.concat(rows.names, ",") }
    for _, row in ipairs(rows) do
      frame, time = frame + (row[1] ~= time and 1 or 0), row[1]
      for i, column in ipairs(rows.names) do
        row[i] = (column == "x" or column == "y") and row[i] + shift or row[i]
      end
      lines[#lines + 1] = frame % thinning == 0 and table.concat(row, ",") or nil
    end
    test.write(to .. name, table.concat(lines, "\n"))
  end
  local truth = camber.json.decode(test.read(from .. "/truth.json"))
  for _, polygon in ipairs(truth.road) do
    for _, point in ipairs(polygon) do
      point[1], point[2] = point[1] + shift, point[2] + shift
    end
  end
  test.write(to .. "/truth.json", camber.json.encode { road = truth.road })
  return to
end

test.data_case("the frame rate and the origin hardly matter", function(data)
  local drive = data .. "/traffic/miami"
  test.near(f1(copy_drive(drive, "thin", 2, 0)), f1(drive), 1)
  test.near(f1(copy_drive(drive, "far", 1, 5e6)), f1(drive), 0.1)
end)

test.data_case("no frame sees a later one, and threads change no byte", function(data)
  local drive = data .. "/traffic/lanker"
  test.write("short/objects.csv", (test.read(drive .. "/objects.csv"):gsub("\n3%.10,.*", "\n")))
  test.exits(test.camber("run", "traffic", drive, "--until", "3", "--threads", "2", "--out", "whole"), 0)
  test.exits(test.camber("run", "traffic", "short", "--threads", "1", "--out", "cut"), 0)
  test.equal(test.read "whole/road.png" == test.read "cut/road.png", true)
  test.equal(test.read "whole/road.yaml", test.read "cut/road.yaml")
end)

test.data_case("behaviour adds to direct detection at every range", function(data)
  test.exits(test.camber("script", "behavior-gain", data .. "/traffic/miami", "--seeds", "1", "--out", "gain"), 0)
  local rows = camber.read_csv "gain/results.csv"
  for column, name in ipairs(rows.names) do
    if name:find "max_f1" then test.between(rows[3][column], rows[1][column] + 3, 100) end
  end
end)

test.case("road.png has north at its top, and road.yaml its lower left corner", function()
  test.write("one/objects.csv", "t,id,class,x,y,yaw,speed,length,width\n0,1,car,1000.25,-1990.25,0,10,4,2\n")
  test.exits(test.camber("run", "traffic", "one", "--out", "map"), 0)
  local step, west, south = test.read("map/road.yaml"):match "resolution: (%S+)\norigin: %[(.-), (.-), 0%]"
  local bytes = table.concat({ test.read("map/road.png"):byte(1, -1) }, ",")
  local greys = test.browse(
    test.write("blank.html", ""),
    ([[
    const image = await createImageBitmap(new Blob([new Uint8Array([%s])]));
    const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const grey = (x, y) => context.getImageData((x - %s) / %s, image.height - (y - %s) / %s, 1, 1).data[0];
    return [-1990.25, -1986.25, -1996.25].map((y) => grey(1000.25, y));]]):format(bytes, west, step, south, step)
  )
  test.between(greys[1], 250, 255)
  test.near(greys[2], 255 * 0.75, 3) -- the halo, to the left
  test.near(greys[3], 127.5, 0.5)
end)
