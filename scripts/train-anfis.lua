-- camber script train-anfis [LOG.csv REFERENCE.csv]... [--out DIR]
-- Trains a model for control.anfis, and writes anfis.fis and anfis.html. With no logs, it learns from a teacher in
-- the simulator.
--   --validate LOG.csv,REFERENCE.csv   a drive to measure on; else the last fifth of each log is held back
--   --inputs NAME[:TERMS],...          features, and into how many terms each is cut
--   --ratio N                          of the steering, for a log with steering_wheel_deg
--   --vehicle FILE.ini                 the logs' vehicle; the model then suits others too
--   --ridge SHARE                      pulls each rule towards one linear fit; else it is cross-validated
--   --alone                            keep the model as it was learned, even if it strays in closed loop
--   --teacher PLUGIN  --epochs N
-- Subject: driving
local drives = require "camber.drives"
local plot = require "camber.plot"
local trial = require "camber.anfis_trial"

local chosen, files = require("camber.sweep").arguments {
  validate = "",
  inputs = "",
  ratio = 0.0,
  vehicle = "",
  teacher = "control.stanley",
  epochs = 30,
  ridge = -1.0,
  alone = false,
}
for name, value in pairs(chosen) do
  chosen[name] = value ~= "" and value
end
if #files % 2 == 1 then camber.fail "usage: camber script train-anfis [LOG.csv REFERENCE.csv]..." end

local simulated = #files == 0
local task = {
  inputs = {},
  terms = {},
  epochs = chosen.epochs,
  training = { rows = {} },
  validation = { rows = {} },
  output = (simulated or chosen.vehicle) and "swerve" or "steer",
}
local standard_inputs = simulated and "offset,aim,bend,speed:5" or "lateral:3,heading:3,near,far,distant,cornering"
for name, terms in (chosen.inputs or standard_inputs):gmatch "([^,:]+):?(%d*)" do
  table.insert(task.inputs, name)
  table.insert(task.terms, tonumber(terms) or 1)
end
local width = #task.inputs + 1

local function examples_of(drive)
  drive.inputs = task.inputs
  return camber.call("control.anfis.examples", drive).rows
end

local logs = {}
local function log_in(file)
  logs[file] = logs[file] or drives.read_log(file, chosen.ratio > 0 and chosen.ratio)
  return logs[file]
end

