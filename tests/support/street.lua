-- Renders a stereo pair of a street whose measures are known, as a plain folder for source.kitti.
-- From left to right: grass, a road with a solid line at y = 1.7, and beyond y = -2.5 a pavement 12 cm high.
-- A shadow lies across from 9 to 11 m, and a box 1.5 m high stands 20 m ahead.
local street = { HEIGHT = 1.5, LINE = 1.7, CURB = -2.5, BOX = 20 }

local WIDTH, ROWS, FOCAL, HORIZON, BASELINE, PAVEMENT = 640, 200, 480, 60, 0.5, 0.12

local function crc32(bytes)
  local table_, crc = {}, 0xffffffff
  for i = 0, 255 do
    local value = i
    for _ = 1, 8 do
      value = value >> 1 ~ 0xedb88320 & -(value & 1)
    end
    table_[i] = value
  end
  for i = 1, #bytes do
    crc = table_[(crc ~ bytes:byte(i)) & 255] ~ crc >> 8
  end
  return crc ~ 0xffffffff
end

-- Uncompressed, from rows of RGB bytes.
function street.png(rows)
  local function chunk(body)
    return string.pack(">I4", #body - 4) .. body .. string.pack(">I4", crc32(body))
  end
  local blocks, low, high = {}, 1, 0
  for i, row in ipairs(rows) do
    row = "\0" .. row
    blocks[i] = string.pack("<BI2I2", i == #rows and 1 or 0, #row, #row ~ 0xffff) .. row
    for k = 1, #row do
      low = (low + row:byte(k)) % 65521
      high = (high + low) % 65521
    end
  end
  return "\x89PNG\r\n\x1a\n"
    .. chunk("IHDR" .. string.pack(">I4I4BBBBB", #rows[1] // 3, #rows, 8, 2, 0, 0, 0))
    .. chunk("IDAT\x78\x01" .. table.concat(blocks) .. string.pack(">I2I2", high, low))
    .. chunk "IEND"
end

-- Smooth noise, 0 to 1 along `across`, and different on each image row.
local function grain(across, row)
  local function at(knot)
    return (((knot + row * 7919) * 0x9e3779b97f4a7c15) >> 20) * 0x2545f4914f6cdd1d >> 56
  end
  local knot = math.floor(across)
  return (at(knot) + (at(knot + 1) - at(knot)) * (across - knot)) / 255
end

-- The range and the place across of what a pixel shows, and its colour.
local function trace(u, v, eye)
  local left, down = (WIDTH / 2 - u) / FOCAL, (v - HORIZON) / FOCAL
  if math.abs(eye + left * street.BOX) < 1 and down >= 0 and down * street.BOX < street.HEIGHT then
    return street.BOX, eye + left * street.BOX, 170, 40, 40
  elseif down <= 0.005 then
    return 300, eye + left * 300, 150, 180, 230
  end
  local range = (street.HEIGHT - PAVEMENT) / down
  if eye + left * range < street.CURB then return range, eye + left * range, 140, 135, 130 end
  range = street.HEIGHT / down
  local across = eye + left * range
  if across > 5 then return range, across, 60, 120, 40 end
  if math.abs(across - street.LINE) < 0.08 then return range, across, 220, 220, 220 end
  return range, across, 110, 110, 110
end

local function render(eye)
  local rows = {}
  for v = 0, ROWS - 1 do
    local pixels = {}
    for u = 0, WIDTH - 1 do
      local range, across, red, green, blue = trace(u, v, eye)
      local light = 0.85 + 0.25 * grain(across / range * FOCAL / 2, v)
      if range > 9 and range < 11 then
        red, green, blue = red * 0.27, green * 0.3, blue * 0.336
      end
      pixels[u + 1] = string.char(red * light // 1, green * light // 1, blue * light // 1)
    end
    rows[v + 1] = table.concat(pixels)
  end
  return street.png(rows)
end

-- The file's height and pitch are a little off, as a real mounting's are.
function street.write(folder)
  camber.write_file(folder .. "/left/1.png", render(0))
  camber.write_file(folder .. "/right/1.png", render(-BASELINE))
  camber.write_file(
    folder .. "/camera.ini",
    ("focal = %d\ncentre_x = %d\ncentre_y = %d\nbaseline = %g\nheight = 1.6\npitch = 0.005\n"):format(
      FOCAL,
      WIDTH // 2,
      HORIZON,
      BASELINE
    )
  )
  return folder
end

return street
