local NODES, MESSAGES = 50, 200000

return function(bench)
  local function ours(count)
    local nodes = { n0 = camber.plugin(bench.build .. "/tests/fixtures/test.counter.so", { ticks = MESSAGES }) }
    for i = 1, count do
      nodes["n" .. i] = camber.plugin(bench.build .. "/tests/fixtures/test.gain.so", { from = { "n" .. i - 1 } })
    end
    return bench.best(5, function()
      return camber.pipeline(nodes):run().wall_seconds
    end)
  end
  local function theirs(count)
    local command = ("gst-launch-1.0 -q fakesrc num-buffers=%d ! %sfakesink"):format(
      MESSAGES,
      ("identity ! "):rep(count)
    )
    return bench.best(3, function()
      return select(2, bench.shell(command))
    end)
  end
  local function each(measure)
    return (measure(NODES) - measure(0)) / NODES / MESSAGES * 1e9
  end
  bench.row("passing a message", each(ours), each(theirs), "ns", "GStreamer's identity", "<= 0.25")
end
