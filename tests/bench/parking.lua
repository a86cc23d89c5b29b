return function(bench)
  local summary = bench.run("parking", "--use", "park=parking.sensor_based", "--without", "report")
  bench.row("a sensor-based control step, p99", summary.nodes.park.p99_ms, 50, "ms", "its period", "<= 0.01")
  if not bench.has_data "TPCAP plans" then return end

  -- The node's whole time, of which following the plan is a small part.
  local function plan_all(heuristic, run)
    local times, most_memory = {}, 0
    for number = 1, 20 do
      local case = ("%s/parking/Case%d.csv"):format(bench.data, number)
      times[number] = bench.best(3, function()
        local result, memory = (run or bench.run)("parking", case, "--without", "report", "--set", "park.heuristic=" .. heuristic)
        most_memory = math.max(most_memory, memory)
        return result.nodes.park.mean_ms * result.nodes.park.steps
      end)
    end
    table.sort(times)
    return (times[10] + times[11]) / 2, times[20], most_memory
  end
  local median, worst, memory = plan_all "obstacles"
  local plain_median, plain_worst = plan_all "euclidean"
  bench.row("the median TPCAP plan", median, 50, "ms", "allowed", "<= 1")
  bench.row("the worst TPCAP plan", worst, 2000, "ms", "allowed", "<= 1")
  local released = bench.first_release()
  if released then
    bench.row("the worst TPCAP plan", worst, select(2, plan_all("obstacles", released)), "ms", "the first release", "<= 0.3333")
  end
  bench.row("the most memory of a TPCAP run", memory, 200, "MB", "allowed", "<= 1")
  bench.row("the median TPCAP plan", median, plain_median, "ms", "Euclidean heuristic")
  bench.row("the worst TPCAP plan", worst, plain_worst, "ms", "Euclidean heuristic")
end
