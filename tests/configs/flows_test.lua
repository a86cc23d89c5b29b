-- The configs `flows` and `routes`.
local street = require "support.street"
local test = require "support.test"

local HEADER = "t,id,class,x,y,yaw,speed,length,width\n"
local TASKS = "task,class,x,y,goal_x,goal_y\n"

-- People keep right around an island at (10, 10): east along the south, and west along the north.
local function roundabout(first_id, count)
  local rows = {}
  for id = first_id, first_id + count - 1 do
    local sense, radius = id % 2 == 0 and 1 or -1, 5 + id % 5 * 0.1
    for step = 0, 24 do
      local angle = math.pi * step / 24
      rows[#rows + 1] = ("%g,%d,pedestrian,%.3f,%.3f,%.3f,1.3,0.5,0.5\n"):format(13 * id + step / 2, id,
        10 - sense * radius * math.cos(angle), 10 - sense * radius * math.sin(angle),
        math.atan(-sense * math.cos(angle), sense * math.sin(angle)))
    end
  end
  return HEADER .. table.concat(rows)
end

local function site(name, objects, tasks)
  local grey = {}
  for row = 1, 10 do grey[row] = ("\120"):rep(30) end
  test.write(name .. "/aerial.png", street.png(grey))
  test.write(name .. "/aerial.yaml", "image: aerial.png\nresolution: 2\norigin: [0, 0, 0]\n")
  test.write(name .. "/tasks.csv", tasks or TASKS .. "100,pedestrian,5,10,15,10\n101,pedestrian,15.1,10,4.9,10\n")
  if objects then test.write(name .. "/objects.csv", objects) end
  return name
end

local function extremes(out, task)
  local low, high = math.huge, -math.huge
  for _, row in ipairs(camber.read_csv(out .. "/routes.csv")) do
    if row[1] == task then low, high = math.min(low, row[3]), math.max(high, row[3]) end
  end
  return low, high
end

site("round", roundabout(0, 40))
test.write("round/truth.csv", roundabout(100, 2))

for _, config in ipairs { "flows", "routes" } do
  test.case(config .. ": routes keep right as the people did, the same at any thread count", function()
    local set = config == "flows" and { ["plan.conformity"] = 3 } or { ["traces.gain"] = 3 }
    local metrics = camber.run(config, { input = "round", out = config, set = set, threads = 3 }).metrics
    test.between(extremes(config, 100), 4, 8)
    test.between(select(2, extremes(config, 101)), 12, 16)
    test.between(metrics["score.hausdorff"], 0, 2)
    test.near(metrics["score.straight_line"], 5.05 * 2 / math.pi, 0.05)
    camber.run(config, { input = "round", out = "one", set = set, threads = 1 })
    test.equal(test.read "one/routes.csv", test.read(config .. "/routes.csv"))
  end)

  test.case(config .. ": odd tracks and tasks just work", function()
    local odd = {
      still = HEADER .. "0,1,pedestrian,5,5,0,0,0.5,0.5\n0,2,pedestrian,5,5,0,0,0.5,0.5\n1,1,pedestrian,5,5,0,0,0.5,0.5\n",
      jumps = HEADER .. "0,1,pedestrian,5,5,3.14,1,0.5,0.5\n0.4,1,pedestrian,21,5,0,40,0.5,0.5\n"
        .. "9,1,pedestrian,4,5,-3.14,1,0.5,0.5\n",
      empty = HEADER,
      none = false,
    }
    for name, objects in pairs(odd) do
      site(name, objects, TASKS .. "1.0,,5,10,15,10\n2,Biker,3,3,3,3\n")
      test.exits(test.camber("run", config, name, "--out", "odd"), 0)
      local low, high = extremes("odd", 1)
      test.between(low, 9, 10)
      test.between(high, 10, 11)
    end
  end)

  test.case(config .. ": a goal outside the area or walled in fails the run, and the other routes are written", function()
    site("far", roundabout(0, 4), TASKS .. "1,pedestrian,5,10,900,10\n2,pedestrian,5,10,15,10\n")
    test.exits(test.camber("run", config, "far", "--out", "far-out"), 1, "task 1", "outside the area")
    test.between(extremes("far-out", 2), 4, 10)
    test.write("walled.lua", ([[
local function wall(x, y, width, height)
  local corners = { { x = x, y = y }, { x = x + width, y = y }, { x = x + width, y = y + height }, { x = x, y = y + height } }
  return { outline = { points = corners } }
end
local walls = { items = { wall(13, 8, 0.1, 4), wall(17, 8, 0.1, 4), wall(13, 8, 4, 0.1), wall(13, 12, 4, 0.1) } }
return extend("%s.lua", {
  walls = node { outputs = { walls = "obstacles" }, step = function() return { walls = walls } end },
  plan = { from = { "site", "walls" } },
})]]):format(config))
    test.exits(test.camber("run", "walled.lua", site "bare"), 1, "task 100", "walled in")
  end)
