local test = require "support.test"

local function leader(name, seconds, speed_at)
  local lines = { "t,speed" }
  for row = 0, 10 * seconds do lines[#lines + 1] = ("%.1f,%f"):format(row / 10, speed_at(row / 10)) end
  return test.write(name, table.concat(lines, "\n"))
end

local function run(input, set, without)
  return camber.run("platoon", { input = input, set = set, without = { "report", table.unpack(without or {}) } })
end

local BRAKING = leader("braking.csv", 20, function(t) return math.max(0, math.min(22, 22 - 6 * (t - 5))) end)

test.plain_case("a wave shrinks along the platoon as 1 / (1 + 0.6 s) says", function()
  local metrics = run(leader("wave.csv", 200, function(t) return 15 + 2 * math.sin(t / 2) end)).metrics
  test.near(metrics["score.last_over_leader"], (1 + 0.3 ^ 2) ^ (-7 / 2), 0.08)
  test.between(metrics["score.worst_amplification"], 0.9, 1)
  test.between(metrics["score.gap_error"], 0, 0.1)
end)

test.case("platoon.csv has seven followers at the leader's own times, from the wanted gaps", function()
  test.exits(test.camber("run", "platoon", test.write("uneven.csv", "t,speed\n100,10\n100.07,10\n101.5,10\n"), "--out", "out"), 0)
  local rows = camber.read_csv "out/platoon.csv"
  test.equal({ #rows, { table.unpack(rows[1]) }, rows[7][3], rows[8][1], rows[21][1] },
    { 21, { 100, 1, -13.5, 10 }, -94.5, 100.07, 101.5 })
  test.near(rows[15][3], 15 - 13.5, 0.1)
end)

for name, case in pairs {
  both = {}, ["a radio that fails"] = { { ["radio.fails_at"] = 4.9 } }, ["total loss"] = { { ["radio.loss"] = 1 } },
  ["stale messages"] = { { ["radio.delay"] = 3 } }, ["no radar"] = { { ["radio.loss"] = 0 }, { "radar" } },
} do
  test.case("all stop behind a leader that brakes hard, with " .. name, function()
    local summary = run(BRAKING, case[1], case[2])
    test.equal(summary.outcome, "ended")
    test.between(summary.metrics["sim.least_gap"], 2.5, 3.1)
  end)
end

test.case("with neither radar nor radio, the crash is told", function()
  test.contains(run(BRAKING, {}, { "radar", "radio" }).verdict, "vehicle 1 collided with vehicle 0")
end)

test.case("behind a leader that stands, nobody creeps up", function()
  test.between(run(leader("standing.csv", 60, function() return 0 end)).metrics["sim.least_gap"], 2.7, 3.01)
end)

test.plain_case("cutting the leader short changes no earlier move", function()
  test.exits(test.camber("run", "platoon", BRAKING, "--out", "whole"), 0)
  test.exits(test.camber("run", "platoon", test.write("cut.csv", test.read(BRAKING):match "^(.*)\n6%.0,"), "--out", "cut"), 0)
  local cut = test.read "cut/platoon.csv"
  test.equal(test.read("whole/platoon.csv"):sub(1, #cut), cut)
end)

test.case("a leader's file that cannot be driven is refused, by its line", function()
  for text, cause in pairs {
    ["t,speed\n0,1\n"] = "bad.csv: a leader needs two rows",
    ["t,speed\n0,1\n0,2\n"] = "bad.csv:3: the time must rise",
    ["t,speed\n0,1\n1,-4\n"] = "bad.csv:3: the speed is -4 m/s",
    ["t,x\n0,1\n1,2\n"] = "speed",
  } do
    test.exits(test.camber("run", "platoon", test.write("bad.csv", text)), 2, cause)
  end
end)

local function gcdc(scene, options)
  options.input, options.without = ("%s/scenes/gcdc/gcdc-%s.lua"):format(camber.paths.configs, scene), { "report" }
  return camber.run("gcdc", options)
end

for _, scene in ipairs { "merge", "junction", "ambulance" } do
  test.case("the scene " .. scene .. " is driven; with no radio it is not, but the one who must yield does", function()
    for seed = 1, os.getenv "CAMBER_SANITIZED" and 1 or 5 do test.equal(gcdc(scene, { seed = seed }).outcome, "reached") end
    test.contains(gcdc(scene, { set = { ["radio.fails_at"] = 0 } }).verdict, "from its goal")
  end)
end

test.case("control.cacc keeps its time gap where control.speed runs into the lorry", function()
  local function follow(options)
    options.without = { "report", "files", options.lacks }
    options.lacks = nil
    local drive <close> = camber.load("following", options):start()
    drive:advance(40)
    local ego, lorry = drive:read("sim.ego").ego, drive:read("sim.world").objects.items[1]
    local vehicle = drive:read "sim.vehicle"
    local gap = lorry.pose.x - lorry.length / 2 - ego.pose.x - vehicle.wheelbase - vehicle.front_overhang
    return (gap - 3) / ego.speed, drive:metrics()["sim.collisions"]
  end
  test.near(follow {}, 0.6, 0.1)
  test.near(follow { lacks = "objects" }, 0.6, 0.15)
  test.near(follow { lacks = "radio" }, 1.2, 0.15)
  test.equal(select(2, follow { use = { speed = "control.speed" } }), 1)
end)

test.data_case("behind real leaders it keeps its gaps, and damps them", function(data)
  for _, name in ipairs { "handling-11-first", "handling-11-emergency" } do
    local metrics = run(("%s/platoon/%s.csv"):format(data, name)).metrics
    test.between(metrics["score.gap_error"], 0, 0.1)
    test.between(metrics["score.last_over_leader"], 0, 0.95)
    test.between(metrics["sim.least_gap"], 2.5, 3.1)
  end
end)
