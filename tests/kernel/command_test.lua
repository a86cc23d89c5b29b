local test = require "support.test"

test.write(
  "base/base.lua",
  [[
return pipeline {
  clock = test.counter { ticks = 4 },
  a = test.gain { from = { "clock" }, factor = 2 },
  meter = node {
    from = { "a" }, inputs = { sample = "test.sample/1" }, params = { offset = 0 },
    step = function(self, input) self:metric("last", input.sample.value + self.offset) end,
  },
}]]
)

local function last(...)
  test.exits(test.camber("run", "--out", "out", ...), 0)
  return test.summary("out").metrics["meter.last"]
end

test.case("flags change a config", function()
  test.equal(last "base/base.lua", 6)
  test.equal(last("base/base.lua", "--set", "a.factor=-1", "--set=meter.offset=0.5"), -2.5)
  test.equal(last("base/base.lua", "--until", "0.1"), 2)
  test.equal(last("base/base.lua", "--use", "a=test.gain"), 6)
end)

test.case("extend finds its base beside the file that names it", function()
  test.write("base/derived.lua", 'return extend("base.lua", { a = { factor = 3 }, clock = { ticks = 6 } })')
  test.equal(last "base/derived.lua", 15)
end)

test.case("the summary has the contract's keys", function()
  last "base/base.lua"
  local summary = test.summary "out"
  test.equal({ summary.ticks, summary.nodes.a.plugin, summary.nodes.a.steps }, { 4, "test.gain", 4 })
  test.near(summary.seconds, 0.3, 1e-12)
  assert(summary.wall_seconds > 0 and summary.nodes.a.mean_ms >= 0 and summary.nodes.a.p99_ms >= 0)
end)

test.case("graph marks truth and loops", function()
  test.contains(test.exits(test.camber("graph", "lap"), 0).out, "sim = sim.world, the clock", "[truth]", "[previous]")
end)

test.case("plugins lists, filters and describes", function()
  local listed = test.camber("plugins", "^test\\.g").out
  test.equal(listed, "test.gain  Multiplies.\n")
  test.contains(test.camber("plugins", "test.gain").out, "factor", "-10 to 10", "test.sample/1")
  test.contains(test.camber("plugins", "camber.ego/1").out, "yaw_rate", "rad/s")
  test.contains(test.camber("--version").out, "camber " .. camber.version)
  test.contains(test.camber("--help").out, "run CONFIG [INPUT]")
end)

test.case("settings come from camber.ini, then the environment, then flags", function()
  for _, source in ipairs { "ini", "environment", "flag" } do
    test.write(source .. "/own.one.lua", ("return node { summary = %q }"):format(source))
  end
  test.write("xdg/camber.ini", "plugin_path = ../ini\n")
  local function summary(variables, ...)
    return test.shell(('XDG_CONFIG_HOME="$PWD/xdg" %s %s'):format(variables, test.command("plugins", "^own", ...))).out
  end
  test.equal(summary "", "own.one  ini\n")
  test.equal(summary "CAMBER_PLUGIN_PATH=environment", "own.one  environment\n")
  test.equal(summary("CAMBER_PLUGIN_PATH=environment", "--plugin-path", "flag"), "own.one  flag\n")
  test.write("xdg/camber.ini", "\nthraeds = 2\n")
  test.exits(
    test.shell('XDG_CONFIG_HOME="$PWD/xdg" ' .. test.command "plugins"),
    2,
    "camber.ini:2",
    "did you mean 'threads'"
  )
end)

test.case("a script gets its arguments, and gives the exit status", function()
  test.write("script.lua", 'print(...) return camber.run("base/base.lua").metrics["meter.last"] == 6 and 7 or 0')
  test.equal(test.exits(test.camber("script", "script.lua", "one", "--two"), 7).out, "one\t--two\n")
end)

test.case("--use says which tuning it drops", function()
  test.exits(test.camber("check", "base/base.lua", "--use", "a=test.faulty"), 0, "test.faulty does without the config's factor")
end)

test.case("a swap that leaves a stage undone is refused", function()
  test.exits(test.camber("check", "lap", "--use", "steer=sim.gps"), 2, "--use steer=sim.gps", "'sim' read camber.steering/1")
  test.exits(test.camber("check", "lap", "--use", "score=sim.gps"), 0)
end)

