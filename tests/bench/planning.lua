return function(bench)
  if not bench.has_data "CommonRoad planning" then return end
  local PERIOD = 200 -- ms
  local slowest_replan, least_speed, most_memory = 0, math.huge, 0
  local effort = { [true] = 0, [false] = 0 }
  for _, set in ipairs { "solvable", "hard" } do
    for _, name in ipairs(camber.list(bench.data .. "/commonroad/" .. set)) do
      local file = ("%s/commonroad/%s/%s"):format(bench.data, set, name)
      -- A run has so few replans that one interruption would be its 99th percentile.
      slowest_replan = math.max(slowest_replan, bench.best(3, function()
        local summary, memory = bench.run("commonroad", file, "--without", "report")
        least_speed = math.min(least_speed, summary.seconds / summary.wall_seconds)
        most_memory = math.max(most_memory, memory)
        return summary.nodes.plan.p99_ms
      end))

      -- A search that finds no sound plan counts with its whole budget, so the gain is a lower bound.
      for guided in pairs(set == "solvable" and effort or {}) do
        local first = camber.run("commonroad", {
          input = file,
          seconds = 0.05,
          without = { "report", "files", "solution" },
          set = { ["plan.guided"] = guided, ["plan.samples"] = 2500 },
        })
        effort[guided] = effort[guided] + math.log(first.metrics["plan.first_samples"]) / 25
      end
    end
  end
  bench.row("the worst scenario's 99th percentile of a replan", slowest_replan, PERIOD, "ms", "the period", "<= 0.15")
  bench.row("the slowest scenario", least_speed, 1, "times", "real time", ">= 1")
  bench.row("the most memory of a scenario", most_memory, 300, "MB", "allowed", "<= 1")
  bench.row(
    "samples to a first plan, geometric mean",
    math.exp(effort[true]),
    math.exp(effort[false]),
    "",
    "unguided RRT*"
  )
end
