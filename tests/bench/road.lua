local ROAD_ALONE = { "report", "lanes", "lanelets", "support", "lane_score", "truth", "road_score" }

local function run(bench, drive)
  local words = { "traffic", drive }
  for _, node in ipairs(ROAD_ALONE) do
    table.move({ "--without", node }, 1, 2, #words + 1, words)
  end
  return bench.run(table.unpack(words))
end

local function frame_ms(bench, drive)
  return bench.best(5, function()
    local nodes = run(bench, drive).nodes
    return nodes.drive.mean_ms + nodes.cloud.mean_ms + nodes.road.mean_ms
  end)
end

return function(bench)
  if not bench.has_data "road" then return end
  local folder, slowest = bench.data .. "/traffic/", { share = 0 }
  for _, name in ipairs(camber.list(folder, "^[a-z]")) do
    local seconds = run(bench, folder .. name).seconds
    local wall = bench.best(3, function()
      return run(bench, folder .. name).wall_seconds
    end)
    if wall / seconds > slowest.share then
      slowest = { share = wall / seconds, wall = wall, seconds = seconds, name = name }
    end
  end
  bench.row(
    ("the road alone, slowest drive (%s)"):format(slowest.name),
    slowest.wall,
    slowest.seconds,
    "s",
    "real time",
    "<= 0.02"
  )

  local drive = folder .. "miami"
  bench.row(
    "the road, a frame of a drive ten times as long",
    frame_ms(bench, bench.lengthen(drive, 1000)),
    frame_ms(bench, drive),
    "ms",
    "the drive",
    "<= 1.2"
  )
  bench.row(
    "the road, memory for ten rounds on the same ground",
    select(2, run(bench, bench.lengthen(drive, 0))),
    select(2, run(bench, drive)),
    "MB",
    "one round",
    "<= 1.2"
  )
end
