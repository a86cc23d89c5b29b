local maps = require "support.maps"
local test = require "support.test"

local function lane(id, more, kind)
  local width = (more or ""):find "<[wb][io][dr]" and "" or "<width sOffset='0' a='4' b='0' c='0' d='0'/>"
  return ("<lane id='%d' type='%s'>%s%s</lane>"):format(id, kind or "driving", width, more or "")
end

local function section(s, left, right)
  return ("<laneSection s='%g'><left>%s</left><center><lane id='0'/></center><right>%s</right></laneSection>"):format(
    s,
    left,
    right
  )
end

local function road(id, given)
  local length = given.length or 100
  return (
    "<road id='%s' length='%.12g' %s><planView><geometry s='0' x='%g' y='0' hdg='%.12g' length='%.12g'>%s</geometry></planView>"
    .. "<lanes>%s</lanes>%s</road>"
  ):format(
    id,
    length,
    given.attributes or "",
    given.x or 0,
    given.heading or 0,
    length,
    given.curve or "<line/>",
    given.lanes or section(0, lane(1), lane(-1)),
    given.more or ""
  )
end

-- Line 1 is the root, and each part has a line of its own.
local function write(...)
  return test.write("map.xodr", table.concat({ "<OpenDRIVE>", ... }, "\n") .. "\n</OpenDRIVE>\n")
end

local function lanes_of(...)
  return maps.named(maps.read(write(...)))
end

-- A lane whose centre is the reference line.
local CENTRED = "<laneOffset s='0' a='2' b='0' c='0' d='0'/>" .. section(0, "", lane(-1))

local function end_of(curve, length)
  return maps.last(lanes_of(road(1, { curve = curve, length = length, lanes = CENTRED }))["1/0/-1"])
end

test.case("each kind of curve ends where its closed form does", function()
  maps.near(end_of("<arc curvature='-0.02'/>", 25 * math.pi), 50, -50, 1e-5)
  -- Fresnel's integrals at 1.
  maps.near(
    end_of(("<spiral curvStart='0' curvEnd='%.12f'/>"):format(math.pi / 100), 100),
    77.98934004,
    43.82591474,
    1e-5
  )
  -- The parabola v = u² / 100 has this length up to u = 50.
  local length = 25 * (math.sqrt(2) + math.log(1 + math.sqrt(2)))
  maps.near(end_of("<poly3 a='0' b='0' c='0.01' d='0'/>", length), 50, 25, 2e-3)
  local cubic = "<paramPoly3 aU='0' bU='%.12g' cU='0' dU='0' aV='0' bV='0' cV='%.12g' dV='0' pRange='%s'/>"
  maps.near(end_of(cubic:format(50, 25, "normalized"), length), 50, 25, 1e-5)
  maps.near(end_of(cubic:format(50 / length, 25 / length ^ 2, "arcLength"), length), 50, 25, 1e-5)
end)

test.case("widths, borders and banking place the lanes, and left-hand traffic turns them round", function()
  local lanes = section(
    0,
    lane(1, "", "sidewalk") .. lane(2, "<width sOffset='0' a='2' b='0.02' c='0' d='0'/>"),
    lane(-1, "<border sOffset='0' a='-3' b='0' c='0' d='0'/>")
      .. lane(-2, "<border sOffset='0' a='-7' b='0' c='0' d='0'/>")
  )
  local found = lanes_of(road(1, { lanes = lanes }))
  test.equal(camber.keys(found), { "1/0/-1", "1/0/-2", "1/0/2" })
  maps.near(found["1/0/2"].points[1], 100, 6, 1e-5)
  maps.near(found["1/0/-2"].points[1], 0, -5, 1e-9)
  maps.near(lanes_of(road(1, { lanes = lanes, attributes = "rule='LHT'" }))["1/0/2"].points[1], 0, 5, 1e-9)
  local banked = ("<lateralProfile><superelevation s='0' a='%.12f' b='0' c='0' d='0'/></lateralProfile>"):format(
    math.pi / 3
  )
  maps.near(lanes_of(road(1, { more = banked }))["1/0/-1"].points[1], 0, -1, 1e-9)
end)

