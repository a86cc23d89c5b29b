local test = require "support.test"

test.case("training learns a curved surface, and its .fis file gives the same values", function()
  local random, rows, inputs = camber.random(1), {}, {}
  for _ = 1, 400 do
    local a, b = 4 * random() - 2, 20 + 10 * random()
    table.move({ a, b, math.sin(4 * a) * b / 25 }, 1, 3, #rows + 1, rows)
    table.move({ a, b }, 1, 2, #inputs + 1, inputs)
  end
  local model = camber.call(
    "control.anfis.train",
    { inputs = { "a", "b" }, terms = { 3, 2 }, training = { rows = rows }, epochs = 30 }
  )
  local last = model.training[30]
  test.between(last, 0, model.training[1] / 2) -- the first epoch has no descent
  local squares, system = 0, test.write("model.fis", model.fis)
  for i, output in ipairs(camber.call("control.fuzzy.evaluate", { system = system, inputs = inputs }).outputs) do
    squares = squares + (output - rows[3 * i]) ^ 2
  end
  test.near(math.sqrt(squares / 400), last, 1e-6)
end)

test.case("the shipped model is what the script trains", function()
  test.exits(test.camber("script", "train-anfis", "--out", "."), 0)
  test.contains(test.read "anfis.html", "<svg", "swerve")
  local inputs = { 0.3, -0.2, 0.5, 2, -0.3, 0.1, 1, 13, 0, 0.4, -1, 30 }
  local shipped =
    camber.call("control.fuzzy.evaluate", { system = test.source .. "/configs/models/anfis.fis", inputs = inputs })
  for i, output in ipairs(camber.call("control.fuzzy.evaluate", { system = "anfis.fis", inputs = inputs }).outputs) do
    test.near(output, shipped.outputs[i], 1e-4)
  end
end)

test.data_case("a person's steering on one lap is learned from the other", function(data)
  local slow, fast = data .. "/human-driving/cpg_slow_lap.csv", data .. "/human-driving/cpg_fast_lap.csv"
  local result = test.camber("script", "train-anfis", slow, fast, "--validate", fast .. "," .. slow, "--ratio", 15.87)
  test.between(tonumber(test.exits(result, 0).out:match "validation.* ([%d.]+) %%"), 5, 17)
  test.contains(result.out, "closed loop")
  local keys = { use = { steer = "control.anfis" }, set = { ["steer.model"] = "out/train-anfis/anfis.fis" } }
  keys.input, keys.without = data .. "/circuits/Norisring.csv", { "report", "files" }
  test.equal(camber.run("lap", keys).outcome, "reached")
end)

test.case("a log whose speed is in km/h is warned of", function()
  local rows = { "t,x,y,yaw,speed,steer" }
  for step = 0, 50 do
    rows[#rows + 1] = ("%g,%d,0,0,36,0"):format(step / 10, step)
  end
  test.write("log.csv", table.concat(rows, "\n"))
  test.write("line.csv", "x,y\n0,0\n90,0\n")
  test.contains(test.camber("script", "train-anfis", "log.csv", "line.csv", "--ridge", "1").err, "log.csv", "km/h")
end)

test.case("a log with no usable rows is named with its line", function()
  test.write("line.csv", "x,y\n0,0\n90,0\n")
  for _, rows in ipairs { "0,1,2,,3,0\n", "0,5,0,0,0,0\n" } do
    test.write("log.csv", "t,x,y,yaw,speed,steer\n" .. rows)
    test.exits(test.camber("script", "train-anfis", "log.csv", "line.csv"), 2, "log.csv:2: the log has no usable rows")
  end
end)
