local drives = require "support.drives"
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
