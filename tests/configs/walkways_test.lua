local people = require "support.people"
local test = require "support.test"

-- Gives the map after the first tick, as function(layer, x, y), and the share that is crossed illegally.
local function survey(folder)
  local run <close> = camber.load("walkways", { input = folder, without = { "drive", "files", "report" } }):start()
  run:step()
  local grid = run:read("predict.walkways").grid
  return function(layer, x, y)
    local column, row = math.floor(x / grid.resolution), math.floor(y / grid.resolution)
    for _, tile in ipairs(grid.tiles) do
      if tile.column == column // 32 and tile.row == row // 32 then
        return tile.cells[(layer - 1) * 1024 + row % 32 * 32 + column % 32 + 1]
      end
    end
  end, run:metrics()["predict.illegal_share"]
end

local function run(folder)
  test.exits(test.camber("run", "walkways", folder, "--out", "out", "--without", "report"), 0)
end

test.case("the hasty cross between the doors, illegally, and the cautious on the crosswalk", function()
  local at = survey(people.street "street")
  test.between(at(1, 5, 8), 0.2, 1)
  test.between(at(1, 12.5, 8), 0.2, 1)
  test.equal({ at(1, 22, 8), at(1, 26, 14) }, { 0, 0 })
  test.near(at(2, 5, 8), 1, 0.02)
  test.equal({ at(2, 13, 8), at(2, 5, 2) }, { 0, 0 })
end)

test.case("with no crosswalk all go straight over, and 8 m of the 14 are illegal", function()
  local at, illegal = survey(people.street("bare", { crosswalks = false, obstacles = false }))
  test.near(illegal, 8 / 14, 0.01)
  test.near(at(1, 6.4, 8) / at(1, 4.9, 8), math.exp(-0.5), 0.02)
end)

local CAR = { class = "car", x = 0, y = 6, vx = 2, from = 1.2, to = 6 }
local EAST, ACROSS = { x = 7, y = 1.5, vx = 1.3 }, { x = 5, y = 1, vy = 1.3 }
local THREE = { destinations = { { 5, 1 }, { 5, 15 }, { 29, 1.5 } } }

test.case("the map owes something to the cars, and nothing to the pedestrians", function()
  local maps = {}
  for i, walkers in ipairs { { CAR }, { CAR, EAST, ACROSS }, { EAST } } do
    run(people.street(people.drive("drive", walkers, 8)))
    maps[i] = test.read "out/walkways.png" .. test.read "out/illegal.png"
  end
  test.equal({ maps[1] == maps[2], maps[1] == maps[3] }, { true, false })
end)

test.case("each pedestrian's destination is the one that they walk to, and one who stands has none", function()
  run(people.street(people.drive("bound", { EAST, ACROSS, { x = 20, y = 2 } }, 4), THREE))
  local chance = {}
  for _, row in ipairs(camber.read_csv "out/destinations.csv") do
    chance[("%g %g %g %g"):format(table.unpack(row, 1, 4))] = row[5]
  end
  test.between(chance["4 1 29 1.5"], 0.6, 1)
  test.between(chance["4 2 5 15"], 0.8, 1)
  test.near(chance["4 3 5 15"], 1 / 3, 1e-5)
end)

test.case("cutting the tracks short changes no earlier prediction", function()
  local texts = {}
  for i, seconds in ipairs { 8, 4 } do
    run(people.street(people.drive("cut", { CAR, EAST, ACROSS }, seconds), THREE))
    texts[i] = test.read "out/predictions.csv"
  end
  test.equal(select(2, texts[2]:gsub("\n", "")), 1 + 12 * (11 + 11 + 8))
  test.equal(texts[1]:sub(1, #texts[2]), texts[2])
end)

test.case("a wrong street, and a resolution of 0, are refused by name", function()
  for cause, changes in pairs {
    ["street.json: area must be a list of 3 or more points"] = { area = false },
    ["street.json: road[0][1] must be [x, y]"] = { road = { { { 0, 0 }, { 1 }, { 1, 1 } } } },
    ["street.json: destinations must be a list of 2"] = { destinations = { { 1, 1 } } },
    ["did you mean 'crosswalks'"] = { crosswalks = false, crosswalk = {} },
    ["obstacles cover the street's whole area"] = { obstacles = { { { -9, -9 }, { 99, -9 }, { 0, 99 } } } },
  } do
    test.exits(test.camber("run", "walkways", people.street("wrong", changes), "--without", "drive"), 2, cause)
  end
  test.exits(test.camber("run", "walkways", people.street "fine", "--set", "predict.resolution=0"), 2, "resolution")
end)
