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
  test.equal(last("base/base.lua", "--use", "a=test.gain"), 3)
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
