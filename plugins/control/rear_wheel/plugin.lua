-- A controller written wholly in Lua, as an example: rear-wheel position feedback (Samson 1992).
local function wrap(angle)
  return (angle + math.pi) % (2 * math.pi) - math.pi
end

local function clamp(value, most)
  return math.max(-most, math.min(most, value))
end

-- The pose's place along a segment, 0 to 1, and its distance from there, left positive.
local function project(points, index, pose)
  local from, to = points[index], points[index % #points + 1]
  local dx, dy, x, y = to.x - from.x, to.y - from.y, pose.x - from.x, pose.y - from.y
  local squared = dx * dx + dy * dy
  if squared == 0 then return 1, math.sqrt(x * x + y * y) end
  local share = math.max(0, math.min(1, (x * dx + y * dy) / squared))
  local distance = math.sqrt((x - share * dx) ^ 2 + (y - share * dy) ^ 2)
  return share, dx * y - dy * x < 0 and -distance or distance
end

local function distance_to(points, index, pose)
  return math.abs(select(2, project(points, index, pose)))
end

-- The whole path is searched only when it is new, so that the car does not jump where it crosses itself.
local function find_segment(self, path, pose)
  local points, index = path.points, self.index
  local last = path.closed and #points or #points - 1
  if not index or index > last or points[index].x ~= self.anchor then
    index = 1
    for other = 2, last do
      if distance_to(points, other, pose) < distance_to(points, index, pose) then index = other end
    end
  end
  for _ = 1, last do
    local following = path.closed and index % last + 1 or index + 1
    if following > last or distance_to(points, following, pose) > distance_to(points, index, pose) then break end
    index = following
  end
  self.index, self.anchor = index, points[index].x
  return index
end

return node {
  summary = "Steers by the rear axle's errors, forwards only. An example of a plugin in Lua.",
  params = {
    settling = { default = 0.8, min = 0.05, max = 10, unit = "s", doc = "the time in which an error decays" },
  },
  inputs = { path = "camber.path", ego = "camber.ego", vehicle = "camber.vehicle" },
  outputs = { steering = "camber.steering" },

  step = function(self, inputs)
    local points, ego, vehicle = inputs.path.points, inputs.ego, inputs.vehicle
    if #points < 2 then return end
    local index = find_segment(self, inputs.path, ego.pose)
    local from, to = points[index], points[index % #points + 1]
    local share, lateral = project(points, index, ego.pose)
    local curvature = from.curvature + share * (to.curvature - from.curvature)
    local heading = wrap(ego.pose.yaw - from.yaw - share * wrap(to.yaw - from.yaw))

    -- The path bulges out of the segment's chord.
    lateral = lateral + curvature * ((to.x - from.x) ^ 2 + (to.y - from.y) ^ 2) * share * (1 - share) / 2

    local length, speed = vehicle.wheelbase, math.abs(ego.speed)
    if vehicle.mass > 0 then -- it understeers, and its nose points into the bend
      length = length + (1 / vehicle.front_stiffness - 1 / vehicle.rear_stiffness) * speed ^ 2 / 9.81
      heading = heading - curvature * speed ^ 2 / (vehicle.rear_stiffness * 9.81)
    end
    local reach = math.max(self.settling * speed, 2.5)
    local correction = clamp(lateral, 2 * self.settling) / reach ^ 2 + 2 * heading / reach
    return { steering = { angle = math.atan(length * (curvature - clamp(correction, 4 / (speed ^ 2 + 0.01)))) } }
  end,
}
