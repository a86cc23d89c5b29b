-- Inputs beyond the limits of docs/limits.md are refused, quickly and in little memory.
local test = require "support.test"

local CAP = os.getenv "CAMBER_SANITIZED" and "timeout 60 " or "ulimit -v 800000; timeout 30 "

test.exits(test.camber("script", test.source .. "/tests/fuzz/samples.lua", "."), 0)
test.write(
  "map.lua",
  [[return pipeline {
  clock = node { advance = function(self) return self.tick == 0 and 0 or nil end },
  map = source.osm { path = input() },
}]]
)
test.write("scene.lua", "return pipeline { sim = sim.world { scene = input() } }")
test.write("kitti.lua", 'return pipeline { drive = source.kitti { path = input(), sequence = "0" } }')

local READERS = {
  ["drive/objects.csv"] = { "run", "traffic", "drive" },
  ["drive/truth.json"] = { "run", "traffic", "drive" },
  ["circuit.csv"] = { "run", "scene.lua", "circuit.csv" },
  ["case.csv"] = { "run", "scene.lua", "case.csv" },
  ["scenario.xml"] = { "run", "scene.lua", "scenario.xml" },
  ["car.ini"] = { "run", "scene.lua", "circuit.csv", "--set", "sim.vehicle=car.ini" },
  ["rules.fis"] = { "run", "lap", "circuit.csv", "--use", "steer=control.fuzzy", "--set", "steer.rules=rules.fis" },
  ["map.osm"] = { "run", "map.lua", "map.osm" },
  ["tracking/oxts/0000.txt"] = { "run", "kitti.lua", "tracking" },
  ["raw/tracklet_labels.xml"] = { "run", "kitti.lua", "raw" },
  ["plain/1.png"] = { "run", "kitti.lua", "plain" },
  ["road.model"] = { "run", "kitti-road", "plain", "--set", "direct.model=road.model" },
  ["graph.g2o"] = { "script", "pose-graph", "graph.g2o", "out.g2o" },
}
test.write("graph.g2o", "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 1 0 0\nEDGE_SE2 0 1 1 0 0 1 0 0 1 0 1\nFIX 0\n")

local function read_capped(file)
  local words = READERS[file]
  return test.shell(
    CAP .. test.command(table.unpack(words)) .. (words[1] == "run" and " --until 0.2 --threads 1" or "")
  )
end

-- Spoils a file, reads it, and puts it back.
local function read_with(file, spoil)
  local sound = test.read(file)
  spoil(sound)
  local result = read_capped(file)
  test.write(file, sound)
  return result
end

local function refuses(file, old, new, ...)
  local result = read_with(file, function(sound)
    local first, last = assert(sound:find(old, 1, true))
    test.write(file, sound:sub(1, first - 1) .. new .. sound:sub(last + 1))
  end)
  test.exits(result, 2, file, ...)
end

test.case("a file over 1 GiB, or a line of a table over 64 MiB, is refused", function()
  for file in pairs(READERS) do
    test.exits(
      read_with(file, function()
        test.shell("truncate -s 3G " .. file)
      end),
      2,
      file,
      file == "drive/objects.csv" and "64 MiB" or "1 GiB"
    )
  end
end)

test.case("nesting has an end", function()
  refuses("scenario.xml", "<lanelet ", ("<a>"):rep(200000) .. "<lanelet ", "deep")
  refuses("map.osm", "<way ", ("<a>"):rep(200000) .. "<way ", "deep")
  refuses("raw/tracklet_labels.xml", "<item>", ("<a>"):rep(200000), "deep")
  refuses("drive/truth.json", "[[[0", ("["):rep(200000), "depth")
end)

test.case("entities that multiply are refused", function()
  local entities = { '<!ENTITY e0 "' .. ("x"):rep(100) .. '">' }
  for level = 1, 9 do
    entities[level + 1] = ('<!ENTITY e%d "%s">'):format(level, ("&e%d;"):format(level - 1):rep(10))
  end
  refuses("map.osm", "<osm>", "<!DOCTYPE osm [" .. table.concat(entities) .. "]><osm>&e9;")
  refuses(
    "scenario.xml",
    "<commonRoad ",
    "<!DOCTYPE commonRoad [" .. table.concat(entities) .. "]><commonRoad a='&e9;' "
  )
end)

test.case("coordinates and sizes out of range are refused", function()
  refuses("drive/objects.csv", "10.5", "1e11", ":3")
  refuses("drive/objects.csv", "4.5", "1e9", ":2")
  refuses("drive/truth.json", "4.5", "1e300")
  refuses("circuit.csv", "60", "1e300", ":4")
  refuses("case.csv", "24", "1e300")
  refuses("scenario.xml", "<x>50</x>", "<x>1e300</x>", ":2")
  refuses("map.osm", '"49"', '"91"', ":1")
  refuses("tracking/oxts/0000.txt", "49", "91", ":1")
  refuses("graph.g2o", "1 1 0 0", "1 1e300 0 0", ":2")
end)

test.case("a count or a length that is within range, but absurd, is refused", function()
  refuses("case.csv", ",2,4,3,", ",2,4000000000,3,")
  refuses("rules.fis", "NumInputs=4", "NumInputs=2000000000")
  refuses("road.model", "forest 1 2", "forest 99999999 8")
  refuses("plain/1.png", "IHDR\0\0\0\1\0\0\0\1", "IHDR\0\1\0\0\0\1\0\0")
  refuses("circuit.csv", "60,20", "9e9,20")
  refuses("drive/truth.json", "[50, 4.5]", "[9e9, 9e9]")
end)

-- libFuzzer sees nothing of a parser in Lua.
test.case("a damaged pose graph is read or refused with its name", function()
  local g2o, random, sound = require "camber.g2o", camber.random(1), test.read "graph.g2o"
  local pieces = { "", " ", "\n", "-", "1e400", "nan", "0x1p9", "0.5", "#", "\0", "FIX", "99999999999999999999", "%s" }
  for _ = 1, 500 do
    local at = random(#sound)
    test.write("damaged.g2o", sound:sub(1, at - 1) .. pieces[random(#pieces)] .. sound:sub(at + random(0, 3)))
    local read, failure = pcall(g2o.read, "damaged.g2o")
    if not read then test.contains(failure, "damaged.g2o") end
  end
end)
