-- Made-up people: tracks, a detector's boxes, a street and a crossing. For tests, benchmarks and the fuzzer.
local people = {}

-- Writes a drive folder. A walker is { id, x, y, vx, vy, from, to, class }, or has `at(t)` for x and y.
function people.drive(folder, walkers, seconds)
  local lines = { "t,id,class,x,y,yaw,speed,length,width" }
  for step = 0, math.floor(seconds / 0.4 + 0.5) do
    local t = step * 0.4
    for i, it in ipairs(walkers) do
      local from = it.from or 0
      local at = it.at or function(since)
        return it.x + (it.vx or 0) * since, it.y + (it.vy or 0) * since
      end
      if t > from - 0.01 and t < (it.to or seconds) + 0.01 then
        local x, y = at(t - from)
        local last_x, last_y = at(t - from - 0.4)
        local speed = math.sqrt((x - last_x) ^ 2 + (y - last_y) ^ 2) / 0.4
        lines[#lines + 1] = ("%.1f,%d,%s,%.4f,%.4f,%.4f,%.3f,%s"):format(
          t, it.id or i, it.class or "pedestrian", x, y, math.atan(y - last_y, x - last_x), speed,
          it.class and "4.5,1.8" or "0.5,0.5")
      end
    end
  end
  camber.write_file(folder .. "/objects.csv", table.concat(lines, "\n") .. "\n")
  return folder
end

-- So many walkers on small circles, so that they stay one to ten square metres.
function people.throng(count, seed)
  local random, side, walkers = camber.random(seed or 1), math.sqrt(10 * count), {}
  for i = 1, count do
    local x, y, heading, turn = side * random(), side * random(), 2 * math.pi * random(), 0.4 + 0.4 * random()
    walkers[i] = {
      from = i % 2 * 0.4,
      at = function(t)
        return x + 1.2 / turn * math.sin(heading + turn * t), y - 1.2 / turn * math.cos(heading + turn * t)
      end,
    }
  end
  return walkers
end

-- Writes a sequence of MOTChallenge at 10 Hz. `boxes(frame)` gives a list of { left, top, width, height, score }.
function people.sequence(folder, frames, boxes)
  local lines = {}
  for frame = 1, frames do
    for _, box in ipairs(boxes(frame)) do
      lines[#lines + 1] = ("%d,-1,%.2f,%.2f,%.2f,%.2f,%.2f,-1,-1,-1\n"):format(frame, table.unpack(box))
    end
  end
  camber.write_file(folder .. "/det/det.txt", table.concat(lines))
  camber.write_file(folder .. "/seqinfo.ini",
    ("[Sequence]\nframeRate=10\nseqLength=%d\nimWidth=640\nimHeight=480\n"):format(frames))
  return folder
end

-- Writes street.json: 30 by 16 m, with a road along y = 4 to 12, a crosswalk at x = 12 to 16, and two doors at x = 5.
-- `changes` replace its keys, and false leaves one out.
function people.street(folder, changes)
  local street = {
    area = { { 0, 0 }, { 30, 0 }, { 30, 16 }, { 0, 16 } },
    road = { { { -5, 4 }, { 35, 4 }, { 35, 12 }, { -5, 12 } } },
    crosswalks = { { { 12, 4 }, { 16, 4 }, { 16, 12 }, { 12, 12 } } },
    obstacles = { { { 24, 13 }, { 28, 13 }, { 28, 15 }, { 24, 15 } } },
    destinations = { { 5, 1 }, { 5, 15 } },
  }
  for key, value in pairs(changes or {}) do street[key] = value or nil end
  camber.write_file(folder .. "/street.json", camber.json.encode(street))
  return folder
end

-- Writes a task from (1, 5) at t = 2 s to (15, 5) or `goal`, in an area of 18 by 10 m, with walls of { x1, y1, x2, y2 }.
function people.crossing(folder, walkers, options)
  options = options or {}
  people.drive(folder, walkers, options.seconds or 44)
  camber.write_file(folder .. "/tasks.csv",
    ("task,t,x,y,yaw,goal_x,goal_y\n7,2.0,1.0,5.0,%g,%g,%g\n"):format(options.yaw or 0, table.unpack(options.goal or { 15, 5 })))
  camber.write_file(folder .. "/area.csv", "x,y\n0,0\n18,0\n18,10\n0,10\n")
  local lines = { "x1,y1,x2,y2,radius\n" }
  for i, wall in ipairs(options.walls or {}) do lines[i + 1] = table.concat(wall, ",") .. ",0\n" end
  camber.write_file(folder .. "/obstacles.csv", table.concat(lines))
  return folder
end

return people