test.case("road marks decide the changes of lane, and are drawn", function()
  local function with(mark)
    local scene = maps.read(write(road(1, { lanes = section(0, lane(1), lane(-1, mark) .. lane(-2)) })))
    local lanes = maps.named(scene)
    test.equal(lanes["1/0/-1"].oncoming, lanes["1/0/1"].index)
    return { lanes["1/0/-1"].right >= 0, lanes["1/0/-2"].left >= 0, scene.markings.items[1].kind }
  end
  test.equal(with "<roadMark sOffset='0' type='broken'/>", { true, true, "dashed" })
  test.equal(with "<roadMark sOffset='0' type='solid'/>", { false, false, "solid" })
  test.equal(with "<roadMark sOffset='0' type='broken solid'/>", { true, false, "solid" })
  test.equal(with "<roadMark sOffset='0' type='broken' laneChange='increase'/>", { false, true, "dashed" })
end)

local INTO_JUNCTION = "<link><successor elementType='junction' elementId='9'/></link>"

test.case("roads that meet head to head, and a direct junction, link both directions", function()
  local onward = section(0, lane(1, "<link><successor id='-1'/></link>"), lane(-1, "<link><successor id='1'/></link>"))
  local facing = road(2, { x = 200, heading = math.pi })
  local link = "<link><successor elementType='road' elementId='2' contactPoint='end'/></link>"
  test.equal(maps.links(maps.read(write(road(1, { lanes = onward, more = link }), facing))), { "0>3", "2>1" })
  local direct = "<junction id='9' type='direct'><connection incomingRoad='1' linkedRoad='2' contactPoint='end'>"
    .. "<laneLink from='-1' to='1'/><laneLink from='1' to='-1'/></connection></junction>"
  test.equal(maps.links(maps.read(write(road(1, { more = INTO_JUNCTION }), facing, direct))), { "0>3", "2>1" })
end)

