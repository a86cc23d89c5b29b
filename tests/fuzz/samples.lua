-- camber script samples.lua FOLDER: a small, sound file of each format that Camber parses, for fuzzing to start from.
package.path = arg[0]:match "^(.*)/" .. "/../?.lua;" .. package.path
local street = require "support.street"
local track_formats = require "support.track_formats"

local folder = assert(arg[1], "usage: camber script samples.lua FOLDER")
local function write(name, content)
  camber.write_file(folder .. "/" .. name, content)
end
local function shipped(name)
  return camber.read_text(camber.paths.configs .. "/" .. name)
end

write(
  "drive/objects.csv",
  "t,id,class,x,y,yaw,speed,length,width\n0,1,car,10,0,0,5,4.5,1.8\n0.1,1,car,10.5,0,0,5,4.5,1.8\n"
)
write("drive/ego.csv", "t,x,y,yaw,speed\n0,0,0,0,5\n0.1,0.5,0,0,5\n")
for _, name in ipairs { "highd", "ind", "interaction", "ngsim_text", "sumo" } do
  track_formats[name](folder .. "/" .. name, track_formats.read(folder .. "/drive/objects.csv"))
end
write("obsmat.txt", "1 1 1.4 0 -5.7 0 0 0\n11 1 1.3 0 -6.4 0 0 0\n")
write("annotations.txt", '0 674 493 718 577 0 0 0 0 "Biker"\n0 674 489 718 573 1 0 0 1 "Biker"\n')
write("platoon.csv", "ACC,1\nTime,Speed1,E1,N1,Speed2,E2,N2\n0,8,0,1,8,-20,1\n0.1,8,0.8,1,,,\n")
write("drive/truth.json", '{"road": [[[0, -4], [50, -4], [50, 4.5]]], "lanes": [[[0, 0], [50, 0]]]}')
write("circuit.csv", "x,y,right,left\n0,0,3,3\n40,0,3,3\n60,20,3,3\n40,40,3,3\n0,40,3,3\n-20,20,3,3\n")
write("case.csv", "0,0,0,10,5,1.57,2,4,3,20,0,24,0,24,2,20,2,-9,0,-8,0,-8,1.5\n")
write("car.ini", shipped "vehicles/twizy.ini")
for _, name in ipairs { "mobile.onnx", "unet.onnx", "sundry.onnx" } do
  local file <close> = assert(io.open(arg[0]:match "^(.*)/" .. "/../fixtures/networks/" .. name, "rb"))
  write(name, file:read "a")
end
write("site/tasks.csv", "task,class,x,y,goal_x,goal_y\n1,bicycle,0,0,10,5.5\n2,pedestrian,3,1,0,0\n")
write("site/truth.csv", camber.read_text(folder .. "/drive/objects.csv"))
write("site/aerial.yaml", "image: aerial.png\nresolution: 0.1\norigin: [0, 0, 0]\n")
write("site/aerial.png", street.png { "abcdef", "ghijkl" })
write("rules.fis", shipped "models/anfis.fis")
write(
  "road.model",
  "camber-road-model 1\nlayers 1\nvalue 0 1\n" .. ("forest 1 2\n1:9 4:80 5:255 0.1 -0.2 0.3 0\n"):rep(3) .. "end\n"
)
write(
  "map.osm",
  [[<osm><node id="1" lat="49" lon="8"/><node id="2" lat="49.001" lon="8"/><node id="-3" lat="49.001" lon="8.001"/>
<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="lanes" v="3"/><tag k="width" v="9.5"/></way>
<way id="2"><nd ref="2"/><nd ref="-3"/><tag k="highway" v="service"/><tag k="oneway" v="yes"/></way></osm>]]
)

