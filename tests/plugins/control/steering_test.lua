local test = require "support.test"
local plugin, previous = camber.plugin, camber.previous

-- The most RMS and worst error on a lap, in metres.
local CONTROLLERS = {
  { "control.stanley", 0.02, 0.10 },
  { "control.anfis", 0.03, 0.15 },
  { "control.fuzzy", 0.08, 0.35 },
  { "control.pure_pursuit", 0.08, 0.35 },
  { "control.pid", 0.20, 1.0 },
}

local function waypoint(x, y, yaw, curvature, speed)
  return { x = x, y = y, yaw = yaw, curvature = curvature, speed = speed, reverse = speed < 0 }
end

-- Each piece is { length, curvature, speed }.
local function arcs(pieces, spacing)
  local points, x, y, yaw = {}, 0, 0, 0
  for _, piece in ipairs(pieces) do
    local length, curvature, speed = table.unpack(piece)
    local steps = math.ceil(length / spacing)
    local step = (speed < 0 and -1 or 1) * length / steps
    local chord = curvature == 0 and step or 2 * math.sin(step * curvature / 2) / curvature
    for _ = 1, steps do
      points[#points + 1] = waypoint(x, y, yaw, curvature, speed)
      x, y = x + chord * math.cos(yaw + step * curvature / 2), y + chord * math.sin(yaw + step * curvature / 2)
      yaw = yaw + step * curvature
    end
  end
  points[#points + 1] = waypoint(x, y, yaw, points[#points].curvature, points[#points].speed)
  return { points = points }
end

-- `path_at` gives the path for a tick, or nothing to keep the last.
local function follow(controller, path_at, ego, seconds, vehicle)
  return camber
    .pipeline {
      sim = plugin("sim.world", {
        scene = { duration = seconds, ego = ego },
        vehicle = vehicle or "vehicles/twizy.ini",
        from = { previous "steer", previous "speed" },
      }),
      ego = plugin("sim.gps", { from = { "sim" }, noise = 0 }),
      plan = camber.node {
        outputs = { path = "camber.path" },
        step = function(self)
          return { path = path_at(self.tick) }
        end,
      },
      steer = plugin(controller, { from = { "sim", "ego", path = "plan" } }),
      speed = plugin("control.speed", { from = { "sim", "ego", path = "plan" } }),
      score = plugin("score.tracking", { from = { "sim", path = "plan" } }),
    }
    :start()
end

local function once(path)
  return function(tick)
    return tick == 0 and path or nil
  end
end

local function final_state(...)
  local run <close> = follow(...)
  run:advance()
  return run:read "ego", run:finish().metrics
end

for _, entry in ipairs(CONTROLLERS) do
  local name, rms, worst = table.unpack(entry)

  test.data_case(name .. " laps every circuit", function(data)
    for _, file in ipairs(camber.list(data .. "/circuits", "csv$")) do
      local summary = camber.run("lap", {
        input = data .. "/circuits/" .. file,
        use = { steer = name },
        without = { "report", "files" },
      })
      test.equal(summary.outcome, "reached")
      test.between(summary.metrics["score.rms_error"], 0.001, rms)
      test.between(summary.metrics["score.worst_error"], 0.001, worst)
      test.between(summary.metrics["score.time_ratio"], 1, 1.10)
      test.between(summary.metrics["score.rms_steer_rate"], 0.001, 0.06)
      test.between(summary.metrics["score.worst_lateral_acceleration"], 1.9, 3)
    end
  end)

  test.case(name .. " recovers from 2 m and 30 degrees off", function()
    for _, case in ipairs { { 2 }, { 5.5 }, { 13.8 }, { 4, "vehicles/car.ini" }, { 25, "vehicles/car.ini" } } do
      for _, yaw in ipairs { -30, 30 } do
        local speed, vehicle = table.unpack(case)
        local ego = final_state(
          name,
          once(arcs({ { 1500, 0, speed } }, 5)),
          { start = { 0, 2, math.rad(yaw) }, speed = speed },
          45,
          vehicle
        )
        assert(
          math.abs(ego.pose.y) < 0.04 and math.abs(ego.pose.yaw) < 0.01,
          ("%g m/s: %g m"):format(speed, ego.pose.y)
        )
      end
    end
  end)

  test.case(name .. " tracks alike with points 0.1 m and 5 m apart", function()
    local ends = {}
    for i, spacing in ipairs { 0.1, 5 } do
      local ego, metrics = final_state(name, once(arcs({ { 100, 0.05, 5 } }, spacing)), { start = { 0, 0 } }, 15)
      ends[i] = { ego.pose.x, ego.pose.y, metrics["score.rms_error"] }
    end
    test.near(ends[1][1], ends[2][1], 0.02)
    test.near(ends[1][2], ends[2][2], 0.02)
    test.near(ends[1][3], ends[2][3], 0.002)
  end)

  test.case(name .. " holds its place and its steering at a standstill", function()
    local path = arcs({ { 40, 0.1, 0 } }, 1)
    local run <close> = follow(name, once(path), { start = { 0, 0.1 } }, 60)
    run:step(20)
    local angle = run:read("steer").angle
    run:advance()
    test.equal(run:read("steer").angle, angle)
    test.equal(run:read("ego").pose.x, 0)
  end)

  test.case(name .. " drives a loop that crosses itself, though the path is written anew at each tick", function()
    local path = arcs({ { 30, 0, 4 }, { 15 * math.pi, 0.1, 4 }, { 30, 0, 4 } }, 2)
    local ego, metrics = final_state(name, function()
      return path
    end, { start = { 0, 0.5 } }, 35)
    test.near(ego.pose.x, 20, 0.05)
    test.near(ego.pose.y, -20, 0.05)
    test.near(metrics["score.distance"], 60 + 15 * math.pi, 0.5)
  end)

  test.case(name .. " reverses, and stops at each cusp", function()
    local path = arcs({ { 12, 0.08, 2 }, { 12, -0.08, -2 }, { 12, 0, 2 } }, 0.5)
    local run <close> = follow(name, once(path), { start = { 0, 0 } }, 40)
    local stops, moving = {}, false
    while run:step() do
      local ego = run:read "ego"
      if moving and math.abs(ego.speed) < 0.02 then stops[#stops + 1] = ego.pose end
      moving = math.abs(ego.speed) >= 0.02
    end
    test.equal(#stops, 3)
    for i, stop in ipairs(stops) do
      local cusp = path.points[24 * i + 1]
      test.between(math.sqrt((stop.x - cusp.x) ^ 2 + (stop.y - cusp.y) ^ 2), 0, 0.08)
    end
  end)
end

test.case("with an empty path the vehicle stops, and stays", function()
  local ego = final_state("control.stanley", once { points = {} }, { start = { 0, 0 }, speed = 10 }, 9)
  test.equal(ego.speed, 0)
  test.near(ego.pose.x, 25, 0.01)
end)

test.case("a timed path is kept to, through a wait", function()
  local points = {}
  for i, state in ipairs { { 0, 0, 0 }, { 4, 8, 4 }, { 8, 16, 0 }, { 12, 16, 0 }, { 16, 24, 4 }, { 20, 32, 0 } } do
    points[i] = { time = state[1], x = state[2], speed = state[3] }
  end
  local run <close> = follow("control.stanley", once { points = points, timed = true }, { start = { -0.5, 0 } }, 25)
  for _, wanted in ipairs { { 6, 14 }, { 11, 16 }, { 16, 24 }, { 24, 32 } } do
    run:advance(wanted[1])
    test.near(run:read("ego").pose.x, wanted[2], 0.05)
  end
end)

test.case("the controller in Lua follows a bend", function()
  local path = arcs({ { 20, 0, 5 }, { 200, 0.05, 5 } }, 2)
  test.near(select(2, final_state("control.rear_wheel", once(path), { start = { 0, 1 } }, 30))["score.error"], 0, 0.02)
end)

test.case("a lap goes on through a swap, a refused swap and a failure", function()
  local lines = { "x,y" }
  for i = 1, 60 do
    lines[i + 1] = 60 * math.cos(i * math.pi / 30) .. "," .. 40 * math.sin(i * math.pi / 30)
  end
  local run <close> = camber.load("lap", { input = test.write("oval.csv", table.concat(lines, "\n")) }):start()
  run:advance(5)
  run:use("steer", "control.anfis")
  run:advance(10)
  test.raises(function()
    run:use("steer", plugin("control.anfis", { model = "missing.fis" }))
  end, "missing.fis")
  run:advance(15)
  run:use(
    "steer",
    camber.node {
      outputs = { steering = "camber.steering" },
      step = function()
        return { steering = { angle = 0 / 0 } }
      end,
      fallback = plugin("control.pid", { from = { "sim", "ego" } }),
    }
  )
  run:advance()
  local summary = run:finish()
  test.equal(summary.outcome, "reached")
  test.between(summary.metrics["score.worst_error"], 0, 0.15)
  test.contains(camber.json.encode(summary), "control.pid")
end)

test.data_case("PID laps the tightest circuit with nothing fed forward", function(data)
  local keys = { use = { steer = "control.pid" }, set = { ["steer.feed_forward"] = 0 } }
  keys.input, keys.without = data .. "/circuits/Norisring.csv", { "report", "files" }
  local summary = camber.run("lap", keys)
  test.equal(summary.outcome, "reached")
  test.between(summary.metrics["score.rms_error"], 0.03, 0.15)
end)
