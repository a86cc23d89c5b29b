local dds, test = require "support.dds", require "support.test"
if dds.obstacle() then return test.skip("two processes over DDS", dds.obstacle()) end

local rows = { "x,y" }
for i = 0, 59 do
  rows[#rows + 1] = ("%f,%f"):format(60 * math.cos(i * math.pi / 30), 30 * math.sin(i * math.pi / 30))
end
test.write("oval.csv", table.concat(rows, "\n"))

local function vehicle(...)
  return test.command("run", "ros2-vehicle", "oval.csv", "--out", "vehicle", "--without", "report", ...)
end

local function controller(...)
  return test.command("run", "ros2-controller", "--out", "controller", ...)
end

-- The controller waits for more messages until it is interrupted. Returns the vehicle's summary.
local function drive(one, other)
  test.exits(test.shell(dds.enclosed(("%s & %s && kill $! && ! wait $!"):format(other, one))), 0, "writing the outputs")
  return test.summary "vehicle"
end

test.case("a vehicle and a controller complete a lap over DDS, as they do in one process", function()
  local summary = drive(vehicle("--set", "ros.timeout=2"), controller("--record", "live.mcap"))
  local alone = camber.run("lap", { input = "oval.csv", without = { "report" } })
  test.contains(summary.verdict, "the lap took")
  test.near(summary.seconds, alone.seconds, 0.2)
  test.between(summary.metrics["score.rms_error"], 0, 1.5 * alone.metrics["score.rms_error"])
  test.equal(summary.metrics["ros.skipped"], 0)
  test.between(test.summary("controller").metrics["ros.played"], summary.ticks - 10, summary.ticks + 1)
end)

test.case("the controller's recording replays to the same bytes, with no network", function()
  local replay = { "--use", "ros=source.mcap", "--set", "ros.path=live.mcap", "--without", "send" }
  replay = test.command("run", "ros2-controller", "--out", "again", "--record", "again.mcap", table.unpack(replay))
  test.exits(test.shell(dds.enclosed(replay)), 0)
  test.equal(test.read "again/ego.csv", test.read "controller/ego.csv")
  local found = camber.call("source.mcap.compare", { first = "live.mcap", second = "again.mcap", ports = "^(steer|speed)" })
  test.equal(found.same, true)
  test.between(found.messages, 1000, math.huge)
end)

test.case("they also do with twists, by /clock, and with the ego from /tf", function()
  local set = { "--set", "send.command_type=twist_stamped", "--set", "send.horizon=0.05", "--set", "ros.clock=follow" }
  local summary = drive(vehicle("--set", "ros.timeout=2"), controller("--set", "ros.ego=/tf", table.unpack(set)))
  test.contains(summary.verdict, "the lap took")
  test.between(summary.metrics["score.rms_error"], 0, 0.1)
end)

test.case("a vehicle whose controller is killed stops, and its run fails", function()
  local killer = [[return extend("ros2-controller", { killer = node { from = { "ros.ego" }, inputs = { ego = "ego" },
    step = function(_, input) while input.ego.time > 0.5 do end end } })]]
  local hanging = test.command("run", test.write("hanging.lua", killer), "--set", "send.timeout=100")
  local patient = vehicle("--set", "ros.timeout=0.02", "--set", "ros.patience=4", "--set", "sim.strict=false")
  local result = test.shell(dds.enclosed(("%s & %s"):format(hanging, patient)))
  test.exits(result, 1, "no command has come on /drive for 4 s")
  local way = camber.read_csv "vehicle/trajectory.csv"
  test.between(way[1][5], 5, 20)
  test.near(way[#way][5], 0, 1e-6)
end)
