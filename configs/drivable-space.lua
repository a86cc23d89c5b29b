-- lane.graph with all its inputs, in the simulator. INPUT is a scene. scripts/drivable-space.lua varies the noise,
-- which here is the base of Muñoz Sánchez 2020, table IV.
-- Subject: lanes
local DEVIATION = { map = math.sqrt(0.15), vehicles = math.sqrt(0.05), lane = math.sqrt(0.01) }

-- A sensor on the ego places what it sees by the pose that the ego believes it has.
local function carry(pose, real, believed)
  local turn, x, y = believed.yaw - real.yaw, pose.x - real.x, pose.y - real.y
  pose.x = believed.x + x * math.cos(turn) - y * math.sin(turn)
  pose.y = believed.y + x * math.sin(turn) + y * math.cos(turn)
  pose.yaw = pose.yaw and pose.yaw + turn
end

local function carried(type, poses_of)
  return node {
    from = { "sim", "ego", "sensor" },
    inputs = { seen = type, truth = { "camber.true_ego/1", truth = true }, ego = "camber.ego/1" },
    outputs = { placed = type },
    rate = 10,
    step = function(_, inputs)
      local placed = copy(inputs.seen)
      for _, item in ipairs(placed.items) do
        for _, pose in ipairs(poses_of(item)) do carry(pose, inputs.truth.ego.pose, inputs.ego.pose) end
      end
      return { placed = placed }
    end,
  }
end

return pipeline {
  sim = sim.world {
    from = { previous "steer", previous "speed" },
    scene = input "scenes/drivable/crossing.lua", strict = false,
  },

  -- The driver steers by a pose of its own, whose error makes the ego wander in its lane.
  sense = sim.gps         { from = { "sim" }, position_noise = 0.3, correlation = 4 },
  steer = control.stanley { from = { "sim", "sense" } },
  speed = control.speed   { from = { "sim", "sense" } },

  ego       = sim.gps      { from = { "sim" }, position_noise = DEVIATION.vehicles, correlation = 5, rate = 10 },
  map       = sim.map      { from = { "sim" }, noise = DEVIATION.map },
  sensor    = sim.objects  { from = { "sim" }, position_noise = DEVIATION.vehicles, range = 50, rate = 10 },
  ego_lane  = sim.markings {
    from = { "sim", "ego" }, rate = 10,
    noise = DEVIATION.lane, range = 50, wear = 0, old_markings = 0, false_lines = 0,
  },
  vehicles  = carried("camber.objects/1", function(object) return { object.pose } end),
  lights    = carried("camber.signals/1", function(signal) return { signal.pose } end),
  buildings = carried("camber.obstacles/1", function(obstacle) return obstacle.outline.points end),

  lanes = lane.graph { from = { "ego", "map", "ego_lane", "vehicles", "lights", "buildings" } },
  raw   = lane.map   { from = { "ego", "map" } },

  score     = score.lanes   { from = { "sim", "lanes", "vehicles" } },
  raw_score = score.lanes   { from = { "sim", "raw", "vehicles" } },
  report    = output.report { from = "*" },
}
