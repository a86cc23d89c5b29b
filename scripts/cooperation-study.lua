-- camber script cooperation-study [--seeds N] [--out DIR] [--workers N]
-- planner.cooperative at a T-junction and a narrowing, with and without signs, against a driver who cooperates and
-- one who only keeps to the rules. No safety node helps it.
-- Subject: driving
local sweep = require "camber.sweep"

local options = sweep.arguments { seeds = 200 }
local UNGUARDED = sweep.value { "sim.vehicle", "ego", "plan" }

local cases = {}
for _, place in ipairs { "t_junction", "narrowing" } do
  for _, priority in ipairs { "nobody", "ego", "other" } do
    for _, courteous in ipairs { true, false } do
      -- As a text, so that each run builds the scene with its own seed.
      local scene = ("return include('%s/scenes/meetings.lua').%s { priority = %s, courteous = %s }"):format(
        camber.paths.configs,
        place,
        priority == "nobody" and "nil" or ("%q"):format(priority),
        courteous
      )
      local name = ("%s, signs for %s, %s driver"):format(place, priority, courteous and "cooperative" or "plain")
      local file = ("%s/scenes/%s.lua"):format(options.out, name:gsub("%W+", "-"))
      camber.write_file(file, scene)
      table.insert(cases, { name = name, input = file })
    end
  end
end

-- Both meet at the origin.
local function measure(run)
  local own, other, hardest = { math.huge }, { math.huge }, 0
  local function note(nearest, pose)
    local distance = pose.x ^ 2 + pose.y ^ 2
    if distance < nearest[1] then
      nearest[1], nearest.time = distance, run:time()
    end
  end
  while run:step(2) do
    local ego, objects = run:view "ego", run:view("sim.world").objects.items
    note(own, ego.pose)
    if #objects > 0 then note(other, objects[1].pose) end
    hardest = math.max(hardest, -ego.acceleration)
  end
  local arrived = run:time() < 59 and run:metrics()["sim.collisions"] + run:metrics()["sim.departures"] == 0
  return { arrived = arrived and 1 or 0, ego_first = own.time < other.time and 1 or 0, hardest_braking = hardest }
end

print(sweep.run {
  config = "planning",
  cases = cases,
  seeds = options.seeds,
  use = { plan = "planner.cooperative" },
  without = { "files", "report", "safety", "predict" },
  set = { ["steer.from"] = UNGUARDED, ["speed.from"] = UNGUARDED },
  measure = measure,
  metrics = { "arrived", "sim.collisions", "ego_first", "hardest_braking" },
})