-- The wheels' angle is right for one vehicle only; the curvature that it gives is right for all.
local curvature_of, wheelbase
if task.output == "steer" then
  local training = {}
  for i = 1, #files, 2 do
    training[#training + 1] = log_in(files[i])
  end
  curvature_of, wheelbase = drives.fit_steering(training)
  if curvature_of then task.output = "turn" end
  if not curvature_of and wheelbase == wheelbase then
    local doubt = "%s: its steering and its bends give a wheelbase of %.3g m; check the steering's sign and unit"
    camber.warn(doubt:format(files[1], wheelbase))
  end
end

local function examples_in(log_file, reference_file)
  local log = {}
  for i, ego in ipairs(log_in(log_file)) do
    log[i] = { time = ego.time, pose = ego.pose, speed = ego.speed, steer = curvature_of and curvature_of(ego) or ego.steer }
  end
  local rows = examples_of { log = log, reference = drives.read_reference(reference_file), vehicle = chosen.vehicle or nil }
  if #rows == 0 then
    camber.fail(("%s:2: the log has no usable rows: none moves forward along %s"):format(log_file, reference_file))
  end
  return rows
end

local function add(examples, rows, first, last)
  table.move(rows, first or 1, last or #rows, #examples.rows + 1, examples.rows)
end

for i = 1, #files, 2 do
  local rows = examples_in(files[i], files[i + 1])
  local kept = chosen.validate and #rows or math.ceil(0.8 * #rows / width) * width
  add(task.training, rows, 1, kept)
  add(task.validation, rows, kept + 1)
end
if chosen.validate then
  local log_file, reference_file = chosen.validate:match "^(.*),(.*)$"
  add(task.validation, examples_in(log_file or camber.fail("--validate takes LOG.csv,REFERENCE.csv"), reference_file))
end
for seed, speed in ipairs(simulated and { 0.7, 1.5, 2.2, 3, 4, 5, 6.5, 8, 10, 12, 13.8, 17, 21, 26, 32, 40 } or {}) do
  add(task.training, examples_of(drives.simulate(chosen.teacher, speed, seed)))
  if not chosen.validate then add(task.validation, examples_of(drives.simulate(chosen.teacher, 0.9 * speed, -seed))) end
end

local function mean_and_deviation(rows, column)
  local sum, squares, count = 0, 0, #rows // width
  for i = column, #rows, width do
    sum, squares = sum + rows[i], squares + rows[i] ^ 2
  end
  return sum / count, math.sqrt(math.max(squares / count - (sum / count) ^ 2, 0))
end

-- Neighbouring rows are nearly the same, so the folds are long stretches of the training data.
local function cross_validate(ridge)
  local folds, rows, squares = 5, task.training.rows, 0
  for fold = 1, folds do
    local first, last = (#rows // width * (fold - 1) // folds) * width + 1, (#rows // width * fold // folds) * width
    local part = {
      inputs = task.inputs,
      terms = task.terms,
      epochs = math.min(task.epochs, 5),
      ridge = ridge,
      training = { rows = {} },
      validation = { rows = {} },
    }
    add(part.training, rows, 1, first - 1)
    add(part.training, rows, last + 1)
    add(part.validation, rows, first, last)
    local errors = camber.call("control.anfis.train", part).validation
    squares = squares + (errors[#errors] or 0) ^ 2
  end
  return squares
end

-- The strongest pull whose error is within 1 % of the least: what the data hardly supports is not learned.
local function choose_ridge()
  local candidates, errors = { 1, 0.3, 0.1, 0.01, 1e-3, 1e-4, 1e-5 }, {}
  for i, ridge in ipairs(candidates) do
    errors[i] = math.sqrt(cross_validate(ridge))
  end
  for i, ridge in ipairs(candidates) do
    if errors[i] <= 1.01 * math.min(table.unpack(errors)) then return ridge end
  end
end

task.ridge = chosen.ridge >= 0 and chosen.ridge or simulated and 1e-5 or choose_ridge()
local model = camber.call("control.anfis.train", task)
local model_file = chosen.out .. "/anfis.fis"
camber.write_file(model_file, model.fis)
local trials, strays = trial.drive(model_file, chosen.vehicle or nil)
local damping
for place, name in ipairs(task.inputs) do
  if name == "heading" and strays and task.output == "turn" and not chosen.alone then
    damping = trial.steady(model.fis, place, model_file)
    trials, strays = trial.drive(model_file)
  end
end
local lines = { { "", "rows", "RMS error", "of the deviation" } }
for _, part in ipairs { "training", "validation" } do
  local rows, last = task[part].rows, trial.error_of(model_file, task[part].rows, width)
  lines[#lines + 1] = last
    and {
      part,
      tostring(#rows // width),
      ("%.3g"):format(last),
      ("%.1f %%"):format(100 * last / select(2, mean_and_deviation(rows, width))),
    }
end
io.write(camber.columns(lines))
io.write(camber.columns(trials))
if damping then print(("As learned it strayed, so its rules were given a damping of %g 1/m."):format(damping)) end
if strays then camber.warn "in closed loop the model strays from its path" end

local function error_series(part)
  local points = {}
  for epoch, rms in ipairs(model[part]) do
    points[epoch] = { epoch, rms }
  end
  return { name = part, points = points }
end

-- Over two deviations of the first two inputs, with the others at their means.
local function control_surface()
  local steps, means, ranges, inputs, rows = 31, {}, {}, {}, {}
  for i = 1, #task.inputs do
    local mean, deviation = mean_and_deviation(task.training.rows, i)
    means[i], ranges[i] = mean, { mean - 2 * deviation, mean + 2 * deviation }
  end
  for cell = 0, steps * steps - 1 do
    for i, step in ipairs { cell % steps, cell // steps } do
      means[i] = ranges[i][1] + (ranges[i][2] - ranges[i][1]) * step / (steps - 1)
    end
    table.move(means, 1, #means, #inputs + 1, inputs)
  end
  local outputs = camber.call("control.fuzzy.evaluate", { system = model_file, inputs = inputs }).outputs
  for row = 1, steps do
    rows[row] = table.move(outputs, (row - 1) * steps + 1, row * steps, 1, {})
  end
  return plot.surface {
    title = task.output,
    x = task.inputs[1],
    y = task.inputs[2],
    x_range = ranges[1],
    y_range = ranges[2],
    rows = rows,
  }
end

plot.page(chosen.out .. "/anfis.html", "ANFIS training", {
  plot.table(lines),
  plot.table(trials),
  plot.lines { x = "epoch", y = "RMS error", series = { error_series "training", error_series "validation" } },
  task.inputs[2] and control_surface(),
})
print(model_file)
