-- camber script crossings FOLDER... [--seeds N] [--out DIR] [--workers N]
-- Drives every task of some recorded crowds with each planner, and counts those that end well and touch nobody.
local sweep = require "camber.sweep"

local options, folders = sweep.arguments { seeds = 1 }
if #folders == 0 then camber.fail "usage: camber script crossings FOLDER..." end

local function measure(run)
  run:advance()
  local metrics, summary = run:metrics(), run:finish()
  local is_solved = summary.status == 0 and metrics["sim.collisions"] + metrics["sim.departures"] == 0
  return { solved = is_solved and 1 or 0, seconds = summary.seconds }
end

for _, folder in ipairs(folders) do
  local rows, tasks = camber.read_csv(folder .. "/tasks.csv", "task"), {}
  for column, name in ipairs(rows.names) do
    for i, row in ipairs(name:lower() == "task" and rows or {}) do
      tasks[i] = tostring(math.tointeger(row[column]) or row[column])
    end
  end
  local results = sweep.run {
    config = "crowd",
    input = folder,
    seeds = options.seeds,
    without = { "files", "report" },
    use = { plan = { "planner.problp", "planner.social" } },
    set = { ["sim.task"] = tasks },
    measure = measure,
    out = ("%s/%s"):format(options.out, folder:match "([^/]*)/*$"),
  }
  print(folder)
  io.write(camber.columns(results:table({ "solved", "seconds" }, { "plan" })))
end
