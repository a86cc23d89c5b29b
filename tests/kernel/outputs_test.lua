local test = require "support.test"

local OBJECTS = "t,id,class,x,y,yaw,speed,length,width\n0,1,car,0,0,0,10,4,2\n1,1,car,10,0,0,10,4,2\n"
local EGO = "t,x,y,yaw,speed,note\n0,0,5,0,10,a\n1,10,5,0,10,b\n"

test.write(
  "copy.lua",
  [[return pipeline {
  drive = source.tracks { path = input() },
  cloud = behavior.cloud { from = { "drive" } },
  road = fusion.road { from = { "cloud" } },
  files = output.files { from = { "drive", "road" } },
}]]
)

local function drive(folder)
  test.write(folder .. "/objects.csv", OBJECTS)
  test.write(folder .. "/ego.csv", EGO)
  return folder
end

test.case("no output replaces an input, by its name or through a link", function()
  test.exits(test.camber("run", "copy.lua", drive "a", "--out", "a"), 2, "a/ego.csv", "input")
  test.shell "ln -s a soft; mkdir hard linked; ln a/ego.csv hard/road.png; ln -s ../a/ego.csv ../a/objects.csv linked"
  test.exits(test.camber("run", "copy.lua", "a", "--out", "soft"), 2, "input")
  test.exits(test.camber("run", "copy.lua", "a", "--out", "hard"), 2, "hard/road.png")
  test.exits(test.camber("run", "copy.lua", "linked", "--out", "a"), 2, "input")
  test.equal({ test.read "a/ego.csv", camber.list "a" }, { EGO, { "ego.csv", "objects.csv" } })
end)

test.case("a lap does not replace the trajectory that it follows", function()
  test.write("lap/trajectory.csv", "x,y\n0,0\n20,0\n40,0\n")
  test.exits(test.camber("run", "lap", "lap/trajectory.csv", "--out", "lap"), 2, "lap/trajectory.csv", "input")
end)

test.case("a plugin that announces nothing cannot replace an input either", function()
  test.write("own.lua", 'return pipeline { clock = test.counter {}, a = test.faulty { from = { "clock" }, at = -1 } }')
  test.shell "mkdir own; ln own.lua own/log.txt"
  test.exits(test.camber("run", "own.lua", "--out", "own"), 0)
  test.equal({ test.read "own/log.txt", test.summary("own").files }, { test.read "own.lua", camber.json.list() })
end)

test.case("outputs may lie beside the inputs, run after run", function()
  test.write("b/objects.csv", OBJECTS)
  for _ = 1, 2 do
    test.equal(test.exits(test.camber("run", "copy.lua", "b", "--out", "b"), 0).err, "")
  end
  test.equal(test.summary("b").files, { "road.png", "road.yaml" })
end)

test.case("what an earlier summary lists is removed, and nothing else", function()
  test.exits(test.camber("run", "copy.lua", drive "c", "--out", "again"), 0)
  test.write("again/notes.txt", "mine")
  test.shell "touch -d tomorrow again/road.yaml"
  test.exits(test.camber("run", "copy.lua", "c", "--out", "again", "--without", "road"), 0, "not this run's: road.yaml\n")
  test.equal(camber.list "again", { "ego.csv", "notes.txt", "road.yaml", "summary.json" })
end)

test.case("a summary cannot have a file removed outside its folder, or one that is read", function()
  test.write("kept.txt", "mine")
  test.write("d/objects.csv", OBJECTS)
  test.write("d/summary.json", '{ "ticks": 1, "config": "other", "files": ["../kept.txt", "objects.csv"] }')
  test.shell "mkdir e; ln -s ../d/objects.csv e"
  test.exits(test.camber("run", "copy.lua", "e", "--out", "d"), 0)
  test.equal({ test.read "kept.txt", test.read "d/objects.csv" }, { "mine", OBJECTS })
end)

test.case("files beside a summary that lists none are named", function()
  test.write("old/summary.json", '{ "ticks": 1 }')
  test.write("old/road_score.csv", "")
  test.exits(test.camber("run", "copy.lua", drive "f", "--out", "old"), 0, "road_score.csv")
  assert(camber.kind_of "old/road_score.csv")
end)

test.case("a failed run says that the folder holds an earlier one", function()
  test.write("fails.lua", 'return pipeline { clock = test.counter {}, a = test.faulty { from = { "clock" } } }')
  test.exits(test.camber("run", "fails.lua", "--out", "twice", "--until", "0.1"), 0)
  test.exits(test.camber("run", "fails.lua", "--out", "twice"), 1, "twice still holds the files of an earlier run")
end)

for _, phase in ipairs { "start", "finish" } do
  test.case("the first Ctrl-C in " .. phase .. " lets the outputs be written", function()
    test.compile(
      phase .. ".stop.so",
      ([[#include <camber/plugin.h>
#include <signal.h>
static cmb_status stop(void *state, const cmb_host *host) { raise(SIGINT); return CMB_OK; }
CMB_PLUGIN(int, "%s.stop", "", .%s = stop);]]):format(phase, phase)
    )
    test.write("stop.lua", ('return extend("copy.lua", { a = %s.stop {} })'):format(phase))
    local result = test.camber("run", "stop.lua", drive "g", "--out", phase, "--plugin-path", ".")
    test.exits(result, phase == "start" and 1 or 0, "writing the outputs")
    assert(camber.kind_of(phase .. "/ego.csv"))
  end)
end
