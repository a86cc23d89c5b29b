-- camber script compare-steering [PLUGIN]... [--out DIR] [--workers N] [--slurm]
-- The four tests of Sriranjan et al. (2017): junctions and a lane change, at 20 km/h and by a speed profile.
-- Subject: driving
local plot = require "camber.plot"
local sweep = require "camber.sweep"

local options, controllers = sweep.arguments()
if #controllers == 0 then
  controllers = { "control.pid", "control.fuzzy", "control.anfis", "control.pure_pursuit", "control.stanley" }
end

local function case(name, scene, set)
  return { name = name, input = ("%s/scenes/%s.lua"):format(camber.paths.configs, scene), set = set }
end

local STEADY = { ["speed.top_speed"] = 20 / 3.6, ["speed.cornering"] = 10 }
local METRICS = { "score.rms_error", "score.worst_error", "score.rms_steer_rate" }

local function trace(run)
  local errors, steering = {}, {}
  while run:step(2) do
    table.insert(errors, { run:time(), run:metrics()["score.error"] or 0 })
    table.insert(steering, { run:time(), math.deg(run:view("ego").steer) })
  end
  return { errors = errors, steering = steering }
end

local results = sweep.run {
  config = "lap",
  use = { steer = controllers },
  cases = {
    case("junctions, 20 km/h", "junctions", STEADY),
    case("lane change, 20 km/h", "lane-change", STEADY),
    case("junctions, by profile", "junctions"),
    case("lane change, by profile", "lane-change"),
  },
  measure = trace,
  metrics = METRICS,
}

local rows, plots = { { "test", "controller", "outcome", "RMS error, m", "worst, m", "RMS steer rate, rad/s" } }, {}
for _, test in ipairs(results:groups { "case" }) do
  local errors, steering = {}, {}
  for i, run in ipairs(test.rows) do
    errors[i] = { name = run.levels.steer, points = run.data.errors or {} }
    steering[i] = { name = run.levels.steer, points = run.data.steering or {} }
    local row = { test.name, run.levels.steer, run.outcome }
    for _, metric in ipairs(METRICS) do
      table.insert(row, ("%.3f"):format(run.metrics[metric] or 0 / 0))
    end
    table.insert(rows, row)
  end
  table.insert(plots, plot.lines { title = test.name, x = "time, s", y = "lateral error, m", series = errors })
  table.insert(plots, plot.lines { title = test.name, x = "time, s", y = "steering, degrees", series = steering })
end

plot.page(options.out .. "/steering.html", "Steering controllers", { plot.table(rows), table.unpack(plots) })
io.write(camber.columns(rows))
print(options.out .. "/steering.html")
