local street = require "support.street"
local test = require "support.test"

local FIXTURES = test.source .. "/tests/fixtures/networks/"

local function infer(model, channels, rows, columns, xnnpack)
  local values = {}
  for i = 1, channels * rows * columns do
    values[i] = math.sin(0.37 * (i - 1))
  end
  local input = { channels = channels, rows = rows, columns = columns, values = values }
  return camber.call("detection.network.infer", { model = model, input = input, xnnpack = xnnpack })
end

local function expect_as_pytorch(name, ...)
  local values, wanted = infer(name .. ".onnx", ...).values, test.read(name .. ".f32")
  test.equal(#values, #wanted // 4)
  for i, value in ipairs(values) do
    test.near(value, string.unpack("<f", wanted, 4 * i - 3), 1e-4)
  end
end

for _, name in ipairs { "unet", "mobile", "sundry", "old" } do
  test.case("the output is PyTorch's: " .. name, function()
    expect_as_pytorch(FIXTURES .. name, 3, 13, 18, true)
    expect_as_pytorch(FIXTURES .. name, 3, 13, 18, false)
  end)
end

local HAS_TORCH = "/usr/bin/python3 -c 'import importlib.util as u; assert u.find_spec(\"torch\") and u.find_spec(\"cv2\")'"
if test.shell(HAS_TORCH).status == 0 then
  test.plain_case("the output is PyTorch's: the road's network", function()
    test.exits(test.shell(("/usr/bin/python3 -B %smake.py . road"):format(test.quote(FIXTURES))), 0)
    expect_as_pytorch("road", 7, 96, 320, true)
  end)
else
  test.skip("the road's network beside PyTorch", "python3-torch or python3-opencv is not installed")
end

-- A picture whose bytes are given by column, row and channel.
local function picture(byte_at, width, height)
  local rows = {}
  for row = 1, height do
    local pixels = {}
    for column = 1, width do
      pixels[column] = string.char(byte_at(column, row, 1), byte_at(column, row, 2), byte_at(column, row, 3))
    end
    rows[row] = table.concat(pixels)
  end
  test.write("own/camera.ini", ("[camera]\nfocal = %d\ncentre_x = %d\ncentre_y = 4\nheight = 1.6\n"):format(width, width // 2))
  test.write("own/1.png", street.png(rows))
end

local function speckle(column, row, channel)
  return (column * 37 + row * row * 11 + channel * 90) % 256
end

local function road_image(set)
  local run <close> = camber.load("road-network", { input = "own", set = set }):start()
  run:step()
  return run:read("direct.image").raster
end

test.case("a network of one's own gets the picture cut, ordered and scaled, and its class is the road", function()
  picture(speckle, 18, 26)
  local mean, deviation, values = { 0.4, 0.5, 0.6 }, { 0.2, 0.3, 0.25 }, {}
  for channel = 1, 3 do
    for i = 0, 13 * 18 - 1 do
      values[#values + 1] = (speckle(i % 18 + 1, i // 18 + 14, 4 - channel) / 255 - mean[channel]) / deviation[channel]
    end
  end
  local model = FIXTURES .. "unet.onnx"
  local input = { channels = 3, rows = 13, columns = 18, values = values }
  local wanted = camber.call("detection.network.infer", { model = model, input = input }).values
  local image = road_image { ["direct.model"] = model, ["direct.road_class"] = 1, ["direct.top"] = 0.5,
    ["direct.order"] = "bgr", ["direct.mean"] = mean, ["direct.deviation"] = deviation }
  for i = 1, 13 * 18 do
    test.equal(image.values[i], 0)
    test.near(image.values[13 * 18 + i], wanted[13 * 18 + i], 1e-5)
  end
end)

test.case("a picture of another size is resized to the file's", function()
  local function flat(_, _, channel) return 60 * channel end
  picture(flat, 18, 13)
  local small = road_image { ["direct.model"] = FIXTURES .. "mobile.onnx" }
  picture(flat, 54, 39)
  local large = road_image { ["direct.model"] = FIXTURES .. "mobile.onnx" }
  test.equal(large.width, 54)
  test.near(large.values[19 * 54 + 26], small.values[6 * 18 + 9], 1e-5)
end)

test.case("black and glaring frames go on", function()
  for _, byte in ipairs { 0, 255 } do
    picture(function() return byte end, 64, 32)
    test.exits(test.camber("run", "road-network", "own"), 0)
  end
end)

test.case("what does not fit is refused by name", function()
  local function run(model, ...)
    return test.camber("run", "road-network", "own", "--set", "direct.model=" .. model, ...)
  end
  picture(speckle, 18, 13)
  test.exits(run(FIXTURES .. "unsupported.onnx"), 2, "unsupported.onnx", "node '/CumSum'", "CumSum is not supported")
  test.exits(run(FIXTURES .. "unet.onnx"), 2, "unet.onnx", "3 classes", "road_class")
  test.exits(run(FIXTURES .. "mobile.onnx", "--set", "direct.width=20"), 2, "mobile.onnx", "fixed at 18 x 13")
  test.exits(run(FIXTURES .. "unet.onnx", "--set", "direct.height=1"), 2, "/MaxPool'", "1 x 6 x 1 x 18", "smaller than")
  test.exits(run "own/1.png", 2, "1.png", "not ONNX")
  test.exits(run(FIXTURES .. "mobile.onnx", "--set", "direct.deviation=0"), 2, "deviation")
end)

test.case("a file that is cut anywhere is refused", function()
  local whole = test.read(FIXTURES .. "old.onnx")
  for size = 0, #whole - 1 do
    test.write("cut.onnx", whole:sub(1, size))
    test.raises(function() infer("cut.onnx", 3, 13, 18) end, "cut.onnx", "cut short")
  end
end)
