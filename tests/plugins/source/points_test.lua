local test = require "support.test"

local function play(path)
  return camber.pipeline({ scans = camber.plugin("source.points", { path = path }) }):start()
end

local function cloud_of(path)
  local run <close> = play(path)
  run:step()
  return run:read "scans"
end

local function refuses(name, content, ...)
  test.raises(function()
    cloud_of(test.write(name, content))
  end, name, ...)
end

local function pcd(count, data)
  return ("# made up\nVERSION 0.7\nFIELDS x y z _ intensity t ring\nSIZE 4 4 8 1 1 4 2\nTYPE F F F U U U U\n"
    .. "COUNT 1 1 1 2 1 1 1\nWIDTH %d\nHEIGHT 1\nPOINTS %d\nDATA %s\n"):format(count, count, data)
end

local function ply(count, format)
  return ("ply\nformat %s 1.0\ncomment made up\nelement camera 1\nproperty short view\nelement vertex %d\n"
    .. "property float x\nproperty double y\nproperty short z\nproperty uchar intensity\nend_header\n"):format(format, count)
end

local PCD_LINES = "1 2 -3 0 0 255 1000 7\nnan nan nan 0 0 0 0 0\n4 5 6 0 0 0 50001000 8\n"
local PCD_BYTES = ("<ffdxxBI4I2ffdxxBI4I2"):pack(1, 2, -3, 255, 1000, 7, 4, 5, 6, 0, 50001000, 8)
local function ply_bytes(order)
  return (order .. "hfdhBfdhB"):pack(9, 1, 2, -3, 255, 4, 5, 6, 0)
end

test.case("every encoding gives the same points, with reflectances from 0 to 1", function()
  for name, content in pairs {
    ["text.pcd"] = (pcd(3, "ascii") .. PCD_LINES):gsub("\n", "\r\n"),
    ["old-mac.pcd"] = (pcd(3, "ascii") .. PCD_LINES):gsub("\n", "\r"),
    ["padded.pcd"] = pcd(2, "binary") .. PCD_BYTES .. ("\0"):rep(99),
    ["text.ply"] = ply(2, "ascii") .. "9\n1 2 -3 255\n4 5 6 0",
    ["little.ply"] = ply(2, "binary_little_endian") .. ply_bytes "<",
    ["big.PLY"] = ply(2, "binary_big_endian") .. ply_bytes ">",
    ["scan.bin"] = ("<" .. ("f"):rep(16)):pack(1, 2, -3, 255, 1e30, 0, 0, 0, 0 / 0, 0, 0, 0, 4, 5, 6, 0 / 0),
  } do
    test.equal(cloud_of(test.write(name, content)).values, { 1, 2, -3, 1, 4, 5, 6, 0 })
  end
  local cloud = cloud_of "padded.pcd"
  test.equal(cloud.rings, { 7, 8 })
  test.near(cloud.delays[2], 0.05, 1e-6)
end)

test.case("doubles far from the origin keep their millimetres", function()
  local cloud = cloud_of(test.write("utm.ply", ply(1, "ascii") .. "9\n0 5403153.451 0 0\n"))
  test.near(cloud.to_vehicle[8] + cloud.values[2], 5403153.451, 1e-6)
end)

test.case("a header that lies, and a length that is no multiple of a point, are named", function()
  refuses("short.bin", ("x"):rep(20), "20 bytes are no multiple")
  refuses("few.pcd", pcd(3, "binary") .. PCD_BYTES, "promises 3 points of 25 bytes, but 50")
  refuses("many.pcd", pcd(1, "binary") .. PCD_BYTES, "more follows than the 1 points")
  refuses("lines.pcd", pcd(4, "ascii") .. PCD_LINES, "promises 4 points, but 3 follow")
  refuses("word.pcd", pcd(1, "ascii") .. "1 x 3 0 0 0 0 0\n", ":11: 'x' is not a number")
  refuses("shape.pcd", pcd(3, "ascii"):gsub("HEIGHT 1", "HEIGHT 2") .. PCD_LINES, "WIDTH × HEIGHT is 6")
  refuses("packed.pcd", pcd(2, "binary_compressed") .. ("<I4I4"):pack(2, 50) .. "\255\255", "damaged")
  refuses("few.ply", ply(3, "binary_little_endian") .. ply_bytes "<", "promises 3 points")
  refuses("many.ply", ply(1, "binary_little_endian") .. ply_bytes "<", "more follows")
  refuses("flat.ply", ply(0, "ascii"):gsub("short z", "short w") .. "9\n", "no fields x, y and z")
end)

test.case("empty scans and lost points cost one warning each", function()
  for i = 1, 4 do
    test.write(("lossy/%d.pcd"):format(i), i % 2 == 0 and "" or pcd(3, "ascii") .. PCD_LINES)
  end
  local run = test.camber("run", "odometry", "lossy", "--use", "drive=source.points", "--out", "out")
  local _, warnings = test.exits(run, 0, "1.pcd: 1 points are not finite", "2.pcd: the scan is empty").err:gsub("%.pcd", "")
  test.equal({ warnings, #camber.read_csv "out/ego.csv" }, { 2, 4 })
end)

test.data_case("public PCD files have the counts and means that NumPy finds", function(data)
  for name, facts in pairs {
    ascii = { 213, 0.0091, 0.1517, 0 },
    binary = { 213, 0.0091, 0.1517, 0 },
    binary_compressed_organized = { 8, 0.5, 0.5, 0.5 },
    ["samp24-utm"] = { 7492, 513808.073, 5403153.451, 300.042 },
  } do
    local cloud = cloud_of(("%s/formats/pcd/%s.pcd"):format(data, name))
    test.equal(#cloud.values // 4, facts[1])
    for axis = 1, 3 do
      local sum = 0
      for i = axis, #cloud.values, 4 do
        sum = sum + cloud.values[i]
      end
      test.near(sum / facts[1] + cloud.to_vehicle[4 * axis], facts[axis + 1], 6e-4)
    end
  end
end)
