-- Drive folders whose lanes are known.
local drives = {}

---@class Track
---@field way fun(along: number): number, number the place after so many metres
---@field length number m
---@field id? integer
---@field start? number s
---@field speed? number m/s; 10 unless given

-- A straight way from a point, `left` of the line at that angle.
function drives.straight(left, angle)
  angle = angle or 0
  return function(along)
    return along * math.cos(angle) - left * math.sin(angle), along * math.sin(angle) + left * math.cos(angle)
  end
end

-- Along x, moving from one offset to another between two distances.
function drives.changing(from, to, start, finish)
  return function(along)
    local share = math.min(math.max((along - start) / (finish - start), 0), 1)
    return along, from + (to - from) * (1 - math.cos(math.pi * share)) / 2
  end
end

---@param tracks Track[]
function drives.write(folder, tracks)
  local rows = {}
  for number, track in ipairs(tracks) do
    local speed = track.speed or 10
    for frame = 0, math.floor(track.length / speed * 10) do
      local x, y = track.way(speed * frame / 10)
      local next_x, next_y = track.way(speed * frame / 10 + 0.1)
      local time, yaw = (track.start or 0) + frame / 10, math.atan(next_y - y, next_x - x)
      rows[#rows + 1] =
        { time, ("%.1f,%d,car,%.4f,%.4f,%.5f,%g,4.5,1.8"):format(time, track.id or number, x, y, yaw, speed) }
    end
  end
  table.sort(rows, function(a, b)
    return a[1] < b[1]
  end)
  for i, row in ipairs(rows) do
    rows[i] = row[2]
  end
  camber.write_file(
    folder .. "/objects.csv",
    "t,id,class,x,y,yaw,speed,length,width\n" .. table.concat(rows, "\n") .. "\n"
  )
  return folder
end

-- The lanes that traffic.lua ends with. Its files go to FOLDER/out.
function drives.lanes(folder, plugin)
  local run <close> = camber
    .load("traffic", { input = folder, use = { lanes = plugin }, without = { "report" } })
    :start { out = folder .. "/out" }
  run:advance()
  run:finish()
  return run:read("lanes.lanes").items
end

return drives
