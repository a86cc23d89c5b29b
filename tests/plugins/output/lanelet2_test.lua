local drives = require "support.drives"
local maps = require "support.maps"
local test = require "support.test"

-- The lanelets, each with its boundaries' ways, and their nodes in driving order.
local function read_map(path)
  local text, nodes, ways, lanelets = test.read(path), {}, {}, {}
  for id, x, y in text:gmatch '<node id="(%d+)".-"local_x" v="(.-)".-"local_y" v="(.-)"' do
    nodes[id] = { x = tonumber(x), y = tonumber(y) }
  end
  for id, body in text:gmatch '<way id="(%d+)"(.-)</way>' do
    ways[id] = { subtype = body:match '"subtype" v="(%a+)"' }
    for node in body:gmatch 'ref="(%d+)"' do
      table.insert(ways[id], assert(nodes[node]))
    end
  end
  for left, right in text:gmatch 'ref="(%d+)" role="left".-ref="(%d+)" role="right"' do
    lanelets[#lanelets + 1] = { left = assert(ways[left]), right = assert(ways[right]) }
  end
  table.sort(lanelets, function(a, b)
    return a.right[1].x + 1000 * a.right[1].y < b.right[1].x + 1000 * b.right[1].y
  end)
  return lanelets
end

local function between(from, to, left)
  return {
    way = function(along)
      return from + (to > from and along or -along), left
    end,
    length = math.abs(to - from),
  }
end

test.case("a lane is cut where its neighbours begin and end, and shares boundaries and end points", function()
  drives.lanes(drives.write("road", { between(0, 150, 0), between(50, 100, 3.5), between(100, 50, 7) }))
  test.exits(test.shell "xmllint --noout road/out/lanelets.osm", 0)
  local lanelets, by_place = read_map "road/out/lanelets.osm", {}
  test.equal(#lanelets, 5)
  for _, lanelet in ipairs(lanelets) do
    local middle = lanelet.right[#lanelet.right // 2]
    local along = middle.x < 45 and "first" or middle.x < 105 and "second" or "third"
    by_place[middle.y > 5 and "oncoming" or middle.y > 0 and "beside" or along] = lanelet
  end
  assert(by_place.second.left == by_place.beside.right and by_place.beside.left == by_place.oncoming.left)
  test.equal({ by_place.second.left.subtype, by_place.beside.left.subtype }, { "dashed", "solid" })
  for _, side in ipairs { "left", "right" } do
    assert(by_place.first[side][#by_place.first[side]] == by_place.second[side][1])
    assert(by_place.second[side][#by_place.second[side]] == by_place.third[side][1])
  end
  for _, node in ipairs(by_place.second.left) do
    test.near(node.y, 1.75, 0.05)
  end
end)

test.case("no lanes make an empty map", function()
  drives.lanes(drives.write("empty", { between(0, 1, 0) }))
  test.exits(test.shell "xmllint --noout empty/out/lanelets.osm", 0)
  test.equal(#read_map "empty/out/lanelets.osm", 0)
end)

test.case("ends that meet, though not every lane in leads into every lane out, keep their links", function()
  local function lane(x, y, to_x, to_y, successors)
    local points = { { x, y, 3 }, { to_x, to_y, 3 } }
    return { points = points, successors = successors, left = -1, right = -1, oncoming = -1, confidence = 1 }
  end
  local lanes = { lane(-30, 5, 0, 0, { 2, 3 }), lane(-30, -5, 0, 0, { 3 }), lane(0, 0, 30, 5), lane(0, 0, 30, -5) }
  local source = camber.node {
    outputs = { lanes = "camber.lanes/1" },
    advance = function(self)
      return self.tick == 0 and 0 or nil
    end,
    step = function()
      return { lanes = { items = lanes } }
    end,
  }
  camber.pipeline({ map = source, out = camber.plugin("output.lanelet2", { from = { "map" } }) }):run { out = "fork" }
  test.equal(maps.links(maps.read "fork/lanelets.osm"), { "0>2", "0>3", "1>3" })
end)

test.case("latitudes and longitudes alone give the same shape", function()
  local nodes = "<node id='1' lat='49' lon='8'/><node id='2' lat='49.03' lon='8.04'/>"
  local path = test.write("far.osm", "<osm>" .. nodes .. maps.way(1, { 1, 2 }, { highway = "trunk" }) .. "</osm>")
  local metrics, export = maps.convert(path)
  local bare = test.write("bare.osm", (test.read(export):gsub('<tag k="local_.-/>', "")))
  test.near(maps.convert(bare)["map.length"], metrics["map.length"], 0.005)
  test.near(metrics["map.length"], 2 * 4437.605, 0.01) -- by PROJ's geod
end)

local function side_of(a, b, c)
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x)
end

local function bounds_cross(lanelet)
  for i = 2, #lanelet.left do
    for k = 2, #lanelet.right do
      local a, b, c, d = lanelet.left[i - 1], lanelet.left[i], lanelet.right[k - 1], lanelet.right[k]
      if side_of(a, b, c) * side_of(a, b, d) < 0 and side_of(c, d, a) * side_of(c, d, b) < 0 then return true end
    end
  end
end

test.data_case("every published map, exported and read again, has the same links", function(data)
  for _, folder in ipairs { "formats/opendrive", "formats/lanelet2", "osm", "commonroad/odd" } do
    for _, name in ipairs(camber.list(data .. "/" .. folder, "\\.(xodr|osm|pbf|xml)$")) do
      local path = ("%s/%s/%s"):format(data, folder, name)
      camber.run("map", { input = path, out = name, without = { "report" } })
      test.equal({ name, (maps.links(maps.read(name .. "/lanelets.osm"))) }, { name, (maps.links(maps.read(path))) })
      for _, lanelet in ipairs(folder == "osm" and read_map(name .. "/lanelets.osm") or {}) do
        assert(not bounds_cross(lanelet), name)
      end
    end
  end
end)
