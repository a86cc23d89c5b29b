local PLUGINS = { "lane.graph", "lane.geometric" }
local LONG_DRIVE, COPIES, APART = "miami", 10, 1000 -- the copies lie so many metres apart

local function run(folder, plugin)
  local without = { "report", "truth", "road_score", "lane_score" }
  return camber.run("traffic", { input = folder, use = { lanes = plugin }, without = without })
end

-- The drive again and again, each time on new ground.
local function lengthen(from, to)
  for _, name in ipairs { "/objects.csv", "/ego.csv" } do
    local rows = camber.read_csv(from .. name)
    local lines, seconds = { table.concat(rows.names, ",") }, run(from, PLUGINS[1]).seconds + 0.1
    local steps = { t = seconds, x = APART, id = 100000 }
    for copy = 0, COPIES - 1 do
      for _, row in ipairs(rows) do
        local cells = {}
        for i, column in ipairs(rows.names) do
          cells[i] = steps[column] and math.type(row[i]) and row[i] + copy * steps[column] or row[i]
        end
        lines[#lines + 1] = table.concat(cells, ",")
      end
    end
    camber.write_file(to .. name, table.concat(lines, "\n"))
  end
  return to
end

return function(bench)
  if not bench.has_data "lanes" then return end
  local folder = bench.data .. "/traffic/"
  local long = lengthen(folder .. LONG_DRIVE, bench.scratch .. "/long")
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

    local function frame(drive)
      return bench.best(3, function()
        return run(drive, plugin).nodes.lanes.mean_ms
      end)
    end
    bench.row(
      plugin .. ", a frame of a drive ten times as long",
      frame(long),
      frame(folder .. LONG_DRIVE),
      "ms",
      "the drive",
      "<= 1.5"
    )
  end
end
