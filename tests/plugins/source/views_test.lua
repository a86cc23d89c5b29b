local street = require "support.street"
local test = require "support.test"

local HEADER = "t,image,p11,p12,p13,p14,p21,p22,p23,p24,p31,p32,p33,p34\n"
-- A focal length of 700 and 710 px and a centre at 600, 180; the camera is at 5, 6, 2 and looks along y.
local NORTH = { 700, 600, 0, -7100, 0, 180, -710, 340, 0, 1, 0, -6 }

local function row(time, scale, numbers)
  local cells = { time, "a.png" }
  for i, number in ipairs(numbers or NORTH) do
    cells[i + 2] = number * scale
  end
  return table.concat(cells, ",") .. "\n"
end

local function ply(format, face, body)
  local header = "ply\nformat %s 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n%send_header\n"
  return header:format(format, face and "element face 1\n" .. face .. "\n" or "") .. body
end

local CORNERS, LIST = "0 0 0\n3 0 0\n3 0 2\n0 0 2\n", "property list uchar int vertex_indices"
local PACKED = (">" .. ("f"):rep(12)):pack(0, 0, 0, 3, 0, 0, 3, 0, 2, 0, 0, 2)
local WALL = ply("ascii", LIST, CORNERS .. "4 0 1 2 3\n")

local function folder(model, views)
  test.write("case/a.png", street.png { "abcdef", "ghijkl" })
  test.write("case/model.ply", model)
  test.write("case/views.csv", HEADER .. (views or row(0, 1)))
  return "case"
end

local function first(path, port)
  local run <close> = camber.pipeline { views = camber.plugin("source.views", { path = path }) }:start()
  run:step()
  return run:read("views." .. port)
end

test.case("a projection of any scale and sign gives its camera and its pose", function()
  for _, scale in ipairs { 1, -0.02 } do
    local path = folder(WALL, row(0, scale))
    local camera, pose = first(path, "camera"), first(path, "pose").pose
    local found = { camera.focal_x, camera.focal_y, camera.centre_x, camera.centre_y, pose.x, pose.y, pose.z, pose.qz * pose.qw }
    for i, wanted in ipairs { 700, 710, 600, 180, 5, 6, 2, 0.5 } do
      test.near(found[i], wanted, 1e-6)
    end
  end
end)

test.case("points stay points, and a mesh is filled alike from text and from binary", function()
  test.equal(#first(folder(ply("ascii", nil, CORNERS)), "model").values, 4 * 4)
  local values, cells = first(folder(WALL), "model").values, {}
  for i = 1, #values, 4 do
    test.between(values[i], 0, 3.001)
    test.between(values[i + 2], 0, 2.001)
    cells[("%d %d"):format(math.min(values[i] // 0.25, 11), math.min(values[i + 2] // 0.25, 7))] = true
  end
  test.equal(#camber.keys(cells), 12 * 8)
  local binary = ply("binary_big_endian", "property short tag\n" .. LIST, PACKED .. (">hBi4i4i4i4"):pack(7, 4, 0, 1, 2, 3))
  test.equal(first(folder(binary), "model").values, values)
end)

test.case("a cut or wrong model and a singular projection are refused by name", function()
  local function refuses(path, ...)
    test.exits(test.camber("run", "changes", path, "--out", "out"), 2, ...)
  end
  refuses(folder(ply("binary_big_endian", nil, PACKED:sub(1, 40))), "model.ply", "promises 4 points")
  refuses(folder(ply("binary_big_endian", LIST, PACKED .. "\4\0\0\0\0")), "model.ply", "face 1 is cut short")
  refuses(folder(ply("ascii", LIST, CORNERS)), "model.ply", "face 1 is cut short")
  refuses(folder(ply("ascii", LIST, CORNERS .. "3 0 1 4\n")), "model.ply:14", "names the vertex 4")
  refuses(folder(ply("ascii", LIST, CORNERS:gsub("[23]", "%0000") .. "3 0 1 2\n")), "model.ply", "in metres?")
  refuses(folder "", "model.ply", "no points")
  refuses(folder(WALL, row(0, 1) .. row(1, 0)), "views.csv:3", "'a.png' is singular")
  refuses(folder(WALL, row(0, 1, { 1, 2, 3, 0, 2, 4, 6, 0, 0, 1, 0, 0 })), "views.csv:2", "singular")
  refuses(folder(WALL, row(1, 1) .. row(1, 1)), "views.csv:3", "not after")
  refuses(folder(WALL, (row(0, 1):gsub("a.png", "b.png"))), "views.csv:2", "no image 'b.png'")
end)
