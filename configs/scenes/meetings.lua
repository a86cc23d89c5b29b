-- Builds the two meetings of Naumann and Stiller (2017). The seed varies who comes first, and how fast.

---@class Meeting
---@field priority? "ego"|"other" by signs
---@field courteous? boolean the other driver cooperates
---@field lead? number metres by which the ego is nearer; seeded unless given

local meetings = {}

local function scene_of(meeting, junction, ego_road, other_road)
  junction.at, junction.priority = { 0, 0 }, meeting.priority
  return {
    duration = 60,
    roads = { { name = "ego", points = ego_road, speed_limit = 10 }, { name = "other", points = other_road, speed_limit = 10 } },
    junctions = { junction },
  }
end

local function other_driver(meeting, side)
  local lead, speed = meeting.lead or 50 * (math.random() - 0.5), meeting.lead and 10 or 8 + 2 * math.random()
  return {
    from = { side * (70 + lead), side * 1.75 }, to = { -side * 110, side * 1.75 }, speed = speed,
    courteous = meeting.courteous,
  }
end

---The ego turns left out of the stem, across a car from its left. With no sign the ego, from the right, goes first.
---@param meeting Meeting
---@return table scene
function meetings.t_junction(meeting)
  local scene = scene_of(meeting, {}, { { 0, -120 }, { 0, 0 } }, { { -120, 0 }, { 120, 0 } })
  scene.traffic = { other_driver(meeting, -1) }
  scene.ego = { start = { 1.75, -63, math.pi / 2 }, speed = 10, goal = { -40, 1.75 } }
  return scene
end

---One lane for both directions. With no sign, nobody has the right of way.
---@param meeting Meeting
---@return table scene
function meetings.narrowing(meeting)
  local scene = scene_of(meeting, { radius = 20, narrow = true }, { { -120, 0 }, { 0, 0 } }, { { 0, 0 }, { 120, 0 } })
  scene.traffic = { other_driver(meeting, 1) }
  scene.ego = { start = { -71.4, -1.75, 0 }, speed = 10, goal = { 45, -1.75 } }
  return scene
end

return meetings
