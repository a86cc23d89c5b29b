local people = require "support.people"
local test = require "support.test"

local PLANNERS = { "planner.problp", "planner.social" }

local function cross(folder, ...)
  return test.camber("run", "crowd", folder, "--out", "out", "--without", "report", ...)
end

local function collisions()
  return test.summary("out").metrics["sim.collisions"]
end

-- The least room between the moving cart's body and a steady walker, from trajectory.csv alone.
local function least_room(walkers)
  local least = math.huge
  for _, row in ipairs(camber.read_csv "out/trajectory.csv") do
    local t, x, y, yaw, speed = table.unpack(row)
    for _, it in ipairs(math.abs(speed) > 0.1 and walkers or {}) do
      local east, north = it.x + (it.vx or 0) * t - x, it.y + (it.vy or 0) * t - y
      local along = math.max(math.abs(east * math.cos(yaw) + north * math.sin(yaw) - 0.3) - 0.5, 0)
      local across = math.max(math.abs(north * math.cos(yaw) - east * math.sin(yaw)) - 0.3, 0)
      least = math.min(least, math.sqrt(along ^ 2 + across ^ 2) - 0.25)
    end
  end
  return least
end

-- One comes head on, one crosses, and two stand on one spot.
local IN_THE_WAY = { { x = 14, y = 5, vx = -1.2 }, { x = 9, y = -4, vy = 1.2 }, { x = 12, y = 5 }, { x = 12, y = 5 } }

test.case("both planners keep clear of those whom the straight line hits", function()
  people.crossing("busy", IN_THE_WAY)
  test.exits(cross("busy", "--use", "plan=planner.straight"), 0, "collided with pedestrian 1")
  test.between(least_room(IN_THE_WAY), -1, 0)
  for _, planner in ipairs(PLANNERS) do
    test.exits(cross("busy", "--use", "plan=" .. planner, "--set", "sim.task=7"), 0)
    test.equal(collisions(), 0)
    test.between(least_room(IN_THE_WAY), 0.25, 2)
    test.between(test.summary("out").seconds, 9.5, 15)
  end
end)

test.case("they take any prediction, and the predictive planner takes their route", function()
  people.crossing("one", { { x = 7, y = -3, vy = 1.2 } })
  for _, swap in ipairs { "predict=behavior.constant_velocity", "predict=behavior.walkways", "plan=planner.predictive" } do
    test.exits(cross("one", "--use", swap), 0)
    test.equal({ swap, collisions() }, { swap, 0 })
  end
end)

test.case("they turn round and find the gap in a wall, where nobody is", function()
  people.crossing("wall", {}, { yaw = 3.14159, walls = { { 8, -1, 8, 7.5 } } })
  for _, planner in ipairs(PLANNERS) do
    test.exits(cross("wall", "--use", "plan=" .. planner), 0)
    test.equal({ collisions(), test.summary("out").metrics["sim.departures"] }, { 0, 0 })
  end
end)

test.case("cutting the recording short changes no earlier move", function()
  for _, planner in ipairs(PLANNERS) do
    local texts = {}
    for i, seconds in ipairs { 44, 6 } do
      cross(people.crossing("cut", IN_THE_WAY, { seconds = seconds }), "--use", "plan=" .. planner)
      texts[i] = test.read "out/trajectory.csv"
    end
    test.equal(texts[1]:match "^.-\n6.050000", assert(texts[2]:match "^.-\n6.050000"))
    assert(texts[1] ~= texts[2])
  end
end)

test.case("one seen once, a jump of 40 m/s, and an id that returns across the way delay nobody", function()
  local odd = {
    { x = 9, y = 5, from = 2.4, to = 2.4 },
    { at = function(t) return t > 3.9 and 17 or 1, 9.5 end },
    { id = 3, x = 9, y = 0.5, to = 2.8 },
    { id = 3, x = 9, y = 9.5, from = 12 },
  }
  test.exits(cross(people.crossing("odd", odd), "--use", "plan=planner.straight"), 0)
  test.equal(collisions(), 0)
  local straight = test.summary("out").seconds
  for _, planner in ipairs(PLANNERS) do
    test.exits(cross("odd", "--use", "plan=" .. planner), 0)
    test.near(test.summary("out").seconds, straight, 0.5)
  end
end)

test.case("a goal that is walled in or outside the area ends with the reason", function()
  local box = { { 14, 4, 16, 4 }, { 16, 4, 16, 6 }, { 16, 6, 14, 6 }, { 14, 6, 14, 4 } }
  test.exits(cross(people.crossing("boxed", {}, { walls = box })), 1, "walled in")
  test.exits(cross(people.crossing("beyond", {}, { goal = { 20, 5 } })), 1, "the goal lies outside the area")
end)

test.case("a missing task or file, and a wrong cell, are refused by name", function()
  test.exits(cross("busy", "--set", "sim.task=31"), 2, "tasks.csv: it has no task '31', only 7")
  test.exits(cross(people.drive("idle", {}, 1)), 2, "tasks.csv")
  test.write(people.crossing("wrong", {}) .. "/objects.csv", "t,id,x,y\n0,1,2,north\n")
  test.exits(cross "wrong", 2, "objects.csv:2", "north")
end)

test.case("a speed in km/h is warned of, and one in m/s is not", function()
  for speed, is_warned in pairs { [1] = false, [3.6] = true } do
    local lines = { "t,id,x,y,speed" }
    for t = 0, 10 do lines[#lines + 1] = ("%d,1,%d,9,%g"):format(t, t + 1, speed) end
    test.write(people.crossing("units", {}) .. "/objects.csv", table.concat(lines, "\n"))
    local said = test.exits(cross("units", "--until", "0"), 0).err
    test.equal(said:find "objects.csv: column 'speed' .* km/h\n" ~= nil, is_warned)
  end
end)

test.case("one who walks into the standing cart is no collision in a crowd, but is on a road", function()
  people.crossing("met", { { x = 5, y = 5, vx = -1 } }, { goal = { 20, 5 } })
  cross "met"
  test.equal(collisions(), 0)
  cross("met", "--set", "sim.rules=road")
  test.equal(collisions(), 1)
end)

test.plain_case("among the paper's wanderers, ProbLP collides far less than the straight line", function()
  local printed = test.exits(test.camber("script", "problp-study", "--seeds", "4", "--out", "study"), 0).out
  test.between(tonumber(printed:match "(%d+) %% fewer"), 60, 100)
end)

test.data_case("the first crossings of students3 touch nobody", function(data)
  for task = 1, 4 do
    test.exits(cross(data .. "/pedestrians/students3", "--set", "sim.task=" .. task), 0)
    test.equal(collisions(), 0)
  end
end)
