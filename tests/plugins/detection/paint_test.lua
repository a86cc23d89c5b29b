local test = require "support.test"

-- What the detector says of places 20 m ahead and so far to the left, given straight lines by their offsets.
local function verdicts(lines, places)
  local items = {}
  for y, kind in pairs(lines) do
    local points = {}
    for x = 0, 40, 2 do
      points[#points + 1] = { x = x, y = y }
    end
    items[#items + 1] = { points = points, kind = kind, confidence = 1 }
  end
  local run <close> = camber
    .pipeline({
      sim = camber.plugin("sim.world", { scene = { ego = { start = { 0, 0 } } } }),
      lines = camber.node {
        outputs = { ego = "ego", markings = "markings" },
        step = function() return { ego = {}, markings = { items = items } } end,
      },
      paint = camber.plugin("detection.paint", { from = { "lines" } }),
    })
    :start()
  run:step()
  local view, said = run:read "paint", {}
  for i, y in ipairs(places) do
    local cell = view.cells[(y - view.corner.y) // view.resolution * view.columns + 20 // view.resolution + 1]
    said[i] = cell.visibility == 0 and "nothing" or cell.confidence > 0.5 and "road" or "verge"
  end
  return said
end

test.case("there is road between the lines of a street, and none just beyond them", function()
  local street = { [-3.5] = "solid", [0] = "dashed", [3.5] = "curb" }
  test.equal(verdicts(street, { -9, -4.2, -2, 2, 4.2, 9 }), { "nothing", "verge", "road", "road", "verge", "nothing" })
end)

test.case("a strip between solid lines, beside a lane, may be a median", function()
  test.equal(verdicts({ [-3.5] = "dashed", [0] = "solid", [2.5] = "solid" }, { -2, 1.2 }), { "road", "nothing" })
end)

test.case("a lone solid line says nothing", function()
  test.equal(verdicts({ [0] = "solid" }, { -1, 1 }), { "nothing", "nothing" })
end)
