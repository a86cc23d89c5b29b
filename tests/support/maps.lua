-- For tests of maps. Lanes name each other from 0, as in the messages.
local test = require "support.test"

local maps = {}

function maps.read(path, request)
  request = request or {}
  request.path = path
  return camber.call("source.map.read", request)
end

function maps.apart(a, b)
  return math.sqrt((a.x - b.x) ^ 2 + (a.y - b.y) ^ 2)
end

function maps.last(lane)
  return lane.points[#lane.points]
end

function maps.near(point, x, y, tolerance)
  test.near(point.x, x, tolerance)
  test.near(point.y, y, tolerance)
end

-- The lanes by the names that the file gives them; of a two-way lane, the first.
function maps.named(scene)
  local lanes = {}
  for i, lane in ipairs(scene.map.lanes.items) do
    local name = scene.lane_sources[i].name
    lane.index, lane.level, lanes[name] = i - 1, scene.lane_sources[i].level, lanes[name] or lane
  end
  return lanes
end

-- Every link as "from>to", and the widest gap between two linked ends.
function maps.links(scene)
  local lanes, links, widest = scene.map.lanes.items, {}, 0
  for i, lane in ipairs(lanes) do
    for _, next in ipairs(lane.successors) do
      links[#links + 1] = ("%d>%d"):format(i - 1, next)
      widest = math.max(widest, maps.apart(maps.last(lane), lanes[next + 1].points[1]))
    end
  end
  table.sort(links)
  return links, widest
end

-- Runs the config `map`, which must not warn. Returns its metrics and its export's path.
function maps.convert(path)
  local out = "converted/" .. path:match "[^/]*$"
  local result = test.exits(test.camber("run", "map", path, "--out", out, "--without", "report"), 0)
  assert(not result.err:find "warning", result.err)
  return test.summary(out).metrics, out .. "/lanelets.osm"
end

local function tagged(tags)
  local parts = {}
  for i, key in ipairs(camber.keys(tags)) do
    parts[i] = ('<tag k="%s" v="%s"/>'):format(key, tags[key])
  end
  return table.concat(parts)
end

function maps.way(id, nodes, tags, attributes)
  return ("<way id='%d' %s><nd ref='%s'/>%s</way>\n"):format(
    id,
    attributes or "",
    table.concat(nodes, "'/><nd ref='"),
    tagged(tags or {})
  )
end

-- Members are like "way 3 left".
function maps.relation(id, members, tags)
  local parts = {}
  for i, member in ipairs(members) do
    parts[i] = ("<member type='%s' ref='%s' role='%s'/>"):format(member:match "(%S+) (%S+) (%S+)")
  end
  return ("<relation id='%d'>%s%s</relation>\n"):format(id, table.concat(parts), tagged(tags))
end

-- So many metres from where the equator meets the prime meridian, by WGS 84's radii there.
function maps.node(id, east, north)
  return ("<node id='%d' lat='%.10f' lon='%.10f'/>\n"):format(
    id,
    math.deg(north / 6335439.327),
    math.deg(east / 6378137)
  )
end

return maps
