-- camber script compare-parking [PLUGIN]... [--seeds N] [--step METRES] [--out DIR] [--workers N]
-- Parks in all eight variants from seeded starts, and maps from which starts in the aisle each controller succeeds.
-- --seeds 0 leaves out the first, and --step 0 the second.
-- Subject: driving
local plot = require "camber.plot"
local sweep = require "camber.sweep"

local options, controllers = sweep.arguments { seeds = 20, step = 1.0 }
if #controllers == 0 then controllers = { "parking.sensor_based", "parking.hybrid_astar" } end
local FOLDER = camber.paths.configs .. "/scenes/parking/"

local function measure(run)
  run:advance()
  local metrics, drive = run:metrics(), run:read "park.drive"
  local lateral, depth = math.abs(metrics["score.lateral_error"]), math.abs(metrics["score.depth_error"])
  local degrees = math.deg(math.abs(metrics["score.heading_error"]))
  local parked = drive.state == "arrived" and lateral <= 0.03 and degrees <= 0.6 and depth <= 0.1
  return { parked = parked and metrics["sim.collisions"] == 0 and 1 or 0, lateral = lateral, degrees = degrees }
end

local function run_cases(name, cases, seeds)
  return sweep.run {
    config = "parking",
    cases = cases,
    use = { park = controllers },
    seeds = seeds,
    without = { "files", "report" },
    measure = measure,
    metrics = { "parked", "lateral", "degrees", "score.least_clearance", "sim.collisions" },
    out = options.out .. "/" .. name,
  }
end

local function map_starts(kind, gear)
  local lot, cases, starts = camber.include(FOLDER .. "lot.lua"), {}, {}
  local aisle = lot(kind, gear, "right").obstacles[1][1][2]
  for along = 2, 10, options.step do
    for out = 1.25, aisle - 1.25, options.step / 2 do
      local start = { gear == "reverse" and along or -along, out }
      local name = ("%g %g"):format(table.unpack(start))
      starts[name] = start
      table.insert(cases, { name = name, set = { ["sim.scene"] = lot(kind, gear, "right", { start = start }) } })
    end
  end
  local rows, plots = run_cases(kind .. "-" .. gear, cases, 1).rows, {}
  for i, controller in ipairs(controllers) do
    local series = {
      { name = "parks", style = "dots", colour = "#2e8b57", points = {} },
      { name = "does not", style = "dots", colour = "#c0392b", points = {} },
    }
    for _, row in ipairs(rows) do
      if row.job.use.park == controller then
        table.insert(series[row.metrics.parked == 1 and 1 or 2].points, starts[row.levels.case])
      end
    end
    local title = ("%s, %s %s"):format(controller, kind, gear)
    print(("%s: %d of %d starts"):format(title, #series[1].points, #cases))
    plots[i] = plot.lines {
      title = title,
      x = "rear axle along the aisle from the spot, m",
      y = "out from the row, m",
      series = series,
    }
  end
  return table.concat(plots)
end

if options.seeds > 0 then
  local cases = {}
  for i, file in ipairs(camber.list(FOLDER, "-")) do
    cases[i] = { name = file:sub(1, -5), input = FOLDER .. file }
  end
  print(run_cases("seeded", cases, options.seeds))
end
if options.step > 0 then
  local maps = {}
  for _, kind in ipairs { "perpendicular", "parallel" } do
    for _, gear in ipairs { "reverse", "forward" } do
      table.insert(maps, map_starts(kind, gear))
    end
  end
  plot.page(options.out .. "/starts.html", "Starts from which each controller parks", maps)
  print(options.out .. "/starts.html")
end
