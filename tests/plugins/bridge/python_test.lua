local test = require "support.test"

if not os.execute "python3 -c 'import numpy' 2>/dev/null || /usr/bin/python3 -c 'import numpy'" then
  return test.skip("plugins in Python", "there is no Python with NumPy")
end

local function plugin(name, body)
  local opening = "import camber\nimport numpy as np\n\n\nclass It(camber.Plugin):\n"
  return camber.absolute(test.write(("own/test.%s.py"):format(name), opening .. body))
end

-- What a plugin puts out when a Lua node gives it one message.
local function through(path, type_name, message, output_type)
  local run <close> = camber.pipeline({
    clock = camber.plugin("test.counter", { ticks = 2 }),
    given = camber.node { outputs = { out = type_name }, step = function() return { out = message } end },
    it = camber.plugin(path, { from = { "given" } }),
  }):start()
  run:advance()
  return run:read(output_type or "it"), run:read "given", run:metrics()
end

local function transformer(name, input, output, expression)
  return plugin(name, ([[
    inputs = {"it": "%s"}
    outputs = {"out": "%s"}

    def step(self, it):
        print("printing does no harm")
        return {"out": %s}
]]):format(input, output, expression))
end

test.case("camber new gives a controller that verifies and completes a lap, in either language", function()
  local ring = { "x,y" }
  for i = 0, 39 do ring[#ring + 1] = ("%f,%f"):format(30 * math.sin(i * math.pi / 20), 30 - 30 * math.cos(i * math.pi / 20)) end
  test.write("ring.csv", table.concat(ring, "\n"))
  for language, suffix in pairs { python = ".py", lua = ".lua" } do
    test.exits(test.camber("new", "control.mine", language, "--language", language), 0)
    local lap = test.camber("run", "lap", "ring.csv", "--plugin-path", language, "--use", "steer=control.mine")
    test.contains(test.exits(lap, 0).out, "the lap took")
    test.contains(test.camber("plugins", "control.mine", "--plugin-path", language).out, "0 to 10 1/s")
    test.contains(test.exits(test.camber("verify", language .. "/control.mine" .. suffix), 0).out, "is sound")
  end
end)

test.plain_case("the start of every other family fits its slot", function()
  for _, family in ipairs(camber.list(test.source .. "/sdk/template", "^(?!format|control)[a-z]+$")) do
    for _, language in ipairs { "python", "lua" } do
      local folder = family .. "-" .. language
      test.exits(test.camber("new", family .. ".mine", folder, "--language", language), 0)
      test.exits(test.camber("check", folder .. "/config.lua", "--plugin-path", folder), 0)
    end
  end
end)

test.case("messages come back as they went in", function()
  local waypoint = { x = 1, y = 2, yaw = 3, curvature = 4, speed = 5, time = 6, reverse = true }
  for type_name, message in pairs {
    path = { points = { waypoint, {}, waypoint }, timed = true, failure = "süß" },
    objects = { time = 1, items = { { id = 1 << 60, category = "bus", pose = { x = 1 } }, { category = "other" } } },
    lanes = { items = { { points = { { x = 1 } }, successors = { 1, 2, 3 }, junction = true }, {} }, ego_lane = -1 },
    image = { name = "a", width = 2, height = 1, channels = 3, pixels = { 1, 2, 3, 4, 5, 6 } },
    camera = { focal_x = 1, to_vehicle = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 } },
    road_view = { columns = 2, rows = 1, cells = { { confidence = 1 }, { reliability = 0.5 } } },
  } do
    local out, given = through(transformer(type_name, type_name, type_name, "it"), type_name, message)
    test.equal(out, given)
  end
end)