end

test.case("the flow map says which way people go, and cutting the input short still gives one", function()
  camber.run("flows", { input = "round", out = "short", seconds = 200 })
  local best
  for _, row in ipairs(camber.read_csv "short/flows.csv") do
    local is_stream = math.abs(row[1] - 10) < 0.5 and math.abs(row[2] - 15.2) < 0.5 and row[6] < 1
    if is_stream and (not best or row[3] > best[3]) then best = row end
  end
  test.near(math.abs(best[4]), math.pi, 0.2)
  test.near(best[5], 1.3, 0.01)
  test.equal(#camber.read_csv "short/routes.csv", 0)
end)

test.case("a bad task, a resolution of 0 and a cut model are refused by name", function()
  test.exits(test.camber("run", "routes", site("bad", nil, TASKS .. "1,,5,10,15,\n")), 2, "tasks.csv:2", "goal_y")
  test.exits(test.camber("run", "routes", site("bad", nil, TASKS .. "1,,5,1,1,1\n1,,5,1,1,1\n")), 2, "tasks.csv:3", "twice")
  local model = test.read(test.source .. "/configs/models/routes.onnx")
  test.write("cut.onnx", model:sub(1, #model // 2))
  test.exits(test.camber("run", "routes", site "bad", "--set", "costs.model=cut.onnx"), 2, "cut.onnx", "cut short")
  test.write("bad/aerial.yaml", "image: aerial.png\nresolution: 0\norigin: [0, 0, 0]\n")
  test.exits(test.camber("run", "routes", "bad"), 2, "aerial.yaml:2", "resolution")
  test.exits(test.camber("run", "flows", "nowhere"), 2, "nowhere")
end)

test.case("in the simulator, both planners take a car round an obstacle to its goal", function()
  test.write("yard.lua", [[
local scene = {
  duration = 60,
  roads = { { points = { { -10, 0 }, { 60, 0 } }, lanes = 4 } },
  buildings = { { at = { 25, -2 }, length = 4, width = 4 } },
  ego = { start = { 0, -1.75, 0 }, goal = { 50, -1.75 } },
}
return pipeline {
  sim     = sim.world       { scene = scene, from = { previous "steer", previous "speed" } },
  ego     = sim.gps         { from = { "sim" }, noise = 0 },
  objects = sim.objects     { from = { "sim" } },
  plan    = planner.flow    { from = { "sim", "ego", "objects" } },
  steer   = control.stanley { from = { "sim.vehicle", "ego", "plan" } },
  speed   = control.speed   { from = { "sim.vehicle", "ego", "plan" } },
}]])
  for _, plugin in ipairs { "planner.flow", "planner.imitation" } do
    test.exits(test.camber("run", "yard.lua", "--use", "plan=" .. plugin), 0)
  end
end)

test.data_case("on real sites the targets hold", function(data)
  local forum = camber.run("flows", { input = data .. "/flows/forum", without = { "plan", "score", "report" } })
  test.between(forum.metrics["flow_score.bits"], 2.15, 3)
  local gates = camber.run("routes", { input = data .. "/routes/gates-4", without = { "report" } }).metrics
  test.between(gates["score.hausdorff"], 0, 0.5 * gates["score.straight_line"])
end)
