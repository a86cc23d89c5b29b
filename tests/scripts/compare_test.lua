local test = require "support.test"

test.write("gains.lua", [[
return pipeline {
  clock = test.counter { ticks = 5 },
  meter = node {
    params = { gain = 1, offset = 0 }, outputs = { ego = "ego" },
    step = function(self)
      assert(self.gain > 0, "no gain")
      self:metric("value", self.gain * self.tick + self.offset)
      return { ego = { pose = { x = self.tick, y = self.gain }, speed = self.gain } }
    end,
  },
}]])

local OVERLAID = [[
  const player = await ready;
  return {
    names: [...element("runs").children].map((row) => row.childNodes[2].textContent),
    speeds: player.plots.plots[0].lines.map(({ reading }) => Number(reading.textContent)),
    ways: player.map.runs.map((run) => trailOf(run.ego).at(-1).y),
  };]]

test.case("a repeated --set gives a table, and one page with each run's way and plots", function()
  local result = test.exits(test.camber("compare", "gains.lua", "--set", "meter.gain=2", "--set", "meter.offset=1",
    "--set", "meter.gain=3"), 0)
  test.contains(result.out:gsub(" +", " "), "meter.gain=2 meter.gain=3\n", "meter.value 9 13\n", "out/compare/report.html")
  test.equal(test.browse("out/compare/report.html", OVERLAID),
    { names = { "meter.gain=2", "meter.gain=3" }, speeds = { 2, 3 }, ways = { 2, 3 } })

  local folders = { "out/compare/2-meter.gain=3", "out/compare/1-meter.gain=2" }
  test.exits(test.camber("compare", folders[1], folders[2], "--out", "stored"), 0)
  test.equal(test.browse("stored/report.html", OVERLAID), { names = folders, speeds = { 3, 2 }, ways = { 3, 2 } })
  test.exits(test.camber("compare", folders[1], folders[2], "--out", folders[1]), 2, "would replace")
  test.exits(test.camber("compare", folders[1], "nowhere"), 2, "nowhere/summary.json: no such file")
end)

test.case("each plugin of a --use gives the run that it gives alone", function()
  test.exits(test.camber("compare", "demo", "--use", "steer=control.pid,control.anfis", "--until", "1", "--out", "both"), 0)
  test.exits(test.camber("run", "demo", "--use", "steer=control.anfis", "--until", "1", "--out", "one"), 0)
  test.equal(test.read "both/2-control.anfis/trajectory.csv", test.read "one/trajectory.csv")
  test.equal(test.summary("both/1-control.pid").nodes.steer.plugin, "control.pid")
end)

test.case("a typo is refused before any run, and a run that fails is a result", function()
  test.exits(test.camber("compare", "demo", "--use", "steer=control.pid,control.anfiz", "--out", "typo"), 2, "control.anfis")
  test.equal(camber.kind_of "typo", nil)
  test.exits(test.camber("compare", "demo", "--use", "steer=control.pid"), 2, "nothing to compare")
  local result = test.exits(test.camber("compare", "gains.lua", "--set", "meter.gain=0", "--set", "meter.gain=1"), 1)
  test.contains(result.out, "failed", "no gain", "report.html")
end)
