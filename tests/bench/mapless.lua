return function(bench)
  -- The same straight road, for 300 m and for 3 km.
  local function frame_time(length)
    local scene = ("%s/straight-%d.lua"):format(bench.scratch, length)
    camber.write_file(scene, ([[return { duration = 1000, roads = { { points = { { -10, 0 }, { %d + 150, 0 } } } },
      ego = { start = { 0, -1.75, 0 }, speed = 10, goal = { %d, -1.75 } } }]]):format(length, length))
    local summary = bench.run("mapless", scene, "--without", "report", "--without", "files")
    return 1000 * summary.wall_seconds / summary.ticks
  end
  bench.row("a tick of a drive of 3 km", frame_time(3000), frame_time(300), "ms", "of 300 m", "<= 1.2")

  if not bench.has_data "mapless driving" then return end
  local least_speed = math.huge
  for _, set in ipairs { "town", "traffic" } do
    local folder = bench.data .. "/mapless/" .. set
    for _, name in ipairs(camber.list(folder, "\\.xml$")) do
      local summary = bench.run("mapless", folder .. "/" .. name, "--without", "report")
      least_speed = math.min(least_speed, summary.seconds / summary.wall_seconds)
    end
  end
  bench.row("the slowest mapless problem", least_speed, 1, "times", "real time", ">= 10")
end
