local test = require "support.test"

test.write("play.lua", "return pipeline { drive = source.tracks { path = input() } }")

-- Cars enter a bend of 60 m, one a second. `change` may alter each row.
local function warnings(change, file)
  local lines = { "t,id,class,x,y,yaw,speed,length,width" }
  for frame = 0, 100 do
    for id = 1, file and 1 or 5 do
      local age = frame / 10 - (id - 1)
      local angle = 0.3 + age / 6
      local row = { t = frame / 10, id = id, class = "car", speed = 10, length = 4.5, width = 1.8, age = age }
      row.x, row.y, row.yaw = 900 + 60 * math.sin(angle), 700 - 60 * math.cos(angle), angle
      change(row, frame)
      if age >= 0 then lines[#lines + 1] = lines[1]:gsub("%a+", row) end
    end
  end
  test.write("drive/objects.csv", lines[1])
  os.remove "drive/ego.csv"
  test.write("drive/" .. (file or "objects.csv"), table.concat(lines, "\n"))
  local said = test.exits(test.camber("run", "play.lua", "drive"), 0).err
  return said, select(2, said:gsub("warning", ""))
end

local function scaled(factor, ...)
  local columns = { ... }
  return function(row)
    for _, column in ipairs(columns) do
      row[column] = row[column] * factor
    end
  end
end

local function set(column, value)
  return function(row, frame)
    row[column] = value(row, frame)
  end
end

local function to_degrees(row)
  row.x, row.y = 8 + row.x / 73000, 49 + row.y / 111200
end

for _, fault in ipairs {
  { scaled(180 / math.pi, "yaw"), "'yaw'", "degrees" },
  { set("yaw", function(row) return (90 - math.deg(row.yaw)) % 360 end), "'yaw'", "compass bearing in degrees" },
  { set("yaw", function(row) return math.pi / 2 - row.yaw end), "'yaw'", "compass bearing," },
  { scaled(-1, "y"), "'yaw'", "y axis is mirrored" },
  { scaled(-1, "x"), "'yaw'", "x axis seems to be mirrored" },
  { scaled(0, "yaw"), "'yaw'", "must be in radians" },
  { scaled(3.6, "speed"), "'speed'", "km/h" },
  { scaled(2.237, "speed"), "'speed'", "miles" },
  { scaled(0, "speed"), "'speed' is 0" },
  { scaled(3.281, "x", "y"), "'x' and 'y' may be in feet" },
  { scaled(3.281, "x", "y", "speed", "length", "width"), "'length'", "feet" },
  { set("t", function(_, frame) return frame end), "'t' may hold frame numbers, at 10 a second" },
  { set("t", function(_, frame) return 100 * frame end), "'t' may be in milliseconds" },
  { to_degrees, "'x' and 'y'", "longitude and latitude" },
  { set("t", function(row) return ("%.1f"):format(row.age) end), "'t'", "clock of its own" },
  { set("t", function(row) return row.t + row.id / 100 end), "'t'", "clock of its own" },
  { scaled(0, "id"), "'id'", "all the same" },
  { set("id", function(row, frame) return 10 * frame + row.id end), "'id'", "row numbers" },
} do
  test.case("a contradiction is named: " .. table.concat(fault, " ", 2), function()
    test.contains(warnings(fault[1]), table.unpack(fault, 2))
  end)
end

test.case("the ego's log is checked too", function()
  test.contains(warnings(scaled(3.6, "speed"), "ego.csv"), "ego.csv", "km/h")
  test.contains(warnings(to_degrees, "ego.csv"), "ego.csv", "longitude and latitude")
end)

test.case("noise, reversing and other names of classes are no faults", function()
  math.randomseed(1)
  local _, count = warnings(function(row)
    row.x, row.y, row.yaw = row.x + math.random() / 2, row.y + math.random() / 2, row.yaw + math.random() / 5 - 0.1
    row.class = ({ "Van", "vehicle", "REGULAR_VEHICLE", "vehicle.bus.rigid", "person" })[row.id]
    if row.id < 4 then
      row.yaw, row.speed = row.yaw + math.pi, -10
    end
  end)
  test.equal(count, 0)
end)

test.case("gaps and fixes of 0, 0 cost their rows, and one warning", function()
  local said, count = warnings(function(row, frame)
    if row.id == 1 and (frame == 0 or frame == 50) then
      row.x, row.y = 0, 0
    elseif row.id == 2 and frame == 20 then
      row.x = "NaN"
    elseif row.id == 3 and frame == 60 then
      row.yaw, row.length = "", "NA"
    end
  end)
  test.contains(said, "objects.csv:33: 'x' has no value", "left out: 3, filled in: 1")
  test.equal(count, 1)
end)

test.data_case("no public drive is doubted", function(data)
  local drives = test.shell(("ls %s/*/*/objects.csv"):format(test.quote(data))).out
  for path in drives:gmatch "([^\n]+)/objects.csv" do
    test.equal(test.exits(test.camber("run", "play.lua", path, "--until", "0.1"), 0).err:match "warning.*", nil)
  end
  test.contains(drives, "miami", "zara1")
end)
