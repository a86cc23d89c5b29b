-- Drives to learn steering from: recorded logs, and a teacher's in the simulator.
local drives = {}

---@class Drive
---@field log table[] ego states
---@field reference table[] points of the path that was meant
---@field vehicle? string

local LOG_PERIOD = 0.05 -- s; closer rows add time and nothing else
local REFERENCE_SPACING = 4 -- m; a spline through closer points follows the noise
local TURN_ROWS, LEAST_SPEED = 4, 2 -- to each side, and m/s: over and from which a log's curvature is taken
local WHEELBASES = { 0.2, 15 } -- m, of any vehicle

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
  camber.call("source.tracks.check", { path = file, rows = log })
  return log
end

---Fits steer = curvature × (wheelbase + understeer × speed²) to logs, so that what is learned suits any vehicle.
---@param logs table[][]
---@return (fun(ego: table): number)? curvature_of nil where the logs bend too little, or fit no vehicle
---@return number wheelbase
function drives.fit_steering(logs)
  local aa, ab, bb, as, bs = 0, 0, 0, 0, 0
  for _, log in ipairs(logs) do
    for i = 1 + TURN_ROWS, #log - TURN_ROWS do
      local from, ego, to = log[i - TURN_ROWS], log[i], log[i + TURN_ROWS]
      local turn = (to.pose.yaw - from.pose.yaw + math.pi) % (2 * math.pi) - math.pi
      if ego.speed > LEAST_SPEED and to.time > from.time then
        local a = turn / (ego.speed * (to.time - from.time))
        local b, steer = a * ego.speed ^ 2, math.tan(ego.steer)
        aa, ab, bb, as, bs = aa + a * a, ab + a * b, bb + b * b, as + a * steer, bs + b * steer
      end
    end
  end
  -- At a single speed the two cannot be told apart, and the ridge then leaves all to the wheelbase.
  bb = bb * (1 + 1e-3)
  local understeer = math.max((aa * bs - ab * as) / (aa * bb - ab * ab), 0)
  local wheelbase = (as - understeer * ab) / aa
  if not (wheelbase > WHEELBASES[1] and wheelbase < WHEELBASES[2]) then return nil, wheelbase end
  return function(ego)
    return math.tan(ego.steer) / (wheelbase + understeer * ego.speed ^ 2)
  end, wheelbase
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

local function vehicle_for(speed)
  return camber.paths.configs .. (speed < 13.9 and "/vehicles/twizy.ini" or "/vehicles/car.ini")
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
  drive.vehicle = vehicle_for(speed)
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

---Drives a model along a seeded winding road.
---@param model string a .fis file for control.anfis
---@param speed number
---@param vehicle? string
---@return table metrics of score.tracking
function drives.try(model, speed, vehicle)
  local scene = { duration = 60, ego = { start = { 0, 0 }, speed = speed, route = winding_road(speed, camber.random(99)) } }
  vehicle = vehicle or vehicle_for(speed)
  local nodes = {
    sim = camber.plugin("sim.world", { scene = scene, vehicle = vehicle, from = { camber.previous "steer" } }),
    ego = camber.plugin("sim.gps", { from = { "sim" }, noise = 0 }),
    steer = camber.plugin("control.anfis", { from = { "sim", "ego" }, model = model }),
    score = camber.plugin("score.tracking", { from = { "sim" } }),
  }
  return camber.pipeline(nodes):run().metrics
end

return drives
