local STEPS, WARM_UP, LIMIT = 2000, 100, 1 -- ms

-- Fast DDS sends odometry every 2 ms, and takes the time until it has the answer: two hops, and its own work.
return function(bench)
  package.path = bench.source .. "/tests/?.lua;" .. package.path
  local dds = require "support.dds"
  if dds.obstacle() then return io.stderr:write("  skipped: ", dds.obstacle(), "\n") end
  local peer, lines = bench.compile(dds.PEER, dds.LIBRARIES), bench.scratch .. "/lines"
  camber.write_file(lines, ("%ssubscribe /drive %s\nmeet\nrace /odom /drive %d"):format(dds.VEHICLE, dds.ACKERMANN, STEPS))
  camber.write_file(lines .. ".echo", ("subscribe /odom %s\nsubscribe /route %s\npublish /drive %s\necho /odom /drive %d")
    :format(dds.ODOMETRY, dds.PATH, dds.ACKERMANN, STEPS))

  -- The median and the 99th percentile in ms, of the run that other load disturbed the least.
  local function delays(answerer)
    local median, slow = math.huge, math.huge
    for _ = 1, 3 do
      local times = {}
      for time in bench.shell(dds.enclosed(("%s >/dev/null & %s <%s"):format(answerer, peer, lines))):gmatch "%S+" do
        times[#times + 1] = 1e3 * tonumber(time)
      end
      times = { table.unpack(times, WARM_UP + 1) }
      table.sort(times)
      if times[#times * 99 // 100] < slow then median, slow = times[#times // 2], times[#times * 99 // 100] end
    end
    return median, slow
  end
  local median, slow = delays(("%s run ros2-controller --out %s/out"):format(bench.quote(camber.paths.program), bench.scratch))
  local echo_median, echo_slow = delays(("%s <%s.echo"):format(peer, lines))
  bench.row("a command after its odometry over DDS, 99th percentile", slow, LIMIT, "ms", "the limit", "<= 1")
  bench.row("  the same", slow, echo_slow, "ms", "an echo by Fast DDS")
  bench.row("  the median", median, echo_median, "ms", "an echo by Fast DDS")
end
