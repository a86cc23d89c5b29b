-- camber script drivable-space [--seeds N] [--out DIR] [--workers N] [--slurm]
-- The experiment of Muñoz Sánchez 2020, section IV: how well lane.graph knows the ego's distance to its lane's
-- centre, and the lanes, as the noise grows and with each input left out; and what it makes of a wrong map.
-- Subject: lanes
local plot = require "camber.plot"
local sweep = require "camber.sweep"

local options = sweep.arguments { seeds = 3 }
local scenes = sweep.files(camber.paths.configs .. "/scenes/drivable")

local FACTORS = { 0, 0.3, 1, 2, 3 } -- of the base variances
local INPUTS = { "map", "ego_lane", "vehicles", "buildings", "lights" }
local METRICS = { "score.ego_error", "raw_score.ego_error", "score.f1", "raw_score.f1" }

local function wired_without(left_out)
  local from = { "ego" }
  for _, input in ipairs(INPUTS) do
    from[#from + 1] = input ~= left_out and input or nil
  end
  return from
end

local function case(label, factor, left_out)
  local scale = math.sqrt(factor)
  local set = {
    ["ego.noise"] = scale,
    ["sensor.noise"] = scale,
    ["map.noise"] = math.sqrt(0.15) * scale,
    ["ego_lane.noise"] = 0.1 * scale,
  }
  set["lanes.from"] = sweep.value(wired_without(left_out))
  return { name = ("%s, noise %g"):format(label, factor), set = set }
end

local cases, series = {}, {}
for _, left_out in ipairs { "nothing", table.unpack(INPUTS) } do
  local line = { name = left_out == "nothing" and "all inputs" or "no " .. left_out, cases = {} }
  for i, factor in ipairs(FACTORS) do
    line.cases[i] = case(line.name, factor, left_out)
    cases[#cases + 1] = line.cases[i]
  end
  series[#series + 1] = line
end
for _, lanes in ipairs { 1, -1 } do
  cases[#cases + 1] =
    { name = ("map %+d lane off"):format(lanes), set = { ["map.shift"] = sweep.value { 0, 3.5 * lanes } } }
end

local results = sweep.run {
  config = "drivable-space",
  input = scenes,
  without = { "report" },
  seeds = options.seeds,
  cases = cases,
  metrics = METRICS,
}
print(results)

local groups = {}
for _, group in ipairs(results:groups()) do
  groups[group.name] = group
end

local function curve(name, line, metric)
  local points = {}
  for i, factor in ipairs(FACTORS) do
    local estimate = results:mean(metric, groups[line.cases[i].name])
    points[i] = { factor, estimate.mean, estimate.margin }
  end
  return { name = name, points = points }
end

local function chart(metric, label)
  local curves = { curve("raw map and pose", series[1], "raw_score." .. metric) }
  for _, line in ipairs(series) do
    curves[#curves + 1] = curve(line.name, line, "score." .. metric)
  end
  return plot.lines { x = "noise, in base variances", y = label, series = curves }
end

plot.page(options.out .. "/noise.html", "Drivable space under noise", {
  chart("ego_error", "error of the distance to the lane's centre, m"),
  chart("f1", "lane F1, %"),
})
