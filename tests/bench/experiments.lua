local SWEEP = [[
local sweep = require "camber.sweep"
local options = sweep.arguments { seeds = 1, seconds = 0.0 }
sweep.run { config = "highway-exit", without = { "report" }, seeds = options.seeds, seconds = options.seconds }
]]

local function bench_sweeps(bench)
  local script = bench.scratch .. "/sweep.lua"
  camber.write_file(script, SWEEP)
  local function sweep(seeds, seconds, workers)
    return bench.best(3, function()
      local folder = bench.quote(bench.scratch .. "/sweep")
      bench.shell("rm -rf " .. folder)
      return select(
        2,
        bench.shell(
          ("%s script %s --out %s --seeds %d --seconds %g --workers %d"):format(
            bench.quote(camber.paths.program),
            bench.quote(script),
            folder,
            seeds,
            seconds,
            workers
          )
        )
      )
    end)
  end
  bench.row(
    "a sweep with two workers",
    60 / sweep(60, 100, 2),
    60 / sweep(60, 100, 1),
    "runs/s",
    "one worker",
    ">= 1.8"
  )

  -- What the machine gives: two virtual cores may be one real core.
  local plain = bench.scratch .. "/plain.lua"
  camber.write_file(plain, 'for seed = 1, 30 do camber.run("highway-exit", { without = { "report" }, seed = seed }) end')
  local function runs_a_second(joint)
    local command = ("%s script %s"):format(bench.quote(camber.paths.program), bench.quote(plain))
    return 60 / select(2, bench.shell(("%s %s %s; wait"):format(command, joint, command)))
  end
  bench.row("two unrelated processes", runs_a_second "&", runs_a_second ";", "runs/s", "one after the other")

  local RUNS = 200
  local direct = bench.best(3, function()
    local start = camber.now()
    for seed = 1, RUNS do
      camber.run("highway-exit", { without = { "report" }, seed = seed, seconds = 0, threads = 1 })
    end
    return camber.now() - start
  end)
  bench.row("what a sweep adds to a run", (sweep(RUNS, 0, 1) - direct) / RUNS * 1000, 10, "ms", "allowed", "<= 1")
end

local function bench_recordings(bench)
  local file = bench.scratch .. "/run.mcap"
  local function demo(...)
    local words = { ... }
    return bench.best(7, function()
      return bench.run("demo", table.unpack(words)).wall_seconds
    end)
  end
  bench.row("the demo, recorded", demo("--record", file), demo(), "s", "not recorded", "<= 1.2")

  local replay = bench.scratch .. "/replay.lua"
  camber.write_file(
    replay,
    "return pipeline { ego = source.mcap { path = input() }, camera = source.mcap { path = input() } }"
  )
  local function memory(seconds)
    bench.run("demo", "--without", "report", "--record-ports", "^(ego|camera)", "--until", seconds, "--record", file)
    return select(2, bench.run(replay, file))
  end
  bench.row("replay of a recording ten times as long", memory(20), memory(2), "MB", "the short one", "<= 1.05")
end

return function(bench)
  bench_sweeps(bench)
  bench_recordings(bench)
end
