-- camber run lap CIRCUIT --plugin-path . --use steer=control.aim
return node {
  summary = "Steers with the bend, and back to the path.",
  params = { gain = { default = 1.5, min = 0, max = 10, unit = "1/s", doc = "pull towards the path" } },
  inputs = { path = "path", ego = "ego", vehicle = "vehicle" },
  outputs = { steering = "steering" },
  step = function(self, input)
    local pose, near, least = input.ego.pose, nil, math.huge
    for _, point in ipairs(input.path.points) do
      local squared = (point.x - pose.x) ^ 2 + (point.y - pose.y) ^ 2
      if squared < least then near, least = point, squared end
    end
    if not near then return { steering = { angle = 0 } } end
    local east, north, cos, sin = pose.x - near.x, pose.y - near.y, math.cos(near.yaw), math.sin(near.yaw)
    local along, left = cos * east + sin * north, cos * north - sin * east
    local heading = (pose.yaw - near.yaw - near.curvature * along + math.pi) % (2 * math.pi) - math.pi
    local pull = math.atan(self.gain * left, math.abs(input.ego.speed) + 1)
    return { steering = { angle = math.atan(input.vehicle.wheelbase * near.curvature) - 0.5 * (heading + pull) } }
  end,
}
