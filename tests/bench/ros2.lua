local STEPS, WARM_UP, LIMIT = 2000, 100, 1e-3 -- s

-- Fast DDS sends odometry every 2 ms, and takes the time until it has the answer: two hops, and its own work.
return function(bench)
  package.path = bench.source .. "/tests/?.lua;" .. package.path
  local dds = require "support.dds"
  if dds.obstacle() then return io.stderr:write("  skipped: ", dds.obstacle(), "\n") end
  local peer, lines = bench.compile(dds.PEER, dds.LIBRARIES), bench.scratch .. "/lines"
  camber.write_file(lines, ("%ssubscribe /drive %s\nmeet\nrace /odom /drive %d"):format(dds.VEHICLE, dds.ACKERMANN, STEPS))
  camber.write_file(lines .. ".echo", ("subscribe /odom %s\nsubscribe /route %s\npublish /drive %s\necho /odom /drive %d")
    :format(dds.ODOMETRY, dds.PATH, dds.ACKERMANN, STEPS))

  local function slowest_but_a_hundredth(answerer)
    local times = {}
    for time in bench.shell(dds.enclosed(("%s >/dev/null & %s <%s"):format(answerer, peer, lines))):gmatch "%S+" do
      times[#times + 1] = tonumber(time)
    end
    times = { table.unpack(times, WARM_UP + 1) }
    table.sort(times)
    return times[math.ceil(0.99 * #times)]
  end
  local function best(answerer)
    return 1e3 * bench.best(3, function() return slowest_but_a_hundredth(answerer) end)
  end
  local ours = best(("%s run ros2-controller --out %s/out"):format(bench.quote(camber.paths.program), bench.scratch))
  local name = "a command after its odometry over DDS, p99"
  bench.row(name, ours, 1e3 * LIMIT, "ms", "the limit", "<= 1")
  bench.row(name, ours, best(("%s <%s.echo"):format(peer, lines)), "ms", "an echo by Fast DDS")
end
