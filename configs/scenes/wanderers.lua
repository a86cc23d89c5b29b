-- ProbLP's experiment: twenty discs and squares wander over a field of 80 by 60 m, through walls and each other.
-- The seed picks one of six kinds of map, one of two kinds of movement and one of four of speed.
local WIDTH, HEIGHT, DURATION = 80, 60, 500
local START, GOAL = { 4, 4, 0.6 }, { 76, 56 }

local function between(low, high)
  return low + (high - low) * math.random()
end

local function distance(a, b)
  return math.sqrt((a[1] - b[1]) ^ 2 + (a[2] - b[2]) ^ 2)
end

local function anywhere(clear_of_ends)
  local place = { between(0, WIDTH), between(0, HEIGHT) }
  return math.min(distance(place, START), distance(place, GOAL)) >= clear_of_ends and place or anywhere(clear_of_ends)
end

-- Adds the points of a straight line after its first, at most `spacing` apart.
local function extend(points, to, spacing)
  local from = points[#points]
  local parts = math.ceil(distance(from, to) / spacing)
  for i = 1, parts do
    points[#points + 1] = { from[1] + (to[1] - from[1]) * i / parts, from[2] + (to[2] - from[2]) * i / parts }
  end
  return points
end

local obstacles = {}

local function scatter(count, largest)
  for _ = 1, count do
    obstacles[#obstacles + 1] = { at = anywhere(4 + largest), length = between(1, largest), width = between(1, largest) }
  end
end

-- In pieces, so that a sensor finds a wall bit by bit.
local function build(walls)
  for _, ends in ipairs(walls) do
    local points = extend({ { ends[1], ends[2] } }, { ends[3], ends[4] }, 4)
    for i = 2, #points do
      obstacles[#obstacles + 1] = { points[i - 1], points[i] }
    end
  end
end

-- The paper only pictures its maps: one is empty, three are scattered, and two have long walls.
local maps = {
  function() end,
  function() scatter(15, 8) end,
  function() build { { 26, 0, 26, 42 }, { 54, 18, 54, 60 } } end,
  function() scatter(30, 5) end,
  function() scatter(50, 3) end,
  function() build { { 0, 20, 45, 20 }, { 30, 40, 80, 40 }, { 60, 40, 60, 14 } } end,
}
maps[math.random(#maps)]()

local shuttles, speed = math.random(2) == 2, ({ 0.5, 1, 1.5 })[math.random(4)]
local movers = {}
for i = 1, 20 do
  local own_speed, size = speed or between(0.5, 1.5), between(0.5, 3)
  local path, ends, travelled, leg = {}, { anywhere(8), anywhere(0) }, 0, 0
  path[1] = ends[1]
  while travelled < own_speed * DURATION do
    leg = leg + 1
    local to = shuttles and ends[leg % 2 + 1] or anywhere(0)
    travelled = travelled + distance(path[#path], to)
    extend(path, to, 2)
  end
  movers[i] = { category = "other", speed = own_speed, path = path }
  if i % 2 == 0 then movers[i].radius = size else movers[i].length, movers[i].width = size, size end
end

return {
  duration = DURATION,
  areas = { { { 0, 0 }, { WIDTH, 0 }, { WIDTH, HEIGHT }, { 0, HEIGHT } } },
  obstacles = obstacles,
  scripted = movers,
  ego = { start = START, goal = GOAL, within = 1 },
}
