-- The simulator photographs a street with a parked car; its mesh is written here, with the car or without.
local street = require "support.street"
local test = require "support.test"

local WIDTH, HEIGHT, FOCAL, ELEVATION = 320, 96, 200, 1.3
local CAR = { x = 14, y = -3, length = 4, width = 1.8 }

local function photograph(folder)
  local scene = {
    duration = 1.6,
    areas = { { { -20, -20 }, { 80, -20 }, { 80, 20 }, { -20, 20 } } },
    buildings = { { { -5, 7 }, { 60, 7 } }, { { -5, -7 }, { 60, -7 } }, { { 60, -7 }, { 60, 7 } } },
    scripted = { { at = { CAR.x, CAR.y, 0 }, length = CAR.length, width = CAR.width } },
    ego = { start = { 0, 0, 0 }, speed = 5.5 },
  }
  local lens = { from = { "sim" }, width = WIDTH, height = HEIGHT, focal = FOCAL, ahead = 0, elevation = ELEVATION, baseline = 0 }
  local run <close> = camber.pipeline {
    sim = camber.plugin("sim.world", { scene = scene, period = 0.1 }),
    cameras = camber.plugin("sim.camera", lens),
  }:start()
  local lines, u, v = { "t,image,p11,p12,p13,p14,p21,p22,p23,p24,p31,p32,p33,p34" }, (WIDTH - 1) / 2, (HEIGHT - 1) / 2
  while run:step() do
    local pixels, ego, rows = run:read("cameras.left").pixels, run:read("sim.ego").ego, {}
    for row = 1, HEIGHT do
      rows[row] = string.char(table.unpack(pixels, (row - 1) * WIDTH + 1, row * WIDTH)):gsub(".", "%0%0%0")
    end
    local name, x = #lines .. ".png", ego.pose.x
    test.write(folder .. "/" .. name, street.png(rows))
    local cells = { ego.time, name, u, -FOCAL, 0, -u * x, v, 0, -FOCAL, FOCAL * ELEVATION - v * x, 1, 0, 0, -x }
    lines[#lines + 1] = table.concat(cells, ",")
  end
  test.write(folder .. "/views.csv", table.concat(lines, "\n"))
end

local function write_model(folder, has_car)
  local vertices, faces = { "-5 -7 0\n60 -7 0\n60 7 0\n-5 7 0" }, { "4 0 1 2 3" }
  local function wall(x, y, to_x, to_y, height)
    local first = 4 * #faces
    vertices[#vertices + 1] = ("%g %g 0\n%g %g 0\n%g %g %g\n%g %g %g"):format(x, y, to_x, to_y, to_x, to_y, height, x, y, height)
    faces[#faces + 1] = ("4 %d %d %d %d"):format(first, first + 1, first + 2, first + 3)
  end
  wall(-5, 7, 60, 7, 8)
  wall(-5, -7, 60, -7, 8)
  wall(60, -7, 60, 7, 8)
  if has_car then
    local rear, left = CAR.x - CAR.length / 2, CAR.y + CAR.width / 2
    wall(rear, left, rear, left - CAR.width, 1.5)
    wall(rear, left, rear + CAR.length, left, 1.5)
  end
  local header = "ply\nformat ascii 1.0\nelement vertex %d\nproperty float x\nproperty float y\nproperty float z\n"
    .. "element face %d\nproperty list uchar int vertex_indices\nend_header\n%s\n%s\n"
  test.write(folder .. "/model.ply", header:format(4 * #faces, #faces, table.concat(vertices, "\n"), table.concat(faces, "\n")))
end

local function changes(set, threads)
  camber.run("changes", { input = "street", out = "out", set = set, threads = threads, without = { "report" } })
  return camber.read_csv "out/changes.csv"
end

local function check_car(found)
  test.equal(#found, 1)
  test.near(found[1][1], CAR.x, CAR.length / 2 + 0.5)
  test.near(found[1][2], CAR.y, CAR.width / 2 + 0.2)
  test.near(found[1][3], 0.85, 0.3)
  test.between(math.sqrt(found[1][9]), 0.15, 0.6) -- its sides are 1.3 m high, which is a deviation of 0.38 m
end

local PAPER = { ["changes.mode"] = "regions", ["changes.difference"] = 6 }

test.case("a car that the model lacks is found, at any thread count", function()
  photograph "street"
  write_model("street", false)
  local found = changes({}, 1)
  check_car(found)
  test.equal(changes({}, 2), found)
end)

test.case("the paper's mode finds it too, in pieces", function()
  local found, on_car = changes(PAPER), 0
  for _, it in ipairs(found) do
    local is_near = math.abs(it[1] - CAR.x) < CAR.length / 2 + 1 and math.abs(it[2] - CAR.y) < CAR.width / 2 + 1
    on_car = on_car + (is_near and 1 or 0)
  end
  test.between(on_car / #found, 0.6, 1)
end)

test.case("a model that has the car has no change", function()
  write_model("street", true)
  test.equal({ #changes {}, #changes(PAPER) }, { 0, 0 })
end)

test.case("black, glaring and repeated images go on", function()
  write_model("street", false)
  for name, grey in pairs { ["3"] = "\0", ["9"] = "\255" } do
    local rows = {}
    for row = 1, HEIGHT do
      rows[row] = grey:rep(3 * WIDTH)
    end
    test.write(("street/%s.png"):format(name), street.png(rows))
  end
  test.write("street/16.png", test.read "street/15.png")
  check_car(changes {})
end)

test.case("a camera that stands still finds nothing, and says why", function()
  test.exits(test.camber("run", "changes", "street", "--out", "out", "--set", "changes.key_distance=50"), 0, "only 1")
  test.equal(#camber.read_csv "out/changes.csv", 0)
end)
