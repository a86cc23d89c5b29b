local stats = require "camber.stats"
local sweep = require "camber.sweep"
local test = require "support.test"

local CONFIG = [[
return pipeline {
  clock = test.counter { ticks = 5 },
  a = test.faulty { from = { "clock" }, at = -1 },
  meter = node {
    from = { "a" }, inputs = { sample = "test.sample/1" }, params = { gain = 1, note = "" },
    step = function(self, input) self:metric("value", self.gain * input.sample.value + seed() % 7) end,
  },
}]]
test.write("small.lua", CONFIG)

test.case("Student's quantiles are the tables'", function()
  for freedom, quantile in pairs { [1] = 12.706, [2] = 4.303, [5] = 2.571, [30] = 2.042, [1000] = 1.962 } do
    test.near(stats.student(freedom), quantile, 5e-4)
  end
end)

test.case("successes have Clopper and Pearson's interval", function()
  test.near(stats.share(10, 10).low, 0.025 ^ (1 / 10), 1e-9)
  test.near(stats.share(0, 2000).high, 1 - 0.025 ^ (1 / 2000), 1e-9)
  test.near(stats.share(5, 20).low, 0.0866, 1e-4)
  test.near(stats.share(5, 20).high, 0.4910, 1e-4)
  test.near(stats.share(5000, 10000).high, 0.50985, 1e-4)
  test.equal(stats.show(stats.share(10, 10)), "10 of 10 (69 to 100 %)")
  test.equal({ stats.is_lopsided(6, 0), stats.is_lopsided(0, 5), stats.is_lopsided(0, 0) }, { true, false, false })
end)

test.case("the page counts successes, pairs each row with its like, and gives a failed run's command", function()
  local set = { ["a.at"] = { -1, 2 }, ["meter.gain"] = { 1, 2 }, ["meter.note"] = "it's" }
  local results = sweep.run { config = "small.lua", set = set, seeds = 2, out = "like" }
  local groups, likes = results:groups(), {}
  for i, group in ipairs(groups) do likes[i] = results:like(group, groups) or false end
  test.equal({ likes[1], likes[2] == groups[1], likes[3] == groups[1], likes[4] == groups[2] }, { false, true, true, true })
  test.contains(test.read "like/results.html", "2 of 2 (15 to 100 %)", "0 of 2 (0 to 85 %)", "0 gained, 2 lost")
  local command = test.browse("like/results.html",
    "return document.querySelectorAll('table')[1].rows[1].cells[2].textContent.trim()")
  local again = test.shell(test.command() .. command:match "^camber(.*)")
  test.equal(again.status, 1)
  test.contains(again.err, results.failed[1].cause)
end)