test.case("limits, signs and lights rule the lanes that they face", function()
  local rules = "<type s='0' type='town'><speed max='25' unit='mph'/></type><signals>"
    .. "<signal id='5' s='98' t='-5' orientation='+' dynamic='yes' type='1000001'/>"
    .. "<signal id='6' s='98' t='-5' orientation='+' dynamic='yes' type='1000002'/>"
    .. "<signal id='7' s='2' t='5' orientation='-' type='206'/>"
    .. "<signal id='8' s='90' t='5' orientation='-' type='274' value='36' unit='km/h'/></signals>"
  local own_limit = lane(-2, "<speed sOffset='0' max='7'/>")
  local scene = maps.read(write(road(1, { lanes = section(0, lane(1), lane(-1) .. own_limit), more = rules })))
  local lanes = maps.named(scene)
  test.near(lanes["1/0/-1"].speed_limit, 11.176, 1e-9)
  test.near(lanes["1/0/1"].speed_limit, 10, 1e-9)
  test.equal(
    { lanes["1/0/-2"].speed_limit, lanes["1/0/1"].right_of_way, lanes["1/0/-1"].right_of_way },
    { 7, "stop", "unsigned" }
  )
  test.equal({ #scene.lights, scene.lights[2].signal.lane, scene.lights[2].signal.id }, { 2, lanes["1/0/-1"].index, 5 })
end)

test.case("the geo-reference lays the map into another world as PROJ does", function()
  local function end_at(definition, x, y, latitude, longitude)
    local header = ("<header><geoReference><![CDATA[%s]]></geoReference><offset x='%d' y='%d'/></header>"):format(
      definition,
      x,
      y
    )
    local origin = { latitude = math.rad(latitude), longitude = math.rad(longitude) }
    local scene = maps.read(
      write(header, road(1, { lanes = CENTRED })),
      { projection = { earth = "ellipsoid", origin = origin, scale = 1 } }
    )
    maps.near(maps.last(scene.map.lanes.items[1]), 0, 0, 0.005)
  end
  end_at("+proj=utm +zone=32 +datum=WGS84", 457000, 5428000, 49.003404633, 8.413432500)
  end_at("+proj=tmerc +lat_0=-37 +lon_0=145 +k=0.9999 +x_0=1000", 20000, -30000, -37.270149688, 145.215364239)
end)

test.case("bad input is named by its line, and what is unknown gets one warning", function()
  local function run(file)
    return test.camber("run", "map", file, "--without", "report")
  end
  local lost = "<link><successor elementType='road' elementId='77'/></link>"
  test.exits(run(write(road(1, {}), road(2, { more = lost }))), 2, "map.xodr:3:", "road '77'")
  test.exits(run(write(road(1, { more = INTO_JUNCTION }))), 2, "map.xodr:2:", "junction '9'")
  test.exits(run(write("", road(1, { length = 0 }))), 2, "map.xodr:3: a geometry's length")
  test.exits(run(write(road(1, { curve = "<nurbs/>" }))), 2, "map.xodr:2: <nurbs> is an unknown curve")
  test.exits(run(write(road(1, { curve = "<spiral curvStart='0' curvEnd='1e9'/>" }))), 2, "map.xodr:2:", "limit")
  test.exits(run(test.write("cut.xodr", test.read(write(road(1, {}))):sub(1, 99))), 2, "cut.xodr:2:", "cut short")
  local result =
    test.exits(run(write(road(1, { more = "<moat/><moat/>" }), "<ufo/>")), 0, "'moat' (line 2), 'ufo' (line 3)")
  test.equal(select(2, result.err:gsub("warning", "")), 1)
end)

test.case("a geometry of no length that leaves no gap, and a link to road -1, are passed over", function()
  local empty = "<line/></geometry><geometry s='100' x='100' y='0' hdg='0' length='0'><line/>"
  local nowhere = "<link><successor elementType='road' elementId='-1'/></link>"
  local file = write(road(1, { curve = empty, more = nowhere }))
  test.exits(test.camber("run", "map", file, "--without", "report"), 0, "map.xodr:2: this geometry has no length")
end)

local function distance_to(lane_of_map, point)
  local least = math.huge
  for i = 2, #lane_of_map.points do
    local a, b = lane_of_map.points[i - 1], lane_of_map.points[i]
    local share = ((point.x - a.x) * (b.x - a.x) + (point.y - a.y) * (b.y - a.y)) / maps.apart(a, b) ^ 2
    share = math.max(0, math.min(share, 1))
    least = math.min(least, maps.apart(point, { x = a.x + share * (b.x - a.x), y = a.y + share * (b.y - a.y) }))
  end
  return least
end

test.data_case("published maps agree with libOpenDRIVE, and their links join ends that meet", function(data)
  for name, facts in pairs {
    Town01 = { 202, 6404.0 },
    fabriksgatan_traffic_lights = { 20, 1216.7 },
    soderleden = { 11, 3693.5 },
    ["e6mini-lht"] = { 6, 8786.6 },
    curves = { 2, 2308.8 },
    two_plus_one = { 17, 1600.1 },
    highway_exit = { 24, 3169.5 },
  } do
    local path = ("%s/formats/opendrive/%s"):format(data, name)
    local scene, metrics = maps.read(path .. ".xodr"), maps.convert(path .. ".xodr")
    local lanes = maps.named(scene)
    test.equal(metrics["map.lanes"], facts[1])
    test.near(metrics["map.length"], facts[2], 0.2)
    test.between(select(2, maps.links(scene)), 0, 0.02)
    for _, row in ipairs(camber.read_csv(path .. ".lanes.csv")) do
      test.between(distance_to(lanes[("%d/%d/%d"):format(row[1], row[2], row[3])], { x = row[5], y = row[6] }), 0, 0.01)
    end
  end
end)
