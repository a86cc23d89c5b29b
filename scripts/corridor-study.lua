-- camber script corridor-study [--seeds N] [--out DIR] [--workers N] [--slurm]
-- The three configurations of Dierkes, Siedersberger and Maurer for both goals, with their figure 8; and the two
-- corridor plugins on the same seeds as the sensor gets worse. All but the first table take a tenth of the seeds.
-- Subject: driving
local plot = require "camber.plot"
local sweep = require "camber.sweep"

local options = sweep.arguments { seeds = 1000 }
local fewer = math.ceil(options.seeds / 10)

local CONSERVATIVE = 0.6 -- the confidence from which a boundary is started
local METRICS = { "success", "score.acceptable", "score.optimal", "score.width", "score.rms_heading_difference" }
local SINGLE = { corridor = "corridor.most_likely" }
local CONFIGURATIONS = {
  {
    name = "(1) lane tracking",
    use = SINGLE,
    set = { ["lanes.threshold"] = CONSERVATIVE, ["lanes.tracking"] = "coupled" },
  },
  { name = "(2) independent boundaries", use = SINGLE, set = { ["lanes.threshold"] = CONSERVATIVE } },
  { name = "(3) low threshold, several hypotheses" },
}

local function sensor(name, wear, old_markings, misses, false_lines, noise)
  return {
    name = name,
    set = {
      ["markings.wear"] = wear,
      ["markings.old_markings"] = old_markings,
      ["markings.misses"] = misses,
      ["markings.false_lines"] = false_lines,
      ["markings.noise"] = noise,
    },
  }
end

local SENSORS = {
  sensor("clean", 0, 0, 0, 0, 0.03),
  { name = "default" },
  sensor("worse", 0.7, 0.7, 0.2, 3, 0.05),
  sensor("worst", 1, 1, 0.4, 6, 0.08),
}

local function trace_heading(run)
  local trace, distance, time = {}, 0, 0
  while run:step(4) do
    distance, time = distance + run:view("ego").speed * (run:time() - time), run:time()
    trace[#trace + 1] = { distance, math.deg(run:metrics()["score.heading_difference"] or 0) }
  end
  return { trace = trace }
end

-- The first seed on which the configurations part ways.
local function figure_8(results)
  local groups, shown, series = results:groups(), 1, {}
  for i = #groups[1].rows, 1, -1 do
    if groups[2].rows[i].metrics.success == 0 then shown = i end
  end
  for i, group in ipairs(groups) do
    series[i] = { name = group.name, points = group.rows[shown].data.trace or {} }
  end
  return plot.lines {
    title = "Seed " .. groups[1].rows[shown].job.seed,
    x = "distance driven, m",
    y = "heading difference 12 m ahead, °",
    series = series,
  }
end

local parts = {}

local function add(title, results, figure)
  table.insert(parts, plot.heading(title) .. plot.table(results:table()) .. (figure or ""))
  print(("%s\n%s\n"):format(title, results))
end

local function compare_plugins(seeds, cases, folder)
  local use = { corridor = { "corridor.multi_hypothesis", "corridor.most_likely" } }
  return sweep.run {
    config = "highway-exit",
    use = use,
    seeds = seeds,
    cases = cases,
    metrics = METRICS,
    out = options.out .. folder,
  }
end

add("The two plugins", compare_plugins(options.seeds, nil, "/plugins"))

-- An odd seed leaves the motorway.
for first, title in ipairs { "Taking the exit", "Staying on the motorway" } do
  local seeds = {}
  for i = 1, fewer do
    seeds[i] = first + 2 * (i - 1)
  end
  local results = sweep.run {
    config = "highway-exit",
    seeds = seeds,
    cases = CONFIGURATIONS,
    measure = trace_heading,
    metrics = METRICS,
    out = options.out .. (first == 1 and "/exit" or "/stay"),
  }
  add(title, results, figure_8(results))
end

add("As the sensor gets worse", compare_plugins(fewer, SENSORS, "/sensor"))

plot.page(options.out .. "/study.html", "Corridor selection at a motorway exit", parts)
print(options.out .. "/study.html")