write(
  "junction.osm",
  camber.read_text(folder .. "/map.osm"):gsub("</osm>", "") .. [[<node id="4" lat="49.0011" lon="7.999"/>
<way id="3"><nd ref="4"/><nd ref="2"/><tag k="highway" v="trunk"/><tag k="maxspeed" v="DE:rural"/>
<tag k="bus:lanes:forward" v="|designated"/><tag k="lanes:forward" v="2"/></way>
<relation id="1"><member type="way" ref="1" role="from"/><member type="node" ref="2" role="via"/>
<member type="way" ref="3" role="to"/><tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation></osm>]]
)
local LANES = [[<lanes><laneOffset s="0" a="0.1"/><laneSection s="0"><left><lane id="1" type="bidirectional">
<border sOffset="0" a="3"/></lane></left><center><lane id="0"><roadMark sOffset="0" type="broken"/></lane></center>
<right><lane id="-1" type="driving"><link><predecessor id="-1"/></link><width sOffset="0" a="3" b="0"/></lane></right>
</laneSection><laneSection s="5" singleSide="true"><left/></laneSection></lanes>]]
write(
  "map.xodr",
  ([[<OpenDRIVE><header><geoReference>+proj=utm +zone=32</geoReference><offset x="5e5" y="5e6"/></header>
<road id="1" length="20" junction="-1"><link><successor elementType="junction" elementId="9"/></link><planView>
<geometry s="0" x="0" y="0" hdg="0" length="10"><spiral curvStart="0" curvEnd="0"/></geometry>
<geometry s="10" x="10" y="0" hdg="0" length="10"><poly3 a="0" b="0" c="0" d="0"/></geometry></planView>@
<signals><signal id="3" s="19" t="-4" orientation="+" type="1000001"><validity fromLane="-1" toLane="-1"/></signal>
</signals></road>
<road id="2" length="9" junction="9"><link><predecessor elementType="road" elementId="1" contactPoint="end"/></link>
<type s="0"><speed max="30" unit="km/h"/></type><planView><geometry s="0" x="20" y="0" hdg="0" length="9">
<paramPoly3 aU="0" bU="9" cU="0" dU="0" aV="0" bV="0" cV="1" dV="0"/></geometry></planView>@</road>
<junction id="9"><connection incomingRoad="1" connectingRoad="2" contactPoint="start"><laneLink from="-1" to="-1"/>
</connection><priority high="2"/></junction></OpenDRIVE>]]):gsub("@", LANES) .. ""
)
camber.run("map", { input = folder .. "/map.xodr", out = folder .. "/exported", without = { "report" } })
write("lanelets.osm", camber.read_text(folder .. "/exported/lanelets.osm"))

local function point(x, y)
  return ("<point><x>%g</x><y>%g</y></point>"):format(x, y)
end
local function lanelet(id, from, more)
  return ("<lanelet id='%d'><leftBound>%s</leftBound><rightBound>%s</rightBound>%s</lanelet>\n"):format(
    id,
    point(from, 2) .. point(from + 50, 2),
    point(from, -2) .. point(from + 50, -2),
    more
  )
end
local function state(tag, x, time)
  return (
    "<%s><position>%s</position><orientation><exact>0</exact></orientation><time><exact>%d</exact></time>"
    .. "<velocity><exact>5</exact></velocity></%s>\n"
  ):format(tag, point(x, 0), time, tag)
end
local BOX = "<shape><rectangle><length>4</length><width>2</width></rectangle></shape>"
write(
  "scenario.xml",
  table.concat {
    "<commonRoad commonRoadVersion='2020a' benchmarkID='ZAM_Sample-1_1_T-1' timeStepSize='0.1'>\n",
    lanelet(1, 0, "<successor ref='2'/><trafficLightRef ref='7'/>"),
    lanelet(2, 50, "<predecessor ref='1'/>"),
    "<trafficLight id='7'><cycle><cycleElement><duration>30</duration><color>red</color></cycleElement></cycle></trafficLight>\n",
    "<staticObstacle id='3'><type>parkedVehicle</type><shape><circle><radius>1</radius></circle></shape>",
    state("initialState", 95, 0),
    "</staticObstacle>\n<dynamicObstacle id='4'><type>car</type>",
    BOX,
    state("initialState", 30, 0),
    "<trajectory>",
    state("state", 30.5, 1),
    state("state", 31, 2),
    "</trajectory></dynamicObstacle>\n",
    "<planningProblem id='5'>",
    state("initialState", 5, 0),
    "<goalState><position><lanelet ref='2'/></position>",
    "<time><intervalStart>10</intervalStart><intervalEnd>90</intervalEnd></time></goalState></planningProblem></commonRoad>\n",
  }
)

local CAMERAS =
  "P2: 700 0 600 42 0 700 180 0 0 0 1 0\nP3: 700 0 600 -308 0 700 180 0 0 0 1 0\nR0_rect: 1 0 0 0 1 0 0 0 1\n"
local OXTS, PICTURE = "49 8 100 0 0 1.5 0 0 10" .. (" 0"):rep(21) .. "\n", street.png { "rgb" }
write(
  "tracking/calib/0000.txt",
  CAMERAS .. "Tr_velo_cam 0 -1 0 0 0 0 -1 0 1 0 0 0\nTr_imu_velo 1 0 0 -1 0 1 0 0 0 0 1 0\n"
)
write("tracking/oxts/0000.txt", OXTS:rep(2))
write(
  "tracking/label_02/0000.txt",
  "0 7 Van 0 0 0 0 0 0 0 2 1.8 4.5 -3 1.6 20 -1.5\n1 7 Van 0 0 0 0 0 0 0 2 1.8 4.5 -3 1.6 21 -1.5\n"
)
write("raw/calib_cam_to_cam.txt", (CAMERAS:gsub("P(%d)", "P_rect_0%1"):gsub("R0_rect", "R_rect_00")))
write("raw/calib_velo_to_cam.txt", "R: 0 -1 0 0 0 -1 1 0 0\nT: 0 0 0\n")
write("raw/calib_imu_to_velo.txt", "R: 1 0 0 0 1 0 0 0 1\nT: -1 0 0\n")
write("raw/image_02/timestamps.txt", "2011-09-26 13:04:32.345\n2011-09-26 13:04:32.449\n")
write(
  "raw/tracklet_labels.xml",
  "<boost_serialization><tracklets><item><objectType>Car</objectType><w>2</w><l>4</l><first_frame>0</first_frame><poses>"
    .. ("<item><tx>9</tx><ty>0</ty><tz>0</tz><rz>0</rz></item>"):rep(2)
    .. "</poses></item></tracklets></boost_serialization>"
)
for frame = 0, 1 do
  write(("raw/image_02/data/%d.png"):format(frame), PICTURE)
  write(("raw/oxts/data/%d.txt"):format(frame), OXTS)