test.case("a NaN is traced to the node that wrote it", function()
  test.write(
    "base/nan.lua",
    [[return extend("base.lua", {
  first = test.faulty { from = { "clock" }, fault = "nan", at = 2 },
  a = { from = { "first" } },
  meter = node { inputs = { sample = "test.sample/1" }, step = function(_, input) assert(input.sample.value < 99) end },
})]]
  )
  test.exits(test.camber("run", "base/nan.lua"), 1, "node 'first' (test.faulty) wrote a number that is not finite, in out.value")
end)

test.case("what is made from truth is marked in the graph and the summary", function()
  test.contains(test.camber("graph", "planning").out, "[privileged]")
  local privileged = table.concat(camber.run("planning", { seconds = 0 }).privileged, "\n")
  test.contains(privileged, "map.map -> plan.map", "map.map -> predict.map")
  assert(not privileged:find "report")
  test.equal(camber.run("base/base.lua").privileged, camber.json.list())
end)

test.case("an installed scene is found by its name, and plan.csv holds the plan", function()
  test.exits(test.camber("run", "planning", "overtaking", "--until", "0", "--out", "scene"), 0)
  local run <close> = camber.load("planning", { input = "overtaking" }):start()
  run:step()
  test.equal(#camber.read_csv "scene/plan.csv", #run:read("plan.path").points)
  test.exits(test.camber("run", "planning", "overtakng"), 2, "did you mean the scene 'overtaking'")
end)

test.case("what is installed is listed by subject, and every script answers --help", function()
  local listed = test.exits(test.camber "configs", 0).out
  test.contains(listed, "driving\n", "  lap ", "One lap of a circuit", "det/det.txt", "overtaking")
  test.contains(test.exits(test.camber "script", 0).out, "tools\n", "  replay ")
  for name in pairs(camber.installed(camber.paths.scripts)) do
    test.contains(test.exits(test.camber("script", name, "--help"), 0).out, "camber script " .. name)
  end
end)

test.case("declared metrics are in a plugin's reference", function()
  test.contains(test.camber("plugins", "lane.graph").out, "Metrics", "map_shift  number  m")
end)

test.case("--realtime holds the ticks back, and changes no result", function()
  test.equal(last("--realtime", "base/base.lua"), 6)
  test.between(test.summary("out").wall_seconds, 0.3, math.huge)
  test.equal(last("base/base.lua", "--realtime", "1e9"), 6)
  test.equal(test.summary("out").realtime.factor, 1e9)
  test.write("base/slow.lua", 'return extend("base.lua", { slow = node { step = function() for _ = 1, 3e5 do end end } })')
  test.contains(test.exits(test.camber("run", "base/slow.lua", "--realtime=1e6"), 0).out, "missed deadlines: 3")
  test.exits(test.camber("run", "base/base.lua", "--realtime=0"), 2, "positive")
end)

test.case("--watch runs again when a file that the config includes is saved, also after an error", function()
  test.write("base/watched.lua", 'return extend("base.lua", { a = { factor = include "factor.lua" } })')
  test.write("base/factor.lua", "return 1")
  local result = test.shell(([[%s >log 2>&1 &
    await() { for i in $(seq 200); do [ "$(grep -c watching log)" = "$1" ] && return; sleep 0.1; done; }
    await 1; echo 'return +' >base/factor.lua; await 2; echo 'return 7' >base/factor.lua; await 3; kill $!; cat log]]
  ):format(test.command("run", "base/watched.lua", "--watch")))
  assert(result.out:find "meter.last  3\n.*factor.lua:1.*meter.last  21\n", result.out)
end)

test.case("a stage that is left out is bypassed, but never by the truth", function()
  local graph = camber.load("demo", { without = { "safety" } }):check()
  local read = {}
  for _, edge in ipairs(graph.edges) do read[edge.to .. "." .. edge.input] = edge.from end
  test.equal({ read["steer.path"], read["speed.path"] }, { "plan", "plan" })
  test.exits(test.camber("check", "planning", "--without", "plan"), 2, "is missing")
end)

test.case("an input in the place of the config is told so", function()
  test.write("drive/objects.csv", "t,id\n")
  for _, path in ipairs { "drive", "drive/objects.csv" } do
    test.exits(test.camber("run", path), 2, path .. ": this is no config")
  end
end)
