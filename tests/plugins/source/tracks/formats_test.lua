local drives = require "support.drives"
local formats = require "support.track_formats"
local test = require "support.test"

local NAMES = { "highd", "ind", "interaction", "ngsim", "ngsim_text", "sumo", "bare" }

local function frames(keys, count)
  local run <close> = camber.pipeline({ drive = camber.plugin("source.tracks", keys) }):start()
  local all = {}
  while #all ~= count and run:step() do
    all[#all + 1] = run:read "drive.objects"
  end
  return all
end

local function expect(object, x, y, yaw, speed, tolerance)
  test.near(object.pose.x, x, tolerance)
  test.near(object.pose.y, y, tolerance)
  test.near((object.pose.yaw - yaw + math.pi) % (2 * math.pi), math.pi, tolerance)
  test.near(object.speed, speed, tolerance)
end

local straight = formats.read(drives.write("plain", { { way = drives.straight(7, 2.5), length = 30 } }) .. "/objects.csv")
for _, name in ipairs(NAMES) do
  test.case(name .. " gives the box's centre, in metres and radians", function()
    local all, last = frames { path = formats[name](name, straight) }, straight[#straight]
    local object = all[#all].items[1]
    expect(object, last.x, last.y, 2.5, 10, 0.01)
    test.near(all[#all].time - all[#all - 20].time, 2, 1e-5)
    test.near(object.length, 4.5, 1e-9)
    test.equal(object.category, "car")
  end)
end

test.case("parameters map any other table, and a row of units is skipped", function()
  test.write("own.csv", "Stamp;Who;East;South;Course;V\n[ms];-;[ft];[ft];[deg];[km/h]\n1700000000500;a;10;20;180;36\n")
  local keys = { path = "own.csv", class = "bus", length_unit = "ft", angle_unit = "deg", speed_unit = "km/h" }
  keys.columns = { t = "stamp", id = "who", x = "east", y = "south", yaw = "course", speed = "v" }
  keys.yaw, keys.y_axis, keys.reference = "compass", "down", "front"
  test.raises(function()
    frames(keys)
  end, "own.csv:3: column 'Stamp'", "time_unit")
  keys.time_unit = "ms"
  local frame = frames(keys)[1]
  test.near(frame.time, 1700000000.5, 1e-6)
  expect(frame.items[1], 3.048, -6.096 + 12 / 2, -math.pi / 2, 10, 1e-9)
end)

test.case("degrees become metres from the first fix", function()
  test.write("gps.csv", "t,id,class,x,y\n0,1,car,0,0\n1,1,car,8,45\n2,1,car,8,45.0001\n")
  expect(frames({ path = "gps.csv", length_unit = "deg" })[2].items[1], 0, 11.113, math.pi / 2, 11.113, 1e-3)
end)

test.case("what is derived does not depend on later rows", function()
  local bend = drives.write("bend", { { way = drives.changing(0, 9, 5, 25), length = 30 } })
  local rows = formats.read(bend .. "/objects.csv")
  local whole = frames({ path = formats.bare("whole", rows) }, 12)
  test.equal(frames { path = formats.bare("start", table.move(rows, 1, 12, 1, {})) }, whole)
end)

test.case("four columns with no header are UCY's only if they start with a frame and an id", function()
  expect(frames({ path = test.write("u.txt", "10 1 0 0\n20 1 0.4 0\n") })[2].items[1], 0.4, 0, 0, 1, 1e-9)
  test.exits(test.camber("run", "traffic", test.write("line.csv", "0.5,1.5,3,3\n")), 2, "there is no header")
end)

test.case("of several recordings one must be chosen", function()
  local header = "case_id,track_id,frame_id,timestamp_ms,agent_type,x,y,vx,vy,psi_rad,length,width\n"
  test.write("set/a.csv", header .. "1.0,1,1,100,car,1,1,0,0,0,4,2\n2.0,1,1,100,pedestrian/bicycle,5,1,0,0,,,\n")
  test.exits(test.camber("run", "traffic", "set/a.csv"), 2, "a.csv:3: column 'case_id' has '2.0' after '1.0'")
  test.equal(frames({ path = "set/a.csv", recording = "2" })[1].items[1].category, "pedestrian")
  formats.highd("set", straight)
  test.exits(test.camber("run", "traffic", "set"), 2, "several recordings, as 07_tracks.csv and a.csv")
  test.equal(#frames { path = "set", recording = "07" }, #straight)
end)

test.case("SUMO's file may be cut off, and have people and types that nothing defines", function()
  test.write(
    "cut/fcd.xml",
    [[<fcd-export><timestep time="1.00"><vehicle id="0" x="10" y="0" angle="90" type="DEFAULT_VEHTYPE" speed="3"/>
<person id="0" x="1" y="5" angle="0" speed="1"/><person id="1" x="10" y="0" angle="90" speed="3" vehicle="0"/><vehi]]
  )
  local items = frames({ path = "cut" })[1].items
  test.equal({ #items, items[1].category, items[2].pose.x }, { 2, "pedestrian", 7.5 })
  test.exits(test.camber("run", "traffic", "cut"), 0, "fcd.xml:2: is cut off")
end)

test.data_case("UCY's and ETH's files give the drive folders that were made from them", function(data)
  for file, folder in pairs { ["crowds_zara01.txt"] = "zara1", ["hotel_obsmat.txt"] = "hotel" } do
    local own, made = frames { path = data .. "/track-formats/" .. file }, frames { path = data .. "/pedestrians/" .. folder }
    test.equal(#own, #made)
    for i, frame in ipairs(made) do
      test.near(own[i].time, frame.time, 1e-6)
      for k, object in ipairs(frame.items) do
        local yaw = object.speed > 0.2 and object.pose.yaw or own[i].items[k].pose.yaw
        expect(own[i].items[k], object.pose.x, object.pose.y, yaw, object.speed, 0.11)
      end
    end
  end
end)

test.data_case("Stanford's boxes and OpenACC's platoon are read", function(data)
  local seen = frames({ path = data .. "/track-formats/hyang7_annotations.txt", scale = 0.0354 }, 31)
  expect(seen[1].items[1], 696 * 0.0354, -535 * 0.0354, 0, 0, 1e-9)
  test.equal({ seen[31].time, seen[1].items[2].category }, { 1, "bicycle" })
  local platoon = frames({ path = data .. "/track-formats/openacc_dynamic_part22.csv" }, 20)
  test.equal(#platoon[20].items, 9)
  expect(platoon[2].items[1], 17.019, -140.337, -3.033, 8.137, 1e-3)
end)

test.data_case("a real drive gives the same lanes in each format", function(data)
  local drive = data .. "/traffic/us101"
  local function f1(path)
    local run = test.exits(test.camber("run", "traffic", path, "--without", "report", "--out", "scored"), 0)
    test.equal(run.err:match "warning.*", nil)
    return test.summary("scored").metrics["lane_score.f1"]
  end
  local plain, rows = f1(drive), formats.read(drive .. "/objects.csv")
  for _, name in ipairs(NAMES) do
    test.write("real-" .. name .. "/truth.json", test.read(drive .. "/truth.json"))
    test.near(f1(formats[name]("real-" .. name, rows)), plain, 2)
  end
end)
