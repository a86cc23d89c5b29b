local test = require "support.test"
local tune = require "camber.tune"

test.write(
  "bowl.lua",
  [[
return pipeline {
  clock = test.counter { ticks = 1 },
  bowl = node {
    params = { x = { default = 0, min = -5, max = 5 }, y = { default = 1, min = 0.001, max = 1000 } },
    step = function(self) self:metric("height", (self.x - 2) ^ 2 + math.log(self.y / 30) ^ 2) end,
  },
}]]
)

test.case("tuning finds the least of a known function, and its config has it", function()
  local tuned = tune.run {
    config = "bowl.lua",
    params = { "bowl.x", "bowl.y" },
    minimize = "bowl.height",
    algorithm = "bobyqa",
    out = "bowl",
  }
  test.near(tuned.set["bowl.x"], 2, 0.01)
  test.near(tuned.set["bowl.y"], 30, 0.5)
  test.between(camber.run(tuned.file).metrics["bowl.height"], 0, 1e-3)
  test.contains(tostring(tuned), "bowl.height, train", "bowl/tuned.lua")
end)

test.case("a mistyped parameter is refused", function()
  test.raises(function()
    tune.run { config = "bowl.lua", params = { "bowl.xx" }, minimize = "bowl.height" }
  end, "did you mean 'x'")
end)

test.data_case("a badly set controller gets better on circuits that it was not tuned on", function(data)
  local circuits = require("camber.sweep").files(data .. "/circuits", "\\.csv$")
  local tuned = tune.run {
    config = "lap",
    set = { ["steer.gain"] = 0.02 },
    params = { { "steer.gain", 0.01, 3 } },
    minimize = "score.rms_error",
    train = { circuits[1] },
    test = { circuits[2], circuits[3] },
    evaluations = 12,
    seconds = 150,
    out = "steer",
  }
  local before, after = table.unpack(tuned.test:groups())
  for i, row in ipairs(after.rows) do
    test.between(row.metrics["score.rms_error"], 0, 0.5 * before.rows[i].metrics["score.rms_error"])
  end
end)
