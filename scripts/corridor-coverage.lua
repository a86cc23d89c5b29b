-- camber script corridor-coverage DRIVE [--ahead METRES] [--config NAME] [--out DIR]
-- The share of a recorded drive's frames whose corridor contains the way that was then really driven.
-- Subject: driving
local sweep = require "camber.sweep"

local options, drives = sweep.arguments { ahead = 15.0, config = "kitti" }
if not drives[1] then camber.fail "usage: camber script corridor-coverage DRIVE [--ahead METRES] [--config NAME]" end

local function is_left_of(from, to, point)
  return (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x) >= 0
end

local function contains(gates, point)
  for i = 2, #gates do
    local near, far = gates[i - 1], gates[i]
    if
      is_left_of(near.right, far.right, point)
      and is_left_of(far.right, far.left, point)
      and is_left_of(far.left, near.left, point)
      and is_left_of(near.left, near.right, point)
    then
      return true
    end
  end
  return false
end

-- Nil if the drive ends too soon.
local function covers_way(frames, first)
  local driven, covered = 0, true
  for i = first + 1, #frames do
    local from, to = frames[i - 1].pose, frames[i].pose
    driven = driven + math.sqrt((to.x - from.x) ^ 2 + (to.y - from.y) ^ 2)
    if driven > options.ahead then return covered end
    covered = covered and contains(frames[first].gates, to)
  end
end

local function measure(run)
  local frames, judged, found, covered = {}, 0, 0, 0
  while run:step() do
    table.insert(frames, { pose = run:read("drive.ego").pose, gates = (run:read "corridor" or { gates = {} }).gates })
  end
  for i, frame in ipairs(frames) do
    local covers = covers_way(frames, i)
    if covers ~= nil then
      judged, found, covered = judged + 1, found + (frame.gates[1] and 1 or 0), covered + (covers and 1 or 0)
    end
  end
  return { frames = judged, has_corridor = found / judged, contains_way = covered / judged }
end

print(
  sweep.run {
    config = options.config,
    input = drives,
    measure = measure,
    metrics = { "frames", "has_corridor", "contains_way" },
  }
)