end
write("tracking/det/0000.txt", "0 -1 Car -1 -1 -10 -1 -1 -1 -1 1.5 1.8 4 -3 1.6 20 -1.5 7.5\n")
write("raw/velodyne_points/data/0.bin", ("<ffff"):pack(9, 1, -1, 0.5):rep(3))
write("raw/velodyne_points/timestamps_start.txt", "2011-09-26 13:04:32.28\n2011-09-26 13:04:32.38\n")
local PCD = "FIELDS x y z t\nSIZE 4 4 4 4\nTYPE F F F U\nCOUNT 1 1 1 1\nWIDTH 2\nHEIGHT 1\nPOINTS 2\nDATA "
write("text.pcd", PCD .. "ascii\n1 2 3 0\n4 5 nan 9\n")
write("packed.pcd", PCD .. "binary_compressed\n" .. ("<I4I4BfBBB"):pack(8, 32, 3, 1.5, 224, 19, 3))
write(
  "points.ply",
  "ply\nformat binary_big_endian 1.0\nelement vertex 1\nproperty float x\nproperty double y\nproperty short z\n"
    .. "element face 0\nproperty list uchar int vertex_index\nend_header\n"
    .. (">fdh"):pack(1, 2, 3)
)
local MESH = "ply\nformat %s 1.0\nelement vertex 3\nproperty uchar x\nproperty uchar y\nproperty uchar z\n"
  .. "element face 1\nproperty list uchar uchar vertex_indices\nproperty uchar red\nend_header\n"
write("views/model.ply", MESH:format "ascii" .. "0 0 0\n1 0 0\n0 1 0\n3 0 1 2 9\n")
write("views/packed.ply", MESH:format "binary_little_endian" .. "\0\0\0\1\0\0\0\1\0\3\0\1\2\9")
write("views/1.png", PICTURE)
write("views/views.csv", "t,image,p11,p12,p13,p14,p21,p22,p23,p24,p31,p32,p33,p34\n0,1.png,7,6,0,1,0,2,-7,3,0,1,0,-6\n")
write("plain/1.png", PICTURE)
write("plain/camera.ini", "[camera]\nfocal = 700\ncentre_x = 600\ncentre_y = 180\nheight = 1.6\npitch = 0.01\n")

local recording = folder .. "/chunked.mcap"
camber
  .pipeline({
    drive = camber.plugin("source.tracks", { path = folder .. "/drive" }),
    cloud = camber.plugin("behavior.cloud", { from = { "drive" }, resolution = 5, reach = 0 }),
    road = camber.plugin("fusion.road", { from = { "cloud" }, resolution = 5 }),
    record = camber.plugin("output.mcap", { from = { "drive", "road" }, path = recording }),
  })
  :run()

-- Compression and checksums stop a mutation at the door, so the same records are also given bare.
local MAGIC, CHUNK, METADATA, DATA_END = "\x89MCAP0\r\n", 6, 12, 15
local function unchunked(bytes, left_out)
  local parts, at = { MAGIC }, #MAGIC + 1
  while bytes:byte(at) ~= DATA_END do
    local kind, body, after = string.unpack("<Bs8", bytes, at)
    if kind == CHUNK then
      write("chunk.zst", (select(2, string.unpack("<s4s8", body, 29))))
      local pipe <close> = assert(io.popen(("zstd -dc '%s/chunk.zst'"):format(folder)))
      parts[#parts + 1] = pipe:read "a"
    elseif kind ~= left_out then
      parts[#parts + 1] = bytes:sub(at, after - 1)
    end
    at = after
  end
  return table.concat(parts)
end
local file <close> = assert(io.open(recording, "rb"))
local bytes = file:read "a"
write("plain.mcap", unchunked(bytes))
write("bag.mcap", unchunked(bytes, METADATA))

write("leader.csv", "t,speed\n0,10\n0.1,10.2\n0.2,10.1\n")

dofile(arg[0]:match "^(.*)/" .. "/bag_samples.lua")(folder)
dofile(arg[0]:match "^(.*)/" .. "/place_samples.lua")(folder)
dofile(arg[0]:match "^(.*)/" .. "/people_samples.lua")(folder)
