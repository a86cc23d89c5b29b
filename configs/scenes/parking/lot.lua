-- Builds a row of parked cars with one free spot, for the Renault ZOE. The aisle runs along x, and the
-- spot's entrance is at the origin.
local LENGTH, WIDTH, REAR = 4.084, 1.945, 0.657

-- The spot's width along the aisle, the aisle's own, and the middle of the starts: along, and out from the row.
local LAYOUTS = {
  perpendicular = {
    reverse = { spot = 2.8, aisle = 7, start = { 6.5, 3.9 } },
    forward = { spot = 3, aisle = 10, start = { -6.5, 7.9 } },
  },
  parallel = {
    reverse = { spot = 8, aisle = 5, start = { 6.5, 1.85 } },
    forward = { spot = 13, aisle = 5, start = { -6.5, 1.85 } },
  },
}

-- Where the controllers mean to end, with the spot on the right.
local function parked(kind, reverse, spot)
  if kind == "perpendicular" then
    return reverse and { 0, -0.1 - LENGTH + REAR, math.pi / 2 } or { 0, -0.1 - REAR, -math.pi / 2 }
  end
  local gap = math.min(0.5, (spot - LENGTH) / 2)
  return { reverse and gap + REAR - spot / 2 or spot / 2 - gap - LENGTH + REAR, -WIDTH / 2, 0 }
end

---@param kind "perpendicular"|"parallel"
---@param gear "forward"|"reverse"
---@param side "left"|"right"
---@param changes? { spot?: number, aisle?: number, start?: number[] } a start is as for a spot on the right
---@return table scene
return function(kind, gear, side, changes)
  changes = changes or {}
  local layout, mirror = LAYOUTS[kind][gear], side == "left" and -1 or 1
  local spot, aisle = changes.spot or layout.spot, changes.aisle or layout.aisle
  local function place(pose) return { pose[1], mirror * pose[2], mirror * (pose[3] or 0) } end
  local function wall(y) return { { -30, mirror * y }, { 30, mirror * y } } end

  local along, deep, yaw = LENGTH, WIDTH, 0
  if kind == "perpendicular" then along, deep, yaw = WIDTH, LENGTH, math.pi / 2 end
  local cars = {}
  for i = 0, 5 do
    local x = (i % 2 == 0 and 1 or -1) * ((spot + along) / 2 + i // 2 * (along + 0.8))
    cars[i + 1] = { at = place { x, -deep / 2, yaw }, length = LENGTH, width = WIDTH }
  end

  -- The seed spreads the starts over 2 m by 0.5 m, and 5 degrees either way.
  local start = changes.start or {
    layout.start[1] + 2 * (math.random() - 0.5), layout.start[2] + 0.5 * (math.random() - 0.5),
    math.rad(10) * (math.random() - 0.5),
  }
  return {
    duration = 300,
    scripted = cars,
    obstacles = { wall(aisle), wall(-deep - 1.5) },
    ego = {
      start = place(start), goal = place(parked(kind, gear == "reverse", spot)),
      stop = true, within = 0.15, yaw_within = math.rad(2),
    },
  }
end
