-- camber script behavior-gain DRIVE... [--seeds N] [--out DIR] [--workers N] [--slurm]
-- What reliability and behaviour add to direct detection, and to how steady the plan's end is: sections 6.1 and
-- 6.3 of the road-probability thesis. A folder of drives stands for those in it that have an ego and a truth.
-- Subject: lanes
local sweep = require "camber.sweep"

local options, folders = sweep.arguments { seeds = 3 }
local drives = {}
for _, folder in ipairs(folders) do
  for _, drive in ipairs(camber.kind_of(folder .. "/objects.csv") and { folder } or sweep.files(folder)) do
    drives[#drives + 1] = camber.kind_of(drive .. "/ego.csv") and camber.kind_of(drive .. "/truth.json") and drive
      or nil
  end
end
if #drives == 0 then camber.fail "usage: camber script behavior-gain DRIVE...; each needs ego.csv and truth.json" end

local PLANNING_RANGE = { 25, 70 } -- m from the goal, which is where the drive ends

local function last_place(drive)
  local rows, column = camber.read_csv(drive .. "/ego.csv", "x,y"), {}
  for i, name in ipairs(rows.names) do
    column[name:lower()] = i
  end
  return { rows[#rows][column.x], rows[#rows][column.y] }
end

local function scatter(points)
  local x, y, squares = 0, 0, 0
  for _, point in ipairs(points) do
    x, y = x + point.x / #points, y + point.y / #points
  end
  for _, point in ipairs(points) do
    squares = squares + (point.x - x) ^ 2 + (point.y - y) ^ 2
  end
  return math.sqrt(squares / (#points - 1))
end

local function measure(run, job)
  local goal, ends = last_place(job.input), {}
  run:set("plan.goal", goal)
  while run:step(5) do
    local ego, plan = run:view("drive.ego").pose, run:view("plan.path").points
    local distance = math.sqrt((ego.x - goal[1]) ^ 2 + (ego.y - goal[2]) ^ 2)
    if #plan > 0 and distance > PLANNING_RANGE[1] and distance < PLANNING_RANGE[2] then
      ends[#ends + 1] = { x = plan[#plan].x, y = plan[#plan].y }
    end
  end
  return { plan_end_deviation = #ends > 1 and scatter(ends) or 0 / 0 }
end

print(sweep.run {
  config = "traffic-camera",
  input = drives,
  seeds = options.seeds,
  cases = {
    { name = "direct", without = { "cloud" }, set = { ["road.reliability"] = false } },
    { name = "with reliability", without = { "cloud" } },
    { name = "with behaviour" },
  },
  measure = measure,
  metrics = { "road_score.max_f1_30m", "road_score.max_f1_50m", "road_score.max_f1_70m", "plan_end_deviation" },
})
