-- How the image-space controller meets a standing car: it must stop where there is no room, and pass where there is.
--   camber script standing-car [SEEDS]     100 unless given
local seeds = math.tointeger(tonumber(arg[1] or 100))
if not seeds or seeds < 1 then error("the number of seeds must be a whole number from 1", 0) end
local AT_REST = 0.05 -- m/s

-- Returns whether the run did what it should, and the metres from the bumper to the standing car.
local function drive(scene, seed)
  local set = { ["sim.scene"] = ("scenes/standing-car/%s.lua"):format(scene) }
  local run <close> = camber.load("image-space", { seed = seed, set = set, without = { "report", "files" } }):start()
  while run:step() do end
  local ego, car, body = run:read("sim.ego").ego, run:read("sim.world").objects.items[1], run:read("sim.vehicle")
  local gap = car.pose.x - car.length / 2 - (ego.pose.x + body.wheelbase + body.front_overhang)
  return run:finish().outcome ~= "missed" and (scene == "room" or math.abs(ego.speed) < AT_REST), gap
end

local failures = 0
for _, scene in ipairs { "blocked", "room" } do
  local failed, least, most = {}, math.huge, -math.huge
  for seed = 1, seeds do
    local succeeded, gap = drive(scene, seed)
    if not succeeded then failed[#failed + 1] = seed end
    least, most = math.min(least, gap), math.max(most, gap)
  end
  local did = scene == "room" and "passes" or ("stops %.1f to %.1f m behind it"):format(least, most)
  print(("%s: %s on %d of %d seeds"):format(scene, did, seeds - #failed, seeds))
  if #failed > 0 then print("  it fails on " .. table.concat(failed, ", ")) end
  io.stdout:flush()
  failures = failures + #failed
end
return failures > 0 and 1 or 0
