local people = require "support.people"
local test = require "support.test"

local function key(t, id, ahead)
  return ("%.1f %d %.1f"):format(t, id, ahead)
end

-- Gives function(t, id, ahead), which returns x and y.
local function predict(folder, ...)
  test.exits(test.camber("run", "pedestrians", folder, "--out", "out", "--without", "report", ...), 0)
  local said = {}
  for _, row in ipairs(camber.read_csv "out/predictions.csv") do
    said[key(row[1], row[2], row[3])] = row
  end
  return function(...)
    return table.unpack(said[key(...)], 4, 5)
  end
end

local function miss(x, y, said_x, said_y)
  return math.sqrt((x - said_x) ^ 2 + (y - said_y) ^ 2)
end

test.case("a steady walk goes on, also due west; who stands stays; a car goes straight", function()
  local walkers = { { x = 0, y = 0, vx = -1.25 }, { x = 5, y = 9 }, { x = 0, y = 20, vx = 10, class = "car" } }
  local said = predict(people.drive("steady", walkers, 4))
  test.near(miss(-11, 0, said(4, 1, 4.8)), 0, 0.01)
  test.near(miss(5, 9, said(4, 2, 4.8)), 0, 1e-6)
  test.near(miss(88, 20, said(4, 3, 4.8)), 0, 1e-6)
end)

test.case("after others turned a corner, the next is expected to", function()
  local walkers = {}
  for i = 1, 30 do
    walkers[i] = { from = 4 * i, to = 4 * i + 14, at = function(t) return math.min(t, 8), math.max(t - 8, 0) end }
  end
  local corner = people.drive("corner", walkers, 134)
  test.between(miss(8, 2.8, predict(corner)(126, 30, 4.8)), 0, 1)
  test.between(miss(8, 2.8, predict(corner, "--set", "predict.flows=false")(126, 30, 4.8)), 2, 5)
end)

test.case("one seen once, an id that returns, two on one spot and a jump of 40 m/s do no harm", function()
  local said = predict(people.drive("odd", {
    { x = 50, y = 50, from = 2, to = 2 },
    { id = 2, x = 0, y = 30, vx = 1, to = 2 },
    { id = 2, x = 9, y = 40, vy = 1, from = 6 },
    { x = 0, y = 10, vx = 1 },
    { x = 0, y = 10, vx = 1 },
    { at = function(t) return t + (t > 3.9 and 16 or 0), -20 end },
  }, 8))
  test.near(miss(50, 50, said(2, 1, 4.8)), 0, 0.01)
  test.near(miss(9, 44, said(8, 2, 2)), 0, 0.1)
  test.near(miss(10, 10, said(8, 5, 2)), 0, 0.1)
  test.between(miss(22, -20, said(4, 6, 2)), 0, 2.01)
  test.near(miss(26, -20, said(8, 6, 2)), 0, 0.2)
end)

test.case("cutting the tracks short changes no earlier prediction", function()
  predict(people.drive("whole", people.throng(12), 16))
  local whole = test.read "out/predictions.csv"
  predict(people.drive("cut", people.throng(12), 10))
  local cut = test.read "out/predictions.csv"
  test.equal(select(2, cut:gsub("\n", "")), 1 + (26 + 25) * 6 * 12)
  test.equal(whole:sub(1, #cut), cut)
end)

test.data_case("at the hotel, the error at 4.8 s is far below that of constant velocity", function(data)
  local folder, errors = data .. "/pedestrians/hotel", {}
  local rows = camber.read_csv(folder .. "/objects.csv")
  for _, plugin in ipairs { "behavior.pedlearn", "behavior.constant_velocity" } do
    local said, seen, sum = predict(folder, "--use", "predict=" .. plugin), {}, 0
    for _, row in ipairs(rows) do
      local t, id, _, x, y = table.unpack(row)
      seen[key(t, id, 0)] = true
      if seen[key(t - 7.6, id, 0)] then sum = sum + miss(x, y, said(t - 4.8, id, 4.8)) end
    end
    errors[#errors + 1] = sum
  end
  test.between(errors[1] / errors[2], 0.4, 0.7)
end)
