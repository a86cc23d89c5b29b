local bags = require "support.bags"
local ros = require "support.ros"
local test = require "support.test"

local function ends(path)
  local egos = bags.play(path, "ego").ego
  return { #egos, egos[#egos].pose.x, math.floor(egos[#egos].speed * 1e6 + 0.5) / 1e6 }
end

local function run(path, ...)
  return test.camber("run", "bag", path, "--without", "report", "--out", "out", ...)
end

test.case("every container, compression and byte order gives the same drive", function()
  for i, way in ipairs {
    { bags.mcap, {} },
    { bags.mcap, { compression = "zstd", summary = "channels" } },
    { bags.mcap, { compression = "lz4", wire = "big" } },
    { bags.mcap, { wire = "ros1" } },
    { bags.mcap, { pack = "zstd", bare = true } },
    { bags.ros1, {} },
    { bags.ros1, { compression = "bz2" } },
    { bags.ros1, { compression = "lz4" } },
    { bags.db3, {} },
    { bags.db3, { pack = "zstd", bare = true } },
  } do
    local path = way[1](("kinds/%d?#.bag"):format(i), bags.poses(25), way[2])
    test.exits(test.shell("zstd -q " .. test.quote(path)), 0)
    test.equal({ i, ends(path), ends(path .. ".zst") }, { i, { 25, 24, 10 }, { 25, 24, 10 } })
  end
  test.equal(#camber.list "kinds", 20)
end)

test.case("a split bag plays in the order of its metadata or its numbers, and a missing part is named", function()
  local all = bags.poses(120)
  for part = 0, 11 do
    bags.mcap(("split/drive_%d.mcap"):format(part), table.move(all, 10 * part + 1, 10 * part + 10, 1, {}))
  end
  test.equal(ends "split", { 120, 119, 10 })
  test.equal(test.exits(run "split", 0).err, "")
  os.remove "split/drive_4.mcap"
  test.exits(run "split", 0, "split: the bag plays without its missing part drive_4.mcap")
  test.write(
    "split/metadata.yaml",
    "rosbag2_bagfile_information:\n  relative_file_paths: [split/drive_3.mcap, 'drive_4.mcap', drive_5.mcap]"
  )
  test.equal(ends "split/metadata.yaml", { 20, 59, 10 })
  test.exits(run "split", 0, "missing part drive_4.mcap")
  bags.ros1("two/monday.bag", all)
  bags.ros1("two/tuesday.bag", all)
  test.exits(run "two", 2, "two: holds several bags, such as monday.bag and tuesday.bag")
  camber.make_folder "none"
  test.exits(run "none", 2, "none: is no bag")
end)

test.case("a bag that is cut plays up to the cut, also within its only chunk", function()
  for name, write in pairs { mcap = bags.mcap, ros1 = bags.ros1, db3 = bags.db3 } do
    local bytes = test.read(write("whole", bags.poses(400), { chunk = 400 }))
    test.exits(
      run(test.write(name, bytes:sub(1, name == "ros1" and #bytes // 3 or #bytes // 2))),
      0,
      name .. " is cut short"
    )
    local rows = bags.columns("out/ego.csv", "x")
    test.between(#rows, 150, 210)
    test.equal(rows[#rows][1], #rows - 1)
    for size = 0, 6000, 97 do
      local played, cause = pcall(bags.play, test.write("cut", bytes:sub(1, size)), "ego")
      if not played then test.contains(cause, "cut: ") end
    end
  end
end)

test.case("what is no bag, or has nothing of use, says so", function()
  test.exits(run(test.write("notes.txt", "hello")), 2, "notes.txt: is no MCAP file, no SQLite bag and no ROS 1 bag")
  test.exits(test.shell "sqlite3 other.db3 'CREATE TABLE t(x)'", 0)
  test.exits(run "other.db3", 2, "other.db3: is no sound SQLite bag: no such table: topics")
  bags.mcap("talk.mcap", { { 0, "/chatter", "std_msgs/String", {} } })
  test.exits(run "talk.mcap", 2, "it has /chatter (std_msgs/msg/String)")
  test.exits(run("talk.mcap", "--set", "bag.ego=/chatter"), 2, "which cannot be the ego")
  test.exits(run("talk.mcap", "--set", "bag.ego=/odom"), 2, "it has no topic /odom; it has /chatter")
end)

test.case("any type with a definition, as .msg or IDL, reaches a Lua node", function()
  ros.types["mine/Wheel"] = "int16 ticks, string name"
  ros.types["mine/State"] = "bool on, mine/Wheel[2] wheels, float64[] levels, int64 odometer, float32[3] triple"
  local state = {
    on = 1,
    wheels = { { ticks = -2, name = "a" }, { ticks = 7, name = "b" } },
    levels = { 0.5 },
    odometer = 9,
    triple = { 1, 2, 3 },
  }
  local messages, rule = { { 0, "/state", "mine/State", state } }, ("="):rep(80)
  local msg = "# A state.\nuint8 OFF = 0\nstring NAME=a # b\nbool on true\nWheel[2] wheels\nfloat64[<=4] levels [1.0]\n"
    .. "int64 odometer # m=1\nfloat32[3] triple\n"
    .. rule
    .. "\nMSG: mine/msg/Wheel\nint16 ticks\nstring<=8 name"
  local idl = rule
    .. [[

IDL: mine/msg/State
#include "mine/msg/Wheel.idl"
module mine { module msg {
  typedef mine::msg::Wheel mine__msg__Wheel; typedef mine__msg__Wheel mine__msg__Wheel__2[2];
  module State_Constants { const uint8 OFF = 0; };
  @verbatim (language="comment", text="struct (a) \" state")
  struct State { boolean on; mine__msg__Wheel__2 wheels; sequence<double, 4> levels; /* m */
    long long odometer; float triple[3]; };
}; };
]]
    .. rule
    .. "\nIDL: mine/msg/Wheel\nmodule mine { module msg { struct Wheel { @default (value=1) short ticks; string<8> name; }; }; };"
  for _, path in ipairs {
    bags.mcap("msg.mcap", messages, { definitions = { ["mine/State"] = msg } }),
    bags.mcap("idl.mcap", messages, { definitions = { ["mine/State"] = idl } }),
    bags.ros1("state.bag", messages),
  } do
    test.equal(
      bags.play({ path = path, topics = { state = "/state" } }, "state").state[1],
      { on = true, wheels = state.wheels, levels = { 0.5 }, odometer = 9, triple = { 1, 2, 3 }, tick = 0 }
    )
  end
  for definition, cause in pairs {
    [""] = "mine/State has no definition",
    ["State inner"] = "has no definition",
    ["float64[999999] a"] = "1 MiB",
    ["A a\n===\nMSG: mine/A\nA[] again"] = "mine/A is nested too deeply",
  } do
    bags.mcap("bad.mcap", messages, { definitions = { ["mine/State"] = definition } })
    test.raises(function()
      bags.play({ path = "bad.mcap", topics = { state = "/state" } }, "state")
    end, "bad.mcap: the topic /state", cause)
  end
end)

test.case("inspect lists topics and frames, and its config runs", function()
  local messages = bags.poses(11)
  table.insert(
    messages,
    {
      0,
      "/tf_static",
      "tf2_msgs/TFMessage",
      { transforms = { ros.transform(0, "base_link", "laser", ros.pose(1, 0)) } },
    }
  )
  local shown = test.exits(test.camber("inspect", bags.db3("seen.db3", messages)), 0).out:gsub(" +", " ")
  test.contains(
    shown,
    "SQLite, 1 file, 12 messages in 1.000 s",
    "base_link\n laser (static)",
    "/pose geometry_msgs/msg/PoseStamped 11 10.0 map camber.ego/1: bag.ego"
  )
  test.exits(test.camber("run", test.write("start.lua", shown:match "return extend.*"), "seen.db3", "--out", "out"), 0)
  test.equal(#camber.read_csv "out/ego.csv", 11)
end)
