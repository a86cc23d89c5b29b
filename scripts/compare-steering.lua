-- camber script compare-steering [PLUGIN]... [--out DIR]
-- The four tests of Sriranjan et al. (2017): junctions and a lane change, at 20 km/h and by a speed profile.
local plot = require "camber.plot"

local options, controllers = require("camber.sweep").arguments()
if #controllers == 0 then
  controllers = { "control.pid", "control.fuzzy", "control.anfis", "control.pure_pursuit", "control.stanley" }
end

local STEADY = { ["speed.top_speed"] = 20 / 3.6, ["speed.cornering"] = 10 }
local TESTS = {
  { name = "junctions, 20 km/h", scene = "junctions", set = STEADY },
  { name = "lane change, 20 km/h", scene = "lane-change", set = STEADY },
  { name = "junctions, by profile", scene = "junctions" },
  { name = "lane change, by profile", scene = "lane-change" },
}

local function drive(test, controller)
  local errors, steering = { name = controller, points = {} }, { name = controller, points = {} }
  local run <close> = camber
    .load("lap", {
      input = ("%s/scenes/%s.lua"):format(camber.paths.configs, test.scene),
      use = { steer = controller },
      set = test.set,
      without = { "files", "report" },
    })
    :start()
  while run:step(2) do
    table.insert(errors.points, { run:time(), run:metrics()["score.error"] or 0 })
    table.insert(steering.points, { run:time(), math.deg(run:view("ego").steer) })
  end
  return run:finish(), errors, steering
end

local rows, plots = { { "test", "controller", "outcome", "RMS error, m", "worst, m", "RMS steer rate, rad/s" } }, {}
for _, test in ipairs(TESTS) do
  local errors, steering = {}, {}
  for i, controller in ipairs(controllers) do
    local summary
    summary, errors[i], steering[i] = drive(test, controller)
    local row = { test.name, controller, summary.outcome }
    for _, metric in ipairs { "rms_error", "worst_error", "rms_steer_rate" } do
      table.insert(row, ("%.3f"):format(summary.metrics["score." .. metric] or 0 / 0))
    end
    table.insert(rows, row)
  end
  table.insert(plots, plot.lines { title = test.name, x = "time, s", y = "lateral error, m", series = errors })
  table.insert(plots, plot.lines { title = test.name, x = "time, s", y = "steering, degrees", series = steering })
end

plot.page(options.out .. "/steering.html", "Steering controllers", { plot.table(rows), table.unpack(plots) })
io.write(camber.columns(rows))
print(options.out .. "/steering.html")
