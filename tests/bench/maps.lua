-- Reading and exporting a map cost in proportion to its size.
return function(bench)
  if not bench.has_data "reading a map" then return end
  local town = bench.data .. "/formats/opendrive/Town01.xodr"
  local head, body = camber.read_text(town):match "^(.-)(<road .*)</OpenDRIVE>"

  -- Each copy lies a kilometre further east, with ids of its own.
  local copies = {}
  for copy = 1, 10 do
    copies[copy] = body:gsub('(<geometry [^>]-x=")([^"]*)', function(before, x)
      return before .. x + 1000 * copy
    end)
    for _, id in ipairs { "<road [^>]- id", "<junction [^>]-id", "elementId", "incomingRoad", "connectingRoad" } do
      copies[copy] = copies[copy]:gsub(('(%s=")'):format(id), "%1" .. copy .. "_")
    end
  end
  local larger = bench.scratch .. "/ten.xodr"
  camber.write_file(larger, head .. table.concat(copies) .. "</OpenDRIVE>")

  -- Milliseconds of reading, and of the whole run.
  local function convert(path)
    local reading, whole = math.huge, math.huge
    for _ = 1, 5 do
      local summary = bench.run("map", path, "--without", "report", "--log-level", "error")
      reading, whole = math.min(reading, summary.nodes.map.mean_ms), math.min(whole, 1000 * summary.wall_seconds)
    end
    return reading, whole
  end
  local times = {}
  for i, path in ipairs { town, larger } do
    local reading, whole = convert(path)
    os.rename(bench.scratch .. "/out/lanelets.osm", bench.scratch .. "/lanelets.osm")
    times[i] = { reading, whole, (convert(bench.scratch .. "/lanelets.osm")) }
  end
  for i, name in ipairs { "reading ten times Town01", "reading and exporting it", "reading it as Lanelet2" } do
    bench.row(name, times[2][i], times[1][i], "ms", "Town01", "<= 15")
  end
end
