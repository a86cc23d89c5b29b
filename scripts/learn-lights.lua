-- camber script learn-lights OUT.lua SCENE...
-- Learns which lanes are usual around a traffic light, for lane.graph (Muñoz Sánchez 2020, section III-B.2).
-- A SCENE is a Lua scene, a CommonRoad scenario, or a folder of them; those with no light are passed over.
-- Subject: lanes
local REACH, CELL = 30, 3.5 -- m around a light, and of the grid
local SLIDE = 7 -- a lane's offset is sought in so many steps to a cell
local LEAST_PROBABILITY, SHORTEST_RUN = 0.35, 3 -- of a lane that is kept; the run in cells
local CELLS = math.floor(REACH / CELL)

local out, scenes = arg[1], {}
for i = 2, #arg do
  local names = camber.kind_of(arg[i]) == "folder" and camber.list(arg[i], "\\.(lua|xml)$") or { false }
  for _, name in ipairs(names) do
    scenes[#scenes + 1] = name and arg[i] .. "/" .. name or arg[i]
  end
end
if #scenes == 0 then camber.fail "usage: camber script learn-lights OUT.lua SCENE..." end

local function turned(x, y, angle)
  return x * math.cos(angle) - y * math.sin(angle), x * math.sin(angle) + y * math.cos(angle)
end

local function key(heading, offset, cell)
  return ("%d %d %d"):format(heading, offset, cell)
end

-- Marks where a piece of lane runs along one of the light's four headings, and half a cell to each side.
local function mark_piece(marks, light, from, to)
  local quarters = (math.atan(to.y - from.y, to.x - from.x) - light.yaw) / (math.pi / 2)
  local heading, length = math.floor(quarters + 0.5), math.sqrt((to.x - from.x) ^ 2 + (to.y - from.y) ^ 2)
  if math.abs(quarters - heading) > 0.15 or length == 0 then return end
  for along = 0, length do
    local x, y = from.x + (to.x - from.x) * along / length, from.y + (to.y - from.y) * along / length
    local ahead, left = turned(x - light.x, y - light.y, -light.yaw - heading * math.pi / 2)
    local centre = math.floor(left / CELL * SLIDE + 0.5)
    for offset = centre - 2, math.max(math.abs(ahead), math.abs(left)) < REACH and centre + 2 or -math.huge do
      local place = key(heading % 4, offset, math.floor(ahead / CELL))
      marks[place] = math.max(marks[place] or 0, 1 - 0.02 * math.abs(offset - centre))
    end
  end
end

local sums, lights = {}, 0
for _, scene in ipairs(scenes) do
  local run <close> = camber.pipeline({ sim = camber.plugin("sim.world", { scene = scene, strict = false }) }):start()
  run:step()
  local lanes = run:read("sim.road").map.lanes.items
  for _, signal in ipairs(run:read("sim.world").signals.items) do
    local marks = {}
    for _, lane in ipairs(lanes) do
      for i = 2, #lane.points do
        mark_piece(marks, signal.pose, lane.points[i - 1], lane.points[i])
      end
    end
    for place, mark in pairs(marks) do
      sums[place] = (sums[place] or 0) + mark
    end
    lights = lights + 1
  end
end
if lights == 0 then camber.fail "none of the scenes has a traffic light" end

-- The stretches of one row of cells that are likely enough.
local function runs_at(heading, offset, runs)
  local first, sum
  for cell = -CELLS, CELLS do
    local probability = cell < CELLS and (sums[key(heading, offset, cell)] or 0) / lights or 0
    if probability >= LEAST_PROBABILITY then
      first, sum = first or cell, (first and sum or 0) + probability
    elseif first then
      runs[#runs + 1] = cell - first >= SHORTEST_RUN
          and { heading = heading, offset = offset, first = first, last = cell, sum = sum }
        or nil
      first = nil
    end
  end
end

local runs, kept = {}, {}
for heading = 0, 3 do
  for offset = -CELLS * SLIDE, CELLS * SLIDE do
    runs_at(heading, offset, runs)
  end
end
table.sort(runs, function(a, b)
  if a.sum ~= b.sum then return a.sum > b.sum end
  return key(a.heading, a.offset, a.first) < key(b.heading, b.offset, b.first)
end)

local function is_taken(run)
  for _, other in ipairs(kept) do
    local sign = (run.heading - other.heading) % 4 == 0 and 1 or (run.heading - other.heading) % 2 == 0 and -1
    local first, last = table.unpack(sign == -1 and { -other.last, -other.first } or { other.first, other.last })
    if sign and math.abs(run.offset - sign * other.offset) < SLIDE - 1 and run.first < last and first < run.last then
      return true
    end
  end
end

local lines = {
  ("-- The lanes around a traffic light, in its frame: by scripts/learn-lights.lua from %d lights."):format(lights),
  "return {",
  "  lanes = {",
}
for _, run in ipairs(runs) do
  if not is_taken(run) then
    kept[#kept + 1] = run
    local function point(cell)
      local x, y = turned(cell * CELL, run.offset * CELL / SLIDE, run.heading * math.pi / 2)
      return ("{ %.1f, %.1f }"):format(x, y)
    end
    lines[#lines + 1] = ("    { from = %s, to = %s, probability = %.2f },"):format(
      point(run.first),
      point(run.last),
      run.sum / (run.last - run.first)
    )
  end
end
camber.write_file(out, table.concat(lines, "\n") .. "\n  },\n}\n")
print(("%s: %d lanes, from %d lights"):format(out, #kept, lights))