test.case("a picture is an array of its shape, and a dense array makes a grid", function()
  local image = { width = 3, height = 2, channels = 1, pixels = { 1, 2, 3, 4, 5, 6 } }
  local turned = through(transformer("turn", "image", "image", '{"pixels": it.pixels.transpose(1, 0, 2)}'), "image", image)
  test.equal({ turned.width, turned.height, turned.pixels }, { 2, 3, { 1, 4, 2, 5, 3, 6 } })

  local maker = transformer("grid", "image", "road", '{"grid": camber.grid_of(it.pixels[..., 0], (-0.5, 16), 0.5, 9)}')
  local grid = through(maker, "image", image).grid
  test.equal({ #grid.tiles, grid.tiles[1].column, grid.tiles[1].row }, { 2, -1, 1 })
  test.equal({ grid.tiles[1].cells[31], grid.tiles[1].cells[32], grid.tiles[2].cells[33] }, { 9, 1, 5 })
  local summer = transformer("sum", "road", "steering", '{"angle": (camber.grid_array(it.grid)[0] != 9).sum()}')
  test.equal(through(summer, "road", { grid = grid }).angle, 6)
end)

test.case("a fault is named with its file and line", function()
  for name, case in pairs {
    raising = { "steering", "1 / 0", "test.raising.py:11: ZeroDivisionError" },
    shape = { "steering", '{"angle": np.zeros(3)}', "out.angle must be float64", "(3,)" },
    field = { "steering", '{"angel": 1}', "no field 'angel'" },
    size = { "image", '{"width": 5, "pixels": np.zeros((2, 2))}', "out.pixels has the shape (2, 2)" },
    dying = { "steering", '__import__("os")._exit(4)', "ended with status 4" },
    syntax = { "steering", "1 +* 2", "test.syntax.py:11: SyntaxError" },
  } do
    test.raises(function() through(transformer(name, "ego", case[1], case[2]), "ego", {}) end, table.unpack(case, 3))
  end
  local refusing = plugin("refusing", '    def start(self):\n        raise camber.BadInput("a.csv:3: no")\n')
  test.equal(test.raises(function() through(refusing, "ego", {}) end, "cannot start: a.csv:3: no").status, 2)
  test.raises(function() camber.describe(plugin("typo", '    inputs = {"ego": "egoo"}\n')) end, "test.typo.py", "camber.ego/1")
end)

test.case("a missing interpreter, and one without NumPy, are named", function()
  test.write("bare", '#!/bin/sh\nexec /usr/bin/python3 -S "$@"\n')
  for python, cause in pairs { ["./none"] = "there is no ./none", ["./bare"] = "./bare has no NumPy" } do
    local command = ("chmod +x bare; CAMBER_PYTHON=%s %s"):format(python, test.command("plugins", "own/test.typo.py"))
    test.exits(test.shell(command), 2, cause, "CAMBER_PYTHON")
  end
end)

test.case("a plugin can own the clock, read any type, and write a file", function()
  local clock = plugin("clock", [[
    params = {"ticks": 3}
    outputs = {"ego": "ego"}

    def advance(self):
        return self.tick / 2 if self.tick < self.ticks else None

    def step(self):
        return {"ego": {"speed": self.time}}
]])
  local writer = plugin("writer", [[
    inputs = {"all": camber.many("any")}

    def finish(self, all):
        self.write_file("last.txt", f"{all[0].node} {all[0].type} {all[0].message.speed}")
]])
  camber.pipeline({ a = camber.plugin(clock, { ticks = 4 }), b = camber.plugin(writer, { from = "*" }) }):run { out = "written" }
  test.equal(test.read "written/last.txt", "a camber.ego/1 1.5")
end)

test.data_case("the example of a road detector finds the road ahead on a KITTI drive", function(data)
  local config = camber.load("kitti", {
    input = data .. "/kitti-raw/2011_09_26/2011_09_26_drive_0005_sync",
    use = { direct = test.source .. "/sdk/examples/detection.segmenter.py" },
  })
  local run <close> = config:start()
  run:step()
  local view = run:read "direct.view"
  local function confidence(ahead, left)
    return view.cells[1 + (left + 10) * 4 * view.columns + (ahead - 6) * 4].confidence
  end
  test.between(confidence(8, 0), 0.5, 1)
  test.equal(confidence(6, -10), 0)
end)
