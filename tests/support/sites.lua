-- Made-up sites whose truth is known in closed form: streams of poses, and laser logs.
local sites = {}

function sites.table(header, rows)
  local lines = { header }
  for i, row in ipairs(rows) do
    lines[i + 1] = ("%.12g,"):rep(#row):format(table.unpack(row)):sub(1, -2)
  end
  return table.concat(lines, "\n") .. "\n"
end

-- The body drives a circle of 50 m at 10 m/s. In the fixes' frame that is turned by 3 rad, and far away.
local TURN, EAST, NORTH = 3, 456000, 5428000
function sites.circle(t, in_fixes_frame)
  local yaw = t / 5
  local x, y = 50 * math.sin(yaw), 50 - 50 * math.cos(yaw)
  if not in_fixes_frame then return x, y, yaw end
  return EAST + x * math.cos(TURN) - y * math.sin(TURN), NORTH + x * math.sin(TURN) + y * math.cos(TURN), yaw + TURN
end

-- A lidar 1 m ahead whose steps are `lidar_scale` too long, a camera whose z points ahead, and fixes.
-- `has(stream, t)` may leave rows out. Every other quaternion is negated.
function sites.streams(folder, options)
  local has, scale = options.has or function() return true end, options.lidar_scale or 1
  local function write(name, header, first, period, row_at)
    local rows = {}
    for t = first, options.seconds or 20, period do
      if has(name, t) then rows[#rows + 1] = { t, row_at(#rows % 2 * 2 - 1, sites.circle(t, name == "fixes")) } end
    end
    camber.write_file(("%s/%s.csv"):format(folder, name), sites.table(header, rows))
  end
  write("lidar", "t,x,y,z,qx,qy,qz,qw", 0, 0.3125, function(sign, x, y, yaw)
    return scale * x + math.cos(yaw) - 1, scale * y + math.sin(yaw), 0, 0, 0, sign * math.sin(yaw / 2), sign * math.cos(yaw / 2)
  end)
  write("camera", "t,x,y,z,qx,qy,qz,qw", 0.05, 0.11, function(sign, x, y, yaw)
    return -y, 0, x, 0, -sign * math.sin(yaw / 2), 0, sign * math.cos(yaw / 2)
  end)
  write("fixes", "t,x,y,z,sigma", 0.07, 0.25, function(_, x, y)
    return x, y, 100, 0.1
  end)
  camber.write_file(folder .. "/mounts.csv", "sensor,x,y,z,qx,qy,qz,qw\nlidar,1,0,0,0,0,0,1\ncamera,0,0,0,.5,-.5,.5,-.5\n")
  return folder
end

-- A hall of 40 x 24 m with pillars, and an oval through it.
local WALLS = {}
for _, box in ipairs { { -20, -12, 20, 12 }, { -9, -2, -6, 1 }, { 2, -1, 8, 2 }, { -3, 9, -1, 12 }, { 16, -9, 18, -6 },
  { -12, -12, -11, -9 }, { 9, 9, 10, 10 }, { 4, -12, 5, -10 }, { -18, 5, -17, 8 } } do
  local west, south, east, north = table.unpack(box)
  table.move({ { 1, west, south, north }, { 1, east, south, north }, { 2, south, west, east }, { 2, north, west, east } },
    1, 4, #WALLS + 1, WALLS)
end

local function range(x, y, angle)
  local from, way, nearest = { x, y }, { math.cos(angle), math.sin(angle) }, 81.9
  for _, wall in ipairs(WALLS) do
    local axis = wall[1]
    local distance = (wall[2] - from[axis]) / way[axis]
    local along = from[3 - axis] + distance * way[3 - axis]
    if distance > 0 and distance < nearest and along >= wall[3] and along <= wall[4] then nearest = distance end
  end
  return nearest
end

function sites.oval(phase)
  return 14 * math.cos(phase), 6.5 * math.sin(phase), math.atan(6.5 * math.cos(phase), -14 * math.sin(phase))
end

-- Scan t is taken at the phase first + t * step. The wheels run 3 % long, and pull to the left.
-- `change(t, range)` may alter the ranges.
function sites.log(scans, first, step, change)
  local lines, x, y, yaw = { "# a comment", "PARAM robot_width 0.5 0 host 0" }, 0, 0, 0
  for t = 0, scans - 1 do
    local here, there, words = { sites.oval(first + t * step) }, { sites.oval(first + (t + 1) * step) }, {}
    for ray = 0, 179 do
      local distance = range(here[1], here[2], here[3] + math.rad(ray - 90))
      words[ray + 1] = ("%.2f"):format(change and change(t, distance) or distance)
    end
    local pose = ("%.4f %.4f %.5f"):format(x, y, yaw)
    lines[#lines + 1] = ("FLASER 180 %s %s %s %d host %d"):format(table.concat(words, " "), pose, pose, t, t)
    lines[#lines + 1] = "ODOM 0 0 0 0 0 0 0 host 0"
    local dx, dy, off = 1.03 * (there[1] - here[1]), 1.03 * (there[2] - here[2]), yaw - here[3]
    x, y = x + dx * math.cos(off) - dy * math.sin(off), y + dx * math.sin(off) + dy * math.cos(off)
    yaw = yaw + there[3] - here[3] + 0.01
  end
  return table.concat(lines, "\n") .. "\n"
end

sites.DRIVE_START, sites.DRIVE_STEP = 1, 0.07

-- A survey of one round with a fix at every fifth scan, and a drive. The hall's centre lies at (east, 0).
function sites.hall(folder, options)
  local east, fixes = options.east or 0, {}
  for t = 0, 69, 5 do
    local x, y = sites.oval(t * 0.09)
    fixes[#fixes + 1] = { t, east + x, y, 0.02 }
  end
  local x, y, yaw = sites.oval(sites.DRIVE_START)
  camber.write_file(folder .. "/survey.log", sites.log(70, 0, 0.09))
  camber.write_file(folder .. "/fixes.csv", sites.table("t,x,y,sigma", fixes))
  camber.write_file(folder .. "/drive.log", sites.log(options.scans or 40, sites.DRIVE_START, sites.DRIVE_STEP, options.change))
  camber.write_file(folder .. "/start.csv", sites.table("x,y,yaw", { { east + x + 0.3, y - 0.3, yaw + 0.08 } }))
  return folder
end

return sites
