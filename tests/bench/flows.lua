local function flows(bench)
  local function run(set)
    local input = bench.data .. "/flows/forum"
    return camber.run("flows", { input = input, set = set, without = { "report" }, threads = 1 })
  end
  local guided, plain = run {}, run { ["plan.guidance"] = 0 }
  local fitting = guided.nodes.map.mean_ms * guided.nodes.map.steps / 1000
  bench.row("the forum's flow map", fitting, guided.seconds, "s", "the time that it covers", "<= 0.001")
  bench.row("a plan by CLiFF-RRT*", guided.nodes.plan.mean_ms, plain.nodes.plan.mean_ms, "ms", "RRT* unguided", "<= 2")
end

local function routes(bench)
  local run = camber.run("routes", { input = bench.data .. "/routes/gates-4", without = { "report" }, threads = 1 })
  bench.row("an aerial picture's costs", run.nodes.costs.mean_ms, run.nodes.plan.mean_ms, "ms", "one plan on them", "<= 1")
  bench.row("a plan by imitation", run.nodes.plan.mean_ms, 200, "ms", "a planner's period", "<= 1")
end

return function(bench)
  if not bench.has_data "flows" then return end
  flows(bench)
  routes(bench)
end
