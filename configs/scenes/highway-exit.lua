-- A motorway with an exit. It returns a function that makes the scene; math.random gives its geometry.
local WIDTH, SPEED, STEP = 3.75, 85 / 3.6, 10 -- m, m/s, m

local function between(low, high) return low + (high - low) * math.random() end

---@param leaves? boolean whether the goal lies on the ramp
---@param side? 1|-1 -1 mirrors the scene, so that the exit is on the left
return function(leaves, side)
  local curvature, opening = between(-1, 1) / 1500, STEP * math.random(20, 30)
  local taper, ramp_radius = STEP * math.random(6, 9), between(350, 700)
  local gore = opening + taper + STEP * math.random(6, 14)
  local goal = gore + 60

  -- At a distance along the right lane's centre, and an offset to its left.
  local function place(along, offset)
    local turn = curvature * along
    local x, y = math.sin(turn) / curvature, (1 - math.cos(turn)) / curvature
    return { x - offset * math.sin(turn), (side or 1) * (y + offset * math.cos(turn)) }
  end

  local function line(from, to, offset_at)
    local points = {}
    for along = from, to, STEP do points[#points + 1] = place(along, offset_at(along)) end
    return points
  end

  local function lane_centre() return 0 end
  local function road_centre() return WIDTH / 2 end
  local function exit_centre(along)
    local opened = math.max(0, math.min(1, (along - opening) / taper))
    return -WIDTH * opened ^ 2 * (3 - 2 * opened) - math.max(0, along - gore) ^ 2 / (2 * ramp_radius)
  end

  local function road(points, lanes)
    return { points = points, lanes = lanes, oncoming = 0, width = WIDTH, speed_limit = SPEED }
  end

  local way = leaves and exit_centre or lane_centre
  return {
    duration = 45,
    roads = {
      road(line(-20, gore, road_centre), 2),
      road(line(gore, goal + 120, road_centre), 2),
      road(line(opening, goal + 120, exit_centre), 1),
    },
    ego = {
      start = { 0, 0, 0 }, speed = SPEED, cruise = SPEED,
      route = line(0, goal + 100, way), goal = place(goal, way(goal)), within = 3,
    },
  }
end
