-- Pictures that are not what the detector assumes.
local street = require "support.street"
local test = require "support.test"

local WIDTH, HEIGHT = 320, 96
local CAMERA = "[camera]\nfocal = 180\ncentre_x = 160\ncentre_y = 40\nheight = 1.6\nbaseline = 0.5\n"

-- A wall of noise, seen so many pixels to the side.
local function wall(shift, is_grey)
  local random, rows = camber.random(1), {}
  for row = 1, HEIGHT do
    local pixels = {}
    for column = 1, WIDTH + 20 do
      local value = math.floor(200 * random())
      pixels[column] = string.char(value + (is_grey and 0 or 40), value, value)
    end
    rows[row] = table.concat(pixels, "", 1 + shift, WIDTH + shift)
  end
  return street.png(rows)
end

local function warning(left, right, camera)
  test.write("pair/left/1.png", left)
  test.write("pair/right/1.png", right)
  test.write("pair/camera.ini", camera or CAMERA)
  return test.exits(test.camber("run", "kitti-road", "pair"), 0).err:match "warning.*"
end

test.case("a sound pair is not warned of", function()
  test.equal(warning(wall(0), wall(9)), nil)
end)

test.case("swapped, equal and grey pictures, and those of another size, are warned of", function()
  test.contains(warning(wall(9), wall(0)), "frame 1", "swapped")
  test.contains(warning(wall(0), wall(0)), "the same")
  test.contains(warning(wall(0, true), wall(9, true)), "grey")
  test.contains(warning(wall(0), wall(9), (CAMERA:gsub("160", "480"))), "320 × 96", "another size")
end)

test.case("an old picture is not laid on the ground again as the ego moves on", function()
  test.write(
    "moving.lua",
    [[
local slow = { rate = 1 }
return extend("kitti-road.lua", {
  drive = { repeats = 3 }, stereo = slow, ground = slow, colour = slow, texture = slow, shadows = slow,
  vegetation = slow, markings = slow,
  ego = node { outputs = { ego = "ego" }, step = function(self) return { ego = { pose = { x = self.tick } } } end },
  direct = { from = { "ego", "ground", "colour", "texture", "shadows", "vegetation", "markings", "surface", "curbs",
    "obstacles", "shape" } },
})]]
  )
  warning(wall(0), wall(9))
  local run <close> = camber.load("moving.lua", { input = "pair" }):start()
  run:step(3)
  test.equal(run:read("ego.ego").pose.x, 2)
  test.near(run:read("direct.view").sensor.x, 0, 0.1)
end)
