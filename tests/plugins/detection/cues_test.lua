local street = require "support.street"
local test = require "support.test"

local folder = street.write "street"
local run = camber.load("kitti-road", { input = folder, set = { ["stereo.sky"] = 0 } }):start()
run:step()

local function cue(node, name, ahead, left)
  for _, layer in ipairs(run:view(node .. ".cue").layers) do
    if layer.name == name then return layer.values[(46.8 - ahead) // 0.4 * 128 + (12.8 - left) // 0.2 + 1] end
  end
end

local function nearest_line(lines, left)
  table.sort(lines, function(a, b)
    return math.abs(a.points[1].y - left) < math.abs(b.points[1].y - left)
  end)
  return lines[1]
end

test.case("stereo corrects the ground's height and pitch", function()
  local ground = run:read "ground"
  test.near(ground.elevation, street.HEIGHT, 0.03)
  test.near(ground.up[3], 0, 0.003)
end)

test.case("heights and normals tell road, pavement and box apart", function()
  test.near(cue("surface", "height", 8, -1), 0, 0.03)
  test.near(cue("surface", "height", 8, -3.5), 0.12, 0.04)
  test.between(cue("surface", "normal_up", 8, 0), 0.95, 1)
  test.between(cue("surface", "normal_up", 30, 0), -0.6, 0.6)
  test.between(cue("surface", "curvature", 7.6, 0), 0, cue("surface", "curvature", 7.6, -2.5))
end)

test.case("the curb and the painted line come out as markings", function()
  local curb, line =
    nearest_line(run:read("curbs.curbs").items, street.CURB),
    nearest_line(run:read("markings.markings").items, street.LINE)
  test.equal({ curb.kind, line.kind }, { "curb", "solid" })
  test.near(curb.points[5].y, street.CURB, 0.3)
  test.near(line.points[5].y, street.LINE, 0.1)
end)

test.case("the box is an obstacle, and hides the road behind it from fusion", function()
  test.equal(
    { cue("obstacles", "hidden", 17, 0), cue("obstacles", "hidden", 25, 0), cue("obstacles", "hidden", 25, 3) },
    { 0.0, 1.0, 0.0 }
  )
  test.near(run:read("obstacles.obstacles").items[1].outline.points[1].x, street.BOX, 1)
  local view = run:view "direct.view"
  local function visibility(ahead)
    return view.cells[64 * view.columns + (ahead - view.corner.x) // 0.2 + 1].visibility
  end
  test.equal(visibility(15), 1)
  test.near(visibility(25), 0.6, 1e-6)
end)

test.case("grass is vegetation, with a hue of green", function()
  test.equal({ cue("vegetation", "vegetation", 14, 7), cue("vegetation", "vegetation", 14, 0) }, { 1.0, 0.0 })
  test.near(cue("colour", "hue", 14, 7), 2 + (40 - 60) / 80, 0.03)
  test.near(cue("colour", "saturation", 14, 3), 0, 0.01)
end)

test.case("the shadow shows in its layer, and not in the invariant image", function()
  test.between(cue("shadows", "shadow", 10, 0), 0.6, 1)
  test.between(cue("shadows", "shadow", 14, 0), 0, 0.1)
  test.near(cue("shadows", "invariant", 10, 0), cue("shadows", "invariant", 14, 0), 0.02)
end)

test.case("the line's gradients run along the road, and the shadow's edge across it", function()
  test.between(cue("texture", "hog_along", 13, street.LINE), 0.4, 1)
  test.between(cue("texture", "hog_level", 9, 0), 0.5, 1)
end)

test.case("the road model has the vanishing point, the curb and the verge", function()
  local shape = run:read "shape.shape"
  test.near(shape.vanishing_point.x, 320, 8)
  test.near(shape.vanishing_point.y, 60, 5)
  test.near(shape.right, street.CURB, 0.4)
  test.near(shape.left, 5, 0.4)
end)

test.case("the shipped models find the road, with two cameras and with one", function()
  for _, stereo in ipairs { true, false } do
    local other <close> = camber.load("kitti-road", { input = folder, set = { ["drive.stereo"] = stereo } }):start()
    other:step()
    local image = other:view("direct.image").raster
    test.between(image.values[160 * image.width + 320], 0.5, 1)
    test.between(image.values[110 * image.width + 40], 0, 0.2)
  end
end)

test.case("a model for other features is named, and so is a damaged one", function()
  test.exits(
    test.camber("run", "kitti-road", folder, "--without", "texture"),
    2,
    "road-stereo.model",
    "other features",
    "no cue gives its layer 'lbp_spot'"
  )
  local model = test.read(test.source .. "/configs/models/road-mono.model")
  for content, cause in pairs {
    [model:sub(1, #model // 2)] = "bad.model:",
    [model:gsub("model 1", "model 2")] = "bad.model:1: expected 'camber-road-model 1'",
    [model:gsub("(forest %d+ %d\n)%d+", "%19999", 1)] = "split 1 is not one of",
  } do
    test.exits(
      test.camber("run", "kitti-road", folder, "--set", "direct.model=" .. test.write("bad.model", content)),
      2,
      cause
    )
  end
end)
