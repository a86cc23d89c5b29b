local ROUNDS, PLAN_PERIOD_MS = 3, 100

local function plan_ms(bench, input, task)
  return bench.best(ROUNDS, function()
    local options = { input = input, set = { ["sim.task"] = tostring(task) }, threads = 1, without = { "report" } }
    return camber.run("crowd", options).nodes.plan.mean_ms
  end)
end

-- Processor time, since a long step is interrupted more often than a short one.
local function frame_us(bench, config, input)
  return bench.best(ROUNDS, function()
    local start = os.clock()
    local ticks = camber.run(config, { input = input, threads = 1, without = { "files", "report" } }).ticks
    return 1e6 * (os.clock() - start) / ticks
  end)
end

-- A cost by the square of their number would give a ratio of 10.
local function proportion(bench)
  local people = dofile(bench.source .. "/tests/support/people.lua")
  local function each_us(count)
    local folder = people.drive(("%s/throng-%d"):format(bench.scratch, count), people.throng(count), 20)
    return frame_us(bench, "pedestrians", folder) / count
  end
  bench.row("predicting a person among 1,000", each_us(1000), each_us(100), "µs", "among 100", "<= 2")

  local function box_us(count)
    local folder = people.sequence(("%s/video-%d"):format(bench.scratch, count), 50, function(frame)
      local boxes = {}
      for i = 1, count do
        boxes[i] = { 70 * (i // 10) + (i % 2 * 2 - 1) * 3 * frame, 100 * (i % 10), 30, 80, 0.99 }
      end
      return boxes
    end)
    return frame_us(bench, "mot", folder) / count
  end
  bench.row("tracking a person among 1,000", box_us(1000), box_us(100), "µs", "among 100", "<= 2")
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
    slowest = math.max(slowest, plan_ms(bench, students, task))
  end
  bench.row("a ProbLP plan in students3, slowest task", slowest, PLAN_PERIOD_MS, "ms", "its period", "<= 0.02")
end
