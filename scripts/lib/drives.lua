-- Drives to learn steering from: recorded logs, and a teacher's in the simulator.
local drives = {}

---@class Drive
---@field log table[] ego states
---@field reference table[] points of the path that was meant
---@field vehicle? string

local LOG_PERIOD = 0.05 -- s; closer rows add time and nothing else
local REFERENCE_SPACING = 4 -- m; a spline through closer points follows the noise

local function columns_of(rows)
  local columns = {}
  for column, name in ipairs(rows.names) do
    columns[name:lower()] = column
  end
  return columns
end

-- The rows that have a number in each of the columns, as lists of those numbers.
local function usable_rows(file, rows, wanted)
  local usable, first_bad = {}, nil
  for _, row in ipairs(rows) do
    local numbers = { line = row.line }
    for _, column in ipairs(wanted) do
      numbers[#numbers + 1] = type(row[column]) == "number" and row[column] or nil
    end
    if #numbers == #wanted then
      usable[#usable + 1] = numbers
    else
      first_bad = first_bad or row.line
    end
  end
  if #usable == 0 then camber.fail(("%s:%d: the log has no usable rows"):format(file, first_bad or 1)) end
  if first_bad then
    camber.warn(("%s:%d: %d rows that lack a number are left out"):format(file, first_bad, #rows - #usable))
  end
  return usable
end

---@param file string with t, x, y, yaw, speed, and steer or steering_wheel_deg
---@param ratio number|false of the steering wheel to the road wheels
---@return table[] log
function drives.read_log(file, ratio)
  local rows = camber.read_csv(file, "t,x,y,yaw,speed,steer|steering_wheel_deg")
  local at, log = columns_of(rows), {}
  if not at.steer and not ratio then camber.fail(file .. ":1: steering_wheel_deg needs --ratio") end
  for _, row in
    ipairs(usable_rows(file, rows, { at.t, at.x, at.y, at.yaw, at.speed, at.steer or at.steering_wheel_deg }))
  do
    local time, x, y, yaw, speed, steer = table.unpack(row)
    if #log == 0 or math.abs(time - log[#log].time) > LOG_PERIOD - 1e-6 then
      steer = at.steer and steer or math.rad(steer) / ratio
      log[#log + 1] = { time = time, pose = { x = x, y = y, yaw = yaw }, speed = speed, steer = steer }
    end
  end
  return log
end

---@param file string with x and y: a centre line, or another log
---@return table[] points
function drives.read_reference(file)
  local rows = camber.read_csv(file, "x|x_m,y|y_m")
  local at, points, line = columns_of(rows), {}, 1
  for _, row in ipairs(usable_rows(file, rows, { at.x or at.x_m, at.y or at.y_m })) do
    local last = points[#points]
    if not last or (row[1] - last.x) ^ 2 + (row[2] - last.y) ^ 2 >= REFERENCE_SPACING ^ 2 then
      points[#points + 1] = { x = row[1], y = row[2] }
    end
    line = row.line
  end
  if #points < 2 then camber.fail(("%s:%d: a path needs two distinct points"):format(file, line)) end
  return points
end

-- A minute of bends that the vehicle can take at this speed.
local function winding_road(speed, random)
  local points, x, y, yaw, step = {}, 0, 0, 0, math.max(speed / 2, 1)
  local sharpest, curvature, wanted = math.min(0.2, 2 / speed ^ 2), 0, 0
  for i = 1, math.ceil(70 * speed / step) do
    points[i] = { x = x, y = y }
    if i % 8 == 0 then wanted = sharpest * (2 * random() - 1) end
    curvature = curvature + (wanted - curvature) / 4
    yaw = yaw + curvature * step
    x, y = x + step * math.cos(yaw), y + step * math.sin(yaw)
  end
  return points
end

-- Pushes the wheel aside now and then, so that the teacher shows how to come back.
local function gusts(strength)
  return camber.node {
    from = { "teacher" },
    inputs = { wanted = "camber.steering" },
    outputs = { steering = "camber.steering" },
    step = function(self, inputs)
      if self.tick % 40 == 0 then self.push = strength * (2 * self:random() - 1) end
      return { steering = { angle = inputs.wanted.angle + self.push } }
    end,
  }
end

---A drive on a seeded winding road. Its log holds the teacher's commands.
---@param teacher string a steering plugin
---@param speed number
---@param seed integer
---@return Drive
function drives.simulate(teacher, speed, seed)
  local drive = { log = {}, reference = winding_road(speed, camber.random(seed)) }
  drive.vehicle = camber.paths.configs .. (speed < 13.9 and "/vehicles/twizy.ini" or "/vehicles/car.ini")
  local scene = { duration = 60, ego = { start = { 0, 0 }, speed = speed, route = drive.reference } }
  local run <close> = camber
    .pipeline({
      sim = camber.plugin("sim.world", { scene = scene, vehicle = drive.vehicle, from = { camber.previous "gusts" } }),
      ego = camber.plugin("sim.gps", { from = { "sim" }, noise = 0 }),
      teacher = camber.plugin(teacher, { from = { "sim", "ego" } }),
      gusts = gusts(math.min(0.3, 4 / speed ^ 2)),
    }, { seed = seed })
    :start()
  while run:step() do
    local ego = run:read "ego"
    ego.steer = run:read("teacher.steering").angle
    drive.log[#drive.log + 1] = ego
  end
  return drive
end

return drives
