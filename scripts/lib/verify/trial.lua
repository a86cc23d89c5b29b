-- Short runs of a plugin as the node `it`. Its inputs come from the demo's scene where one of Camber's plugins makes
-- their type, and are made up otherwise.
local trial = {}

local TICKS, FEW_TICKS, SPEED = 30, 6, 8

-- By node: its plugin, and the nodes that it reads.
local PRODUCERS = {
  { "sim", "sim.world" },
  { "ego", "sim.gps", "sim" },
  { "objects", "sim.objects", "sim" },
  { "lidar", "sim.lidar", "sim" },
  { "map", "sim.map", "sim" },
  { "paint", "sim.markings", "sim" },
  { "camera", "sim.road_camera", "sim" },
  { "cloud", "behavior.cloud", "ego", "objects" },
  { "road", "fusion.road", "cloud" },
  { "lanes", "lane.graph", "ego", "map" },
  { "hypotheses", "lane.hypotheses", "ego", "paint" },
  { "corridor", "corridor.multi_hypothesis", "hypotheses" },
  { "futures", "behavior.constant_velocity", "objects" },
  { "stereo", "detection.stereo", "picture", from = { left = "picture", right = "picture" } },
  { "ground", "detection.ground", "picture", "optics" },
  { "colour", "detection.colour", "picture", "ground" },
}
local MADE_UP = { picture = "camber.image/1", optics = "camber.camera/1" }

local function source_of(type_name)
  for _, producer in ipairs(PRODUCERS) do
    local found, plugin = pcall(camber.describe, producer[2])
    for _, port in ipairs(found and plugin.outputs or {}) do
      if port.type.name == type_name then return producer[1], port.name end
    end
  end
end

local WIDTH, HEIGHT = 160, 64
local CAMERA = {
  focal_x = 100,
  focal_y = 100,
  centre_x = WIDTH / 2,
  centre_y = HEIGHT / 2,
  baseline = 0.5,
  to_vehicle = { 0, 0, 1, 1, -1, 0, 0, 0, 0, -1, 0, 1.6 },
}

local function made_up_image(tick)
  local pixels = {}
  for i = 1, 3 * WIDTH * HEIGHT do
    pixels[i] = (i * i // 97 + tick) % 256
  end
  return { name = tostring(tick), width = WIDTH, height = HEIGHT, channels = 3, pixels = pixels }
end

local FEATURES, ROUTE_FRAMES = 64, 4

-- A short route that is driven again and again.
local function made_up_appearance(tick)
  local values = {}
  for i = 1, FEATURES do
    values[i] = math.sin(i * i * (1 + tick % ROUTE_FRAMES))
  end
  return { values = values }
end

-- Real numbers move with the tick; arrays stay empty, since their lengths may have to agree with other fields.
local function made_up(described, tick)
  if described.name == "camber.image/1" then return made_up_image(tick) end
  if described.name == "camber.camera/1" then return CAMERA end
  if described.name == "camber.appearance/1" then return made_up_appearance(tick) end
  local message = {}
  for i, field in ipairs(described.fields) do
    if field.shape == "single" then
      message[field.name] = field.type and made_up(field.type, tick)
        or field.kind:find "^float" and 1 + math.sin(tick + i) / 2
        or nil
    end
  end
  return message
end

-- An input that is named `reference` is an earlier pass, so it ends early.
local function feeder(described, input)
  return camber.node {
    outputs = { out = described.name },
    step = function(self)
      if input == "reference" and self.tick >= ROUTE_FRAMES then return {} end
      return { out = made_up(described, self.tick) }
    end,
  }
end

local function add_producer(nodes, name)
  if MADE_UP[name] then nodes[name] = feeder { name = MADE_UP[name] } end
  for _, producer in ipairs(PRODUCERS) do
    if producer[1] == name and not nodes[name] then
      nodes[name] = camber.plugin(producer[2], { from = producer.from or { table.unpack(producer, 3) } })
      for i = 3, #producer do
        add_producer(nodes, producer[i])
      end
    end
  end
end

local function start(subject, params, threads, seed)
  local plugin, nodes, keys = camber.describe(subject.path), {}, { from = {} }
  if not plugin.owns_clock then
    local scene = camber.include "scenes/side-road.lua"
    scene.ego.speed = SPEED
    nodes.sim = camber.plugin("sim.world", { scene = scene })
  end
  for _, port in ipairs(plugin.inputs) do
    local node, output = source_of(port.type and port.type.name or "camber.ego/1")
    if node and not plugin.owns_clock then
      add_producer(nodes, node)
      keys.from[port.name] = node .. "." .. output
    elseif port.type then
      nodes["made_" .. port.name], keys.from[port.name] = feeder(port.type, port.name), "made_" .. port.name
    end
  end
  for key, value in pairs(params) do
    keys[key] = value
  end
  nodes.it = camber.plugin(subject.path, keys)
  return {
    run = camber.pipeline(nodes, { seed = seed }):start { threads = threads, out = subject.folder },
    plugin = plugin,
    digest = 0,
  }
end

local function absorb(self, value, name)
  if value ~= value then self.nan = self.nan or name end
  local bytes = type(value) == "number" and string.pack("d", value) or tostring(value)
  for at = 1, #bytes, 8 do
    self.digest = (self.digest ~ string.unpack("i8", bytes .. "\0\0\0\0\0\0\0", at)) * 0x100000001b3 + 1
  end
end

local function absorb_message(self, described, message, name)
  for _, field in ipairs(described.fields) do
    local values, inner =
      field.shape == "single" and { message[field.name] } or message[field.name], name .. "." .. field.name
    for i = 1, #values do
      if field.type then
        absorb_message(self, field.type, values[i], inner)
      else
        absorb(self, values[i], inner)
      end
    end
  end
end

local function step(self, looks)
  self.run:step()
  for _, port in ipairs(looks and self.plugin.outputs or {}) do
    local message = self.run:view("it." .. port.name)
    if message then absorb_message(self, port.type, message, port.name) end
  end
end

local function finish(self)
  local summary = self.run:finish()
  absorb(self, camber.json.encode(summary.metrics))
  self.run:close()
  return { digest = self.digest, nan = self.nan, steps = summary.nodes.it.steps }
end

---@class Outcome
---@field digest integer of its outputs and the metrics
---@field nan? string the first field that was not a number
---@field steps integer

---@param subject { path: string, folder: string } the plugin, and a place for its files
---@param params table<string, any>
---@param threads integer
---@param brief? boolean
---@return Outcome
function trial.alone(subject, params, threads, brief)
  local self = start(subject, params, threads, 1)
  for tick = 1, brief and FEW_TICKS or TICKS do
    step(self, tick % FEW_TICKS == 0)
  end
  return finish(self)
end

---The same as trial.alone, while a second instance with another seed runs ahead of it.
---@param subject { path: string, folder: string } the plugin, and a place for its files
---@param params table<string, any>
---@return Outcome
function trial.side_by_side(subject, params)
  local self, other = start(subject, params, 1, 1), start(subject, params, 1, 2)
  for tick = 1, TICKS do
    other.run:step(2)
    step(self, tick % FEW_TICKS == 0)
  end
  finish(other)
  return finish(self)
end

return trial
