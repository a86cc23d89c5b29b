return function(bench)
  if not bench.has_data "laps and fuzzy inference" then return end
  for _, controller in ipairs { "stanley", "anfis", "fuzzy", "pure_pursuit", "pid" } do
    local summary
    local seconds = bench.best(3, function()
      summary = bench.run(
        "lap",
        bench.data .. "/circuits/Spa.csv",
        "--use",
        "steer=control." .. controller,
        "--without",
        "report"
      )
      return summary.wall_seconds
    end)
    bench.row("a lap by " .. controller, summary.seconds, seconds, "s", "of the wall clock", ">= 2000")
  end

  -- The table of robot_speed_not.fis is Octave's, so it cannot set fuzzylite's resolution.
  local program = bench.compile("tests/bench/fuzzy_peer.cpp", "-lfuzzylite")
  for _, file in ipairs(camber.list(bench.data .. "/fuzzy", "^(?!robot).*fis$")) do
    local path = bench.data .. "/fuzzy/" .. file
    local printed =
      bench.shell(table.concat({ program, bench.quote(path), bench.quote((path:gsub("fis$", "csv"))) }, " "))
    local ours, theirs = printed:match "(%S+) (%S+)"
    bench.row("inference, " .. file, tonumber(ours), tonumber(theirs), "ns", "fuzzylite", "<= 0.2")
  end
end
