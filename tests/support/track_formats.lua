-- Writes a drive's rows as each data set's documentation lays them out. Each writer returns what to play.
local formats = {}

local FOOT = 0.3048

---@class TrackRow
---@field t number
---@field id integer
---@field class string
---@field x number and y, yaw, speed, length and width, as in objects.csv

---@return TrackRow[]
function formats.read(path)
  local rows = {}
  for line in camber.read_text(path):gmatch "\n([^\n]+)" do
    local row, cells = {}, line:gmatch "[^,]+"
    for name in ("t id class x y yaw speed length width"):gmatch "%a+" do
      local cell = cells()
      row[name] = tonumber(cell) or cell
    end
    rows[#rows + 1] = row
  end
  return rows
end

-- `line` gets a row with its frame at 10 Hz, its velocity and its front bumper. It may return nil.
local function write(path, header, rows, line, footer)
  local lines = { header }
  for _, row in ipairs(rows) do
    local cos, sin = math.cos(row.yaw), math.sin(row.yaw)
    local more = { frame = math.floor(row.t * 10 + 0.5), vx = row.speed * cos, vy = row.speed * sin }
    more.front_x, more.front_y = row.x + row.length / 2 * cos, row.y + row.length / 2 * sin
    lines[#lines + 1] = line(setmetatable(more, { __index = row }))
  end
  camber.write_file(path, table.concat(lines, "\n") .. "\n" .. (footer or ""))
  return path
end

local function cells(separator, ...)
  return table.concat({ ... }, separator)
end

local function once_a_track(line)
  local seen = {}
  return function(row)
    if seen[row.id] then return nil end
    seen[row.id] = true
    return line(row)
  end
end

local function write_meta(folder, rows, id)
  camber.write_file(folder .. "/07_recordingMeta.csv", "id,frameRate,locationId\n7,10,2\n")
  local function line(row)
    return cells(",", row.id, (row.class:gsub("^.", string.upper)), math.cos(row.yaw) < 0 and 1 or 2)
  end
  write(folder .. "/07_tracksMeta.csv", id .. ",class,drivingDirection", rows, once_a_track(line))
end

function formats.highd(folder, rows)
  write_meta(folder, rows, "id")
  write(folder .. "/07_tracks.csv", "frame,id,x,y,width,height,xVelocity,yVelocity,laneId", rows, function(r)
    return cells(",", r.frame, r.id, r.x - r.length / 2, -r.y - r.width / 2, r.length, r.width, r.vx, -r.vy, 2)
  end)
  return folder
end

function formats.ind(folder, rows)
  write_meta(folder, rows, "trackId")
  local header = "recordingId,trackId,frame,xCenter,yCenter,heading,width,length,xVelocity,yVelocity"
  return write(folder .. "/07_tracks.csv", header, rows, function(r)
    return cells(",", 7, r.id, r.frame, r.x, r.y, math.deg(r.yaw) % 360, r.width, r.length, r.vx, r.vy)
  end)
end

function formats.interaction(folder, rows)
  local header = "track_id,frame_id,timestamp_ms,agent_type,x,y,vx,vy"
  local function walks(r)
    return r.class == "pedestrian" or r.class == "bicycle"
  end
  write(folder .. "/pedestrian_tracks_000.csv", header, rows, function(r)
    return walks(r) and cells(",", "P" .. r.id, r.frame, 100 * r.frame, "pedestrian/bicycle", r.x, r.y, r.vx, r.vy) or nil
  end)
  write(folder .. "/vehicle_tracks_000.csv", header .. ",psi_rad,length,width", rows, function(r)
    if walks(r) then return nil end
    return cells(",", r.id, r.frame, 100 * r.frame, r.class, r.x, r.y, r.vx, r.vy, r.yaw, r.length, r.width)
  end)
  return folder
end

local function ngsim_line(separator)
  return function(r)
    local class = ({ motorcycle = 1, car = 2, truck = 3, bus = 3 })[r.class]
    local place = cells(separator, 0, 0, r.front_x / FOOT, r.front_y / FOOT, r.length / FOOT, r.width / FOOT)
    local head = cells(separator, r.id, r.frame, 500, 1118846979700 + 100 * r.frame)
    return class and cells(separator, head, place, class, r.speed / FOOT, 0, 2, 0, 0, 0, 0)
  end
end

function formats.ngsim(folder, rows)
  local header = "Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,Global_X,Global_Y,v_length,v_Width,"
    .. "v_Class,v_Vel,v_Acc,Lane_ID,Preceding,Following,Space_Headway,Time_Headway"
  return write(folder .. "/trajectories.csv", header, rows, ngsim_line ",")
end

function formats.ngsim_text(folder, rows)
  return write(folder .. "/trajectories-0750am-0805am.txt", "", rows, ngsim_line "   ")
end

function formats.sumo(folder, rows)
  local function vehicle_type(r)
    local class = r.class == "car" and "passenger" or r.class
    return ('<vType id="t%d" vClass="%s" length="%g" width="%g"/>'):format(r.id, class, r.length, r.width)
  end
  write(folder .. "/town.rou.xml", "<routes>", rows, once_a_track(vehicle_type), "</routes>")
  local time
  local function vehicle(r)
    local step = r.t == time and "" or ('%s<timestep time="%.2f">\n'):format(time and "</timestep>" or "", r.t)
    time = r.t
    local element = '<vehicle id="flow.%d" x="%.2f" y="%.2f" angle="%.2f" type="t%d" speed="%.2f"/>'
    return step .. element:format(r.id, r.front_x, r.front_y, (90 - math.deg(r.yaw)) % 360, r.id, r.speed)
  end
  return write(folder .. "/fcd.xml", "<fcd-export>", rows, vehicle, "</timestep></fcd-export>")
end

-- A plain table with places alone.
function formats.bare(folder, rows)
  write(folder .. "/objects.csv", "t,id,class,x,y", rows, function(r)
    return cells(",", r.t, r.id, r.class, r.x, r.y)
  end)
  return folder
end

return formats
