local ROUNDS, PLAN_PERIOD_MS = 3, 100

local function step_ms(bench, config, input, node, set)
  return bench.best(ROUNDS, function()
    return camber.run(config, { input = input, set = set, threads = 1, without = { "report" } }).nodes[node].mean_ms
  end)
end

local function proportion(bench)
  local people = dofile(bench.source .. "/tests/support/people.lua")
  local function each_us(count)
    local folder = people.drive(("%s/throng-%d"):format(bench.scratch, count), people.throng(count), 20)
    return 1000 * step_ms(bench, "pedestrians", folder, "predict") / count
  end
  bench.row("predicting a person among 1,000", each_us(1000), each_us(100), "µs", "among 100", "<= 1.5")

  local function box_us(count)
    local folder = people.sequence(("%s/video-%d"):format(bench.scratch, count), 50, function(frame)
      local boxes = {}
      for i = 1, count do
        boxes[i] = { 70 * (i // 10) + (i % 2 * 2 - 1) * 3 * frame, 100 * (i % 10), 30, 80, 0.99 }
      end
      return boxes
    end)
    return 1000 * step_ms(bench, "mot", folder, "tracks") / count
  end
  bench.row("tracking a person among 1,000", box_us(1000), box_us(100), "µs", "among 100", "<= 1.5")
end

return function(bench)
  proportion(bench)
  if not bench.has_data "people" then return end
  local students = bench.data .. "/pedestrians/students3"
  local summary = bench.run("pedestrians", students)
  bench.row("pedestrians on students3", summary.seconds, summary.wall_seconds, "s", "to run it", ">= 20")
  summary = bench.run("walkways", bench.data .. "/pedestrians/dut-crossing-04")
  bench.row("walkways on dut-crossing-04", summary.seconds, summary.wall_seconds, "s", "to run it")
  local slowest = 0
  for task = 1, 10 do
    slowest = math.max(slowest, step_ms(bench, "crowd", students, "plan", { ["sim.task"] = tostring(task) }))
  end
  bench.row("a ProbLP plan in students3, slowest task", slowest, PLAN_PERIOD_MS, "ms", "its period", "<= 0.02")
end