test.case("a grid gives means, intervals and paired differences", function()
  local results = sweep.run { config = "small.lua", set = { ["meter.gain"] = { 1, 2 } }, seeds = 3, out = "grid" }
  local one, two = table.unpack(results:groups())
  test.equal({ #results.rows, two.levels, results:mean("meter.value", two).mean }, { 6, { ["meter.gain"] = 2 }, 10 })
  test.near(results:mean("meter.value", one).margin, 4.303 / math.sqrt(3), 1e-3)
  test.equal(results:difference("meter.value", two, one), { count = 3, mean = 4, deviation = 0, margin = 0 })
  local csv = camber.read_csv "grid/results.csv"
  test.equal(
    table.concat(csv.names, " "),
    "config input seed meter.gain outcome meter.value seconds success cause overrides version plugins_hash input_hash key"
  )
  test.equal({ csv[6][3], csv[6][6], csv[6][10] }, { 3, 11, '{"set":{"meter.gain":2}}' })
end)

test.case("samples are seeded and stay in their range", function()
  local options =
    { config = "small.lua", set = { ["meter.gain"] = sweep.log_uniform(0.1, 10) }, samples = 40, out = "samples" }
  local rows, below = sweep.run(options).rows, 0
  for _, row in ipairs(rows) do
    test.between(row.levels["meter.gain"], 0.1, 10)
    test.near(row.metrics["meter.value"], 4 * row.levels["meter.gain"] + 1, 1e-12)
    below = below + (row.levels["meter.gain"] < 1 and 1 or 0)
  end
  test.between(below, 12, 28)
  test.equal(sweep.run(options).rows[40].levels, rows[40].levels)
end)

test.case("a run that fails, crashes, dies or hangs is one failed row", function()
  local function fault(name)
    return { name = name, set = { ["a.at"] = 2, ["a.fault"] = name } }
  end
  local rows = sweep.run {
    config = "small.lua",
    out = "faults",
    limit = 2,
    cases = { fault "fail", fault "crash", fault "die", { name = "hang" }, { name = "sound" } },
    measure = function(_, job)
      repeat
      until job.levels.case ~= "hang"
    end,
  }.rows
  test.contains(rows[1].cause, "node 'a' (test.faulty) failed at tick 2")
  test.contains(rows[2].cause, "crashed at tick 2")
  test.contains(rows[3].cause, "killed")
  test.equal({ rows[3].outcome, rows[4].outcome, rows[5].outcome }, { "failed", "timeout", "ended" })
end)

test.case("a crash among short runs that share a process is blamed on its own run", function()
  local at = {}
  for i = 1, 40 do
    at[i] = i == 30 and 2 or 100 + i
  end
  local results = sweep.run { config = "small.lua", set = { ["a.at"] = at, ["a.fault"] = "crash" }, workers = 1 }
  test.equal({ #results.failed, results.failed[1].levels["a.at"], results:mean("success").count }, { 1, 2, 39 })
end)

test.case("a result is reused only while config, plugins and input are unchanged", function()
  local gain = test.read(test.source .. "/tests/fixtures/plugins/gain.c")
  local script = test.write(
    "reuse.lua",
    [[
    require("camber.sweep").run {
      config = "own.lua", input = "drive", measure = function() io.write "ran" end,
    }]]
  )
  local function runs()
    return test.exits(test.camber("script", script), 0).out == "ran"
  end
  test.write("drive/a.txt", "1")
  test.write(
    "own.lua",
    'input() return extend("small.lua", { b = own.gain { from = { "clock" } } }):use("b", "./own.so")'
  )
  test.compile("own.so", gain)
  test.equal({ runs(), runs() }, { true, false })
  for _, change in ipairs {
    function()
      test.write("drive/a.txt", "2")
    end,
    function()
      test.write("small.lua", CONFIG .. " ")
    end,
    function()
      test.compile("own.so", (gain:gsub("factor, 1", "factor, 2")))
    end,
  } do
    change()
    test.equal({ runs(), runs() }, { true, false })
  end
end)

test.case("a mistyped parameter is refused before any run, and a metric at the first", function()
  test.raises(function()
    sweep.run { config = "small.lua", set = { ["meter.gian"] = { 1, 2 } }, out = "typo" }
  end, "did you mean 'gain'")
  test.raises(function()
    sweep.run { config = "small.lua", seed = 3 }
  end, "did you mean 'seeds'")
  test.equal(#camber.list "typo/runs", 0)
  local options = { config = "small.lua", seeds = 50, metrics = { "meter.vaule" }, workers = 1, out = "typo" }
  test.raises(function()
    sweep.run(options)
  end, "did you mean 'meter.value'")
  test.equal(#camber.list "typo/runs", 1)
end)

test.case("a user's text stays text", function()
  local texts = { '=cmd|"x",1\n2', "<script>document.title = 'owned'</script>" }
  sweep.run { config = "small.lua", set = { ["meter.note"] = texts }, out = "text" }
  test.equal(camber.read_csv("text/results.csv")[1][4], "'" .. texts[1])
  local seen = test.browse("text/results.html", "return [document.title, document.body.textContent]")
  test.equal(seen[1], "Sweep of small.lua")
  test.contains(seen[2], texts[2])
end)

local SCRIPT = "it's a $(sweep).lua"
test.write(
  SCRIPT,
  [[
local sweep = require "camber.sweep"
local options = sweep.arguments { seeds = 100 }
sweep.run {
  config = "small.lua", set = { ["meter.gain"] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10 } }, seeds = options.seeds,
  measure = function(_, job)
    if job.seed == options.seeds // 2 and os.getenv "SLURM_JOB_ID" and os.remove "lose-a-task" then
      os.execute "scancel ${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; sleep 5"
    end
  end,
}]]
)

local function table_in(folder)
  return test.read(folder .. "/results.csv")
end

if os.getenv "CAMBER_SANITIZED" then return test.skip("sweeps of 1,000 runs", "not under the sanitizers") end

test.case("1,000 runs give one table with one worker, with two, and when killed at random moments", function()
  test.exits(test.camber("script", SCRIPT, "--workers", "1", "--out", "one"), 0)
  test.exits(test.camber("script", SCRIPT, "--workers", "2", "--out", "two"), 0)
  local random, kills = camber.random(1), 0
  local command = test.command("script", SCRIPT, "--workers", "2", "--out", "killed")
  while test.shell(("timeout -s KILL %.2f %s"):format(0.1 + (0.5 + 0.3 * kills) * random(), command)).status ~= 0 do
    kills = kills + 1
    test.between(kills, 1, 200)
  end
  test.between(kills, 1, 200)
  test.equal(#camber.read_csv "one/results.csv", 1000)
  test.equal({ table_in "two" == table_in "one", table_in "killed" == table_in "one" }, { true, true })
end)

local with_slurm = test.quote(test.source .. "/tests/scripts/with-slurm.sh")
local on_slurm = test.command("script", SCRIPT, "--slurm", "--out", "100% 'slurm'")
local to_cancel = test.command("script", SCRIPT, "--seeds", "500", "--out", "cancelled")
test.write("lose-a-task", "")
test.write(
  "cluster.sh",
  ([[
  set -e
  %s
  %s --slurm 2>cancelled.txt &
  until [ -e cancelled/slurm/job ]; do sleep 0.1; done
  %s --cancel
  wait $! || echo "status $?"
  while [ -n "$(squeue -h)" ]; do sleep 0.2; done
  %s --slurm 2>by-hand.txt &
  until [ -e cancelled/slurm/job ]; do sleep 0.1; done
  scancel "$(cat cancelled/slurm/job)"
  wait $! || true
]]):format(on_slurm, to_cancel, to_cancel, to_cancel)
)
local cluster = test.shell(with_slurm .. " timeout 300 bash cluster.sh")
if cluster.status == 77 then return test.skip("Slurm", "it is missing, or can have no network or cgroups here") end

test.case("Slurm gives the same table, within its array size and after losing a task", function()
  test.exits(cluster, 0)
  test.equal({ table_in "100% 'slurm'" == table_in "one", camber.kind_of "lose-a-task" }, { true })
  test.equal(#camber.list("100% 'slurm'/slurm", "^task-\\d"), 4)
end)

test.case("a Slurm job can be cancelled", function()
  test.contains(cluster.out, "is cancelled", "status 1")
  test.contains(test.read "cancelled.txt", "the sweep was cancelled")
  test.contains(test.read "by-hand.txt", "the sweep was cancelled")
  test.between(#camber.list("cancelled/runs", "json$"), 0, 4999)
end)
