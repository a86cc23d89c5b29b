local maps = require "support.maps"
local test = require "support.test"
local way, relation = maps.way, maps.relation

-- Node 10 × row + column stands at x = 50 × column and y = 4 × row.
local function grid(node)
  local parts = {}
  for id = 0, 22 do
    parts[#parts + 1] = id % 10 < 3 and node(id, 50 * (id % 10), 4 * (id // 10)) or nil
  end
  return (table.concat(parts):gsub("\n", ""))
end

local function local_node(id, x, y)
  return ("<node id='%d' lat='' lon=''><tag k='local_x' v='%g'/><tag k='local_y' v='%g'/></node>"):format(id, x + 700, y)
end

local function lanelet(id, left, right, tags, rule)
  tags = tags or {}
  tags.type = "lanelet"
  return relation(id, { ("way %d left"):format(left), ("way %d right"):format(right), rule }, tags)
end

-- The nodes are on line 1, and each part has a line of its own.
local function write(node, ...)
  return test.write("map.osm", "<osm>" .. grid(node) .. "\n" .. table.concat { ... } .. "</osm>")
end

local WAYS = way(1, { 0, 1 }) .. way(2, { 10, 11 }) .. way(3, { 2, 1 }) .. way(4, { 12, 11 })

test.case("bounds may be stored either way round, by latitude and longitude or by local_x and local_y", function()
  for node, east in pairs { [maps.node] = 0, [local_node] = 700 } do
    local scene = maps.read(write(node, WAYS, lanelet(7, 2, 1), lanelet(8, 4, 3)))
    test.equal(maps.links(scene), { "0>1" })
    maps.near(maps.last(scene.map.lanes.items[2]), east + 100, 2, 1e-4)
    test.near(scene.map.lanes.items[2].points[1].width, 4, 1e-4)
  end
end)

test.case("a two-way lanelet is two lanes, and one in lanes.csv; others' lanelets are none", function()
  local path = write(maps.node, WAYS, lanelet(6, 2, 1, { one_way = "no" }), lanelet(7, 4, 3, { one_way = "no" }),
    lanelet(8, 2, 1, { subtype = "crosswalk" }), lanelet(9, 2, 1, { ["participant:bicycle"] = "yes" }))
  test.equal(maps.links(maps.read(path)), { "0>2", "3>1" })
  local metrics, export = maps.convert(path)
  test.equal({ metrics["map.lanes"], #camber.read_csv "converted/map.osm/lanes.csv" }, { 2, 4 })
  test.equal(maps.links(maps.read(export)), { "0>2", "3>1" })
end)

test.case("a line allows a change from its dashed side, whichever way it is stored", function()
  local function changes(nodes, tags)
    local ways = way(1, { 0, 1 }) .. way(2, nodes, tags) .. way(3, { 20, 21 })
    local lanes = maps.read(write(maps.node, ways, lanelet(7, 2, 1), lanelet(8, 3, 2))).map.lanes.items
    return { lanes[1].left, lanes[2].right }
  end
  test.equal(changes({ 10, 11 }, { type = "line_thin", subtype = "solid_dashed" }), { 1, -1 })
  test.equal(changes({ 11, 10 }, { type = "line_thin", subtype = "solid_dashed" }), { -1, 0 })
  test.equal(changes({ 10, 11 }, { type = "virtual" }), { -1, -1 })
  test.equal(changes({ 10, 11 }, { type = "virtual", lane_change = "yes" }), { 1, 0 })
end)

test.case("a light rules the lane that ends at its stop line, and limits and the right of way theirs", function()
  local path = write(maps.node, WAYS, way(5, { 1, 11 }, { type = "stop_line" }), way(6, { 21, 22 }),
    relation(20, { "way 5 ref_line", "way 6 refers" }, { subtype = "traffic_light" }),
    relation(21, { "relation 7 yield" }, { subtype = "right_of_way" }),
    lanelet(7, 2, 1, { speed_limit = "20 mph" }, "relation 21 regulatory_element"),
    lanelet(8, 4, 3, { speed_limit = "36" }, "relation 20 regulatory_element"))
  for _, scene in ipairs { maps.read(path), maps.read((select(2, maps.convert(path)))) } do
    local lanes = scene.map.lanes.items
    test.equal({ #scene.lights, scene.lights[1].signal.lane, lanes[1].right_of_way }, { 1, 0, "yield" })
    maps.near(scene.lights[1].signal.pose, 75, 8, 1e-4)
    test.near(lanes[1].speed_limit, 8.94, 0.01)
    test.near(lanes[2].speed_limit, 10, 1e-9)
    test.equal(scene.markings.items[1].kind, "solid")
  end
end)

test.case("a missing way or node is named by its line", function()
  test.raises(function()
    maps.read(write(maps.node, WAYS, lanelet(7, 2, 99)))
  end, "map.osm:6:", "way 99")
  test.raises(function()
    maps.read(write(maps.node, WAYS, way(5, { 0, 98 }), lanelet(7, 2, 5)))
  end, "map.osm:6:", "node 98")
end)

test.data_case("published maps have the counts and lengths that the Lanelet2 library gives", function(data)
  for name, facts in pairs {
    mapping_example = { 328, 317, 113, length = 4620.2 },
    autoware_test_map = { 40, 41, 0, length = 638.1 },
    autoware_loop = { 16, 16, 0, length = 458.3 },
  } do
    local metrics = maps.convert(("%s/formats/lanelet2/%s.osm"):format(data, name))
    test.equal({ metrics["map.lanes"], metrics["map.links"], metrics["map.lane_changes"] }, { table.unpack(facts) })
    test.near(metrics["map.length"] / facts.length, 1, 0.002)
  end
  test.equal(#maps.read(data .. "/formats/lanelet2/mapping_example.osm").map.lanes.items, 328 + 60)
end)
