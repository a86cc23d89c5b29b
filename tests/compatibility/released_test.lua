local test = require "support.test"

local here = test.source .. "/tests/compatibility"
local facts = require "compatibility.surface"

-- A range may widen, and an input may become optional.
local function still_holds(fact, now)
  local required = fact:match "^requires%((.*)%)$"
  for other in pairs(required and now or {}) do
    local all_were_required = other:find "^requires%(" ~= nil
    for name in (other:match "^requires%((.*)%)$" or ""):gmatch "[^,]+" do
      all_were_required = all_were_required and ("," .. required .. ","):find("," .. name .. ",", 1, true)
    end
    if all_were_required then return true end
  end
  local name, low, high = fact:match "^(.*)%[(.*),(.*)%]$"
  for other in pairs(name and now or {}) do
    local other_name, other_low, other_high = other:match "^(.*)%[(.*),(.*)%]$"
    if
      other_name == name
      and (tonumber(other_low) or -math.huge) <= (tonumber(low) or -math.huge)
      and (tonumber(other_high) or math.huge) >= (tonumber(high) or math.huge)
    then
      return true
    end
  end
  return now[fact]
end

local function broken_in(released)
  local broken = {}
  for subject, line in released:gmatch "([^\n]-): ([^\n]*)" do
    for fact in line:gmatch "%S+" do
      broken[#broken + 1] = not still_holds(fact, facts[subject] or {}) and subject .. ": " .. fact or nil
    end
  end
  return table.concat(broken, "\n")
end

test.case("all that was released is still there", function()
  local released = test.read(here .. "/released.txt")
  if not facts["plugin output.road_trainer"] then
    test.skip("the trainer's surface", "XGBoost is not installed")
    released = released:gsub("plugin output.road_trainer: [^\n]*", "")
  end
  test.equal(broken_in(released), "")
end)

test.case("the guard notices what is gone, moved or narrowed", function()
  for _, line in ipairs {
    "flags: --gone",
    "struct cmb_pose: yaw@8",
    "plugin control.speed: requires(ego,path)",
    "plugin fusion.road: prior:real[0,2]",
    "message camber.ego/1: 0",
  } do
    test.equal(broken_in(line), line)
  end
  test.equal(broken_in "plugin fusion.road: prior:real[0,0.5]", "")
end)

local frozen = here .. "/frozen/"

test.case("a plugin on the first release's headers drives its config and script", function()
  test.exits(
    test.shell(
      ("cc -shared -fPIC -I%s %s -o control.frozen.so -lm"):format(test.quote(frozen), test.quote(frozen .. "plugin.c"))
    ),
    0
  )
  test.equal(
    test.exits(test.camber("script", "--plugin-path", ".", frozen .. "script.lua", frozen .. "config.lua"), 0).out,
    "reached 2\n"
  )
end)

test.case("its model still evaluates", function()
  test.write("table.csv", "x,y\n0.25,0\n")
  test.contains(
    test.exits(test.camber("script", "fis-eval", frozen .. "model.fis", "table.csv"), 0).out,
    ",2.500000"
  )
end)

test.case("its recording opens whole", function()
  local path, nodes = frozen .. "recording.mcap", {}
  for _, name in ipairs { "sim", "ego", "objects", "cloud" } do
    nodes[name] = camber.plugin("source.mcap", { path = path })
  end
  local run <close> = camber.pipeline(nodes):start()
  run:advance()
  test.equal(
    { run:ticks(), run:read("sim.vehicle").wheelbase > 2, #run:view("cloud").grid.tiles > 0 },
    { 5, true, true }
  )
  test.near(run:read("ego").pose.x, 0.2 * 8, 0.01)
  test.equal(require("camber.replay").about(path).seed, 1)
end)

test.case("an input that a plugin has gained breaks no earlier wiring", function()
  local function graph(lanes_from, road_from)
    return test.exits(test.camber("graph", test.write("earlier.lua", ([[return pipeline {
      drive = source.tracks { path = "." },
      cloud = behavior.cloud { from = { "drive" } },
      other = fusion.road { from = { "cloud" } },
      lanes = lane.graph { from = { "drive", %s } },
      paths = behavior.lanes { from = { "lanes" } },
      road = fusion.road { from = { %s } },
    }]]):format(lanes_from, road_from))), 0)
  end
  test.contains(graph('"road", "other"', '"cloud"').err, "input 'road' stays unwired, as it is ambiguous")
  test.contains(graph('"road"', '"paths"').err, "input 'road' stays unwired, as it would close a cycle")
  test.equal(graph('"road"', '"cloud"').err, "")
end)
