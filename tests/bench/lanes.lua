local PLUGINS = { "lane.graph", "lane.geometric" }
local ROUNDS, COPIES = 2, 10
local LONG_DRIVE, APART = "miami", 1000 -- its copies lie so many metres apart

local function run(folder, plugin)
  local without = { "report", "truth", "road_score", "lane_score" }
  return camber.run("traffic", { input = folder, use = { lanes = plugin }, without = without })
end

return function(bench)
  if not bench.has_data "lanes" then return end
  local folder = bench.data .. "/traffic/"
  local long = bench.lengthen(folder .. LONG_DRIVE, APART)
  for _, plugin in ipairs(PLUGINS) do
    local slowest = { wall = 0, seconds = 1 }
    for _, name in ipairs(camber.list(folder, "^[a-z]")) do
      local seconds
      local wall = bench.best(2, function()
        local summary = run(folder .. name, plugin)
        seconds = summary.seconds
        return summary.wall_seconds
      end)
      if wall / seconds > slowest.wall / slowest.seconds then
        slowest = { wall = wall, seconds = seconds, name = name }
      end
    end
    bench.row(
      ("traffic.lua with %s, slowest drive (%s)"):format(plugin, slowest.name),
      slowest.wall,
      slowest.seconds,
      "s",
      "real time",
      "<= 0.1"
    )

    -- In turns, and for equally long, so that other load weighs on both alike.
    local long_frame, short_frame = 0, 0
    for _ = 1, ROUNDS do
      long_frame = long_frame + run(long, plugin).nodes.lanes.mean_ms / ROUNDS
      for _ = 1, COPIES do
        short_frame = short_frame + run(folder .. LONG_DRIVE, plugin).nodes.lanes.mean_ms / (ROUNDS * COPIES)
      end
    end
    bench.row(plugin .. ", a frame of a drive ten times as long", long_frame, short_frame, "ms", "the drive", "<= 1.5")
  end
end
