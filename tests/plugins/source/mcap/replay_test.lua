local replay = require "camber.replay"
local test = require "support.test"

local function record(file, ...)
  return test.camber("run", "--without", "report", "--record", file, ...)
end

-- Each node that writes anything, alone on the recording, must write it again.
local function replay_each(config, recording, seconds, resting)
  local count = 0
  for _, node in ipairs(config:check().nodes) do
    if node.outputs[1] and not (resting or {})[node.name] then
      local recorder = camber.plugin(
        "output.mcap",
        { from = "*", path = "again.mcap", ports = "^" .. node.name .. "\\.", standard = false }
      )
      replay.alone(config, recording, { node.name }):extend { recorder = recorder }:run { seconds = seconds }
      local found = camber.call("source.mcap.compare", { first = recording, second = "again.mcap" })
      test.equal(
        { node.name, found.port, found.field, found.same, found.messages > 0 },
        { node.name, "", "", true, true }
      )
      count = count + 1
    end
  end
  return count
end

test.case("two recordings of the demo are the same bytes, wherever they are written", function()
  test.exits(record("demo.mcap", "demo", "--until", "3", "--threads", "1"), 0)
  test.exits(record("else where/other.mcap", "demo", "--until", "3", "--threads", "2", "--out", "other"), 0)
  test.equal(test.read "demo.mcap" == test.read "else where/other.mcap", true)
end)

test.case("each stage of the demo, alone, gives what it gave live", function()
  test.between(replay_each(camber.load "demo", "demo.mcap", 3), 9, 99)
end)

test.data_case("so does each stage of kitti.lua", function(data)
  local drive = test.exits(test.shell(test.quote(data .. "/unpack-lidar") .. ' "$PWD/lidar"'), 0).out:match "[^\n]*"
  test.exits(record("kitti.mcap", "kitti", drive, "--until", "0.5"), 0)
  local resting = { features = true, movers = true }
  test.between(replay_each(camber.load("kitti", { input = drive }), "kitti.mcap", 0.5, resting), 10, 99)
end)

test.case("a recording stands in for one node inside the live loop", function()
  test.exits(
    record("loop.mcap", "demo", "--until", "3", "--use", "steer=source.mcap", "--set", "steer.path=demo.mcap"),
    0
  )
  test.contains(test.exits(test.camber("script", "compare-recordings", "demo.mcap", "loop.mcap"), 0).out, "The same")
  test.contains(test.exits(test.camber("script", "replay", "demo.mcap", "cloud", "road"), 0).out, "The same")
end)

test.case("a recorded port plays beside a standard topic", function()
  local function last(topics)
    local run <close> = camber.pipeline { a = camber.plugin("source.mcap", { path = "demo.mcap", topics = topics }) }:start()
    run:advance()
    return run:read "a.road", run:read("a.ego").pose.x
  end
  test.equal({ last { road = "/road/road", ego = "/ros/ego/ego" } }, { last { road = "/road/road", ego = "/ego/ego" } })
end)

test.case("the first difference is named", function()
  test.exits(record("gain.mcap", "demo", "--until", "3", "--set", "steer.gain=2"), 0)
  local said = test.exits(test.camber("script", "compare-recordings", "demo.mcap", "gain.mcap"), 1).out
  test.contains(said, "at tick ", "in steer.steering, angle")
end)

test.write(
  "count.lua",
  [[
return pipeline {
  clock = test.counter { ticks = 12 },
  a = test.faulty { from = { "clock" }, at = -1 },
  tape = output.mcap { from = { "a" }, path = "count.mcap", chunk_time = 0.25 },
}]]
)

local function ticks_of(path)
  local run <close> = camber.pipeline { a = camber.plugin("source.mcap", { path = path }) }:start()
  while run:step() do
    test.equal(run:view("a").value, run:ticks() - 1)
  end
  return run:ticks()
end

test.case("a recording cut at any byte replays its whole chunks", function()
  camber.run "count.lua"
  local bytes, counts = test.read "count.mcap", {}
  for size = 0, #bytes do
    local played, result = pcall(ticks_of, test.write("cut.mcap", bytes:sub(1, size)))
    if not played then test.contains(result, "cut.mcap: ", size == 0 and "is empty" or "before where it is cut") end
    local count = played and result or -1
    counts[#counts + 1] = count ~= counts[#counts] and count or nil
  end
  test.equal(counts, { -1, 0, 4, 7, 10, 12 })
  test.write("play.lua", "return pipeline { a = source.mcap { path = input() } }")
  test.exits(test.camber("run", "play.lua", test.write("cut.mcap", bytes:sub(1, -400))), 0, "cut.mcap is cut short")
end)

test.case("a bad CRC, an unknown type, a missing node and a full disk are clear errors", function()
  local bytes = test.read "count.mcap"
  local crc = bytes:find("\4\0\0\0zstd", 1, true) - 1
  test.write("bad.mcap", bytes:sub(1, crc - 1) .. string.char(bytes:byte(crc) ~ 1) .. bytes:sub(crc + 1))
  test.exits(test.camber("run", "play.lua", "bad.mcap"), 2, "bad.mcap: the chunk at byte", "CRC")
  test.exits(
    test.shell("CAMBER_PLUGIN_PATH= " .. test.command("run", "play.lua", "count.mcap")),
    2,
    "test.sample/1, which no plugin"
  )
  test.exits(
    test.camber("run", "play.lua", "count.mcap", "--set", "a.node=b"),
    2,
    "no topic of the node b; it has /a/out"
  )
  test.exits(
    test.shell("ulimit -f 100; " .. test.command("run", "highway-exit", "--without", "report", "--record", "big.mcap")),
    1,
    "big.mcap: cannot be written"
  )
end)

test.case("a recording that cannot be written spares the earlier one, and none replaces its own input", function()
  local earlier = test.read "demo.mcap"
  local command = test.command("run", "highway-exit", "--without", "report", "--record", "demo.mcap")
  test.exits(test.shell("ulimit -f 100; " .. command), 1, "demo.mcap: cannot be written")
  test.exits(record("demo.mcap", "demo", "--use", "steer=source.mcap", "--set", "steer.path=demo.mcap"), 2, "demo.mcap")
  test.equal({ test.read "demo.mcap" == earlier, camber.list(".", "earlier") }, { true, {} })
end)

test.case("the recording of a run that failed is whole, and the earlier one is kept beside it", function()
  test.exits(test.camber("run", "count.lua", "--set", "a.at=6"), 1, "count.earlier-1.mcap")
  test.equal(ticks_of "count.earlier-1.mcap", 12)
  test.equal(test.exits(test.camber("run", "play.lua", "count.mcap"), 0).err, "")
  test.equal(ticks_of "count.mcap", 6)
end)
