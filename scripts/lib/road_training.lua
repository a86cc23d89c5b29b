-- Trains and scores models for detection.boosted, on the cues of kitti-road.lua.
local training = {}

local COPIES = 4 -- of each frame; all but one are varied

training.ONE_CAMERA = { "colour", "texture", "shadows", "vegetation", "markings", "shape" }
training.TWO_CAMERAS = { "surface", "curbs", "obstacles", table.unpack(training.ONE_CAMERA) }

---@class Recipe
---@field cues string[] the nodes whose layers the model gets
---@field frames? string a pattern for the names of the frames
---@field variation? table parameters of sim.augment
---@field options? table parameters of output.road_trainer

-- The config with only those cues. The heights stay for the curbs, which are made of them.
local function pipeline_for(folder, cues, frames)
  local wanted, config = {}, camber.load("kitti-road", { input = folder, without = { "files", "network" } })
  for _, name in ipairs(cues) do
    wanted[name] = true
  end
  wanted.surface = wanted.surface or wanted.curbs
  for _, name in ipairs(training.TWO_CAMERAS) do
    if not wanted[name] then config:remove(name) end
  end
  return config:set("drive.frames", frames):set("drive.stereo", wanted.surface or wanted.obstacles or false)
end

-- Plays each frame several times, and puts sim.augment behind the source.
local function vary(config, options)
  local inputs = {}
  for _, edge in ipairs(config:check().edges) do
    inputs[edge.to] = inputs[edge.to] or {}
    table.insert(inputs[edge.to], edge.from == "drive" and "varied" or edge.from)
  end
  for node, from in pairs(inputs) do
    config:set(node .. ".from", from)
  end
  local from = { "drive", first = "drive.left", second = "drive.right" }
  config:extend { varied = camber.plugin("sim.augment", { from = from, period = COPIES }) }
  for key, value in pairs(options or {}) do
    config:set("varied." .. key, value)
  end
  config:set("drive.repeats", COPIES)
end

---@param folder string with image_2, gt_image_2, calib and perhaps image_3
---@param path string where the model goes
---@param recipe Recipe
---@return integer frames that it learnt from
function training.train(folder, path, recipe)
  local out, file = path:match "^(.*)/([^/]*)$"
  local keys = { from = { "drive", "ground", recipe.cues }, file = file or path }
  for key, value in pairs(recipe.options or {}) do
    keys[key] = value
  end
  local config = pipeline_for(folder, recipe.cues, recipe.frames)
  vary(config, recipe.variation)
  if not pcall(camber.describe, "output.road_trainer") then
    camber.fail "training needs XGBoost: run scripts/build/install-packages.sh trees, and then scripts/build.sh"
  end
  config:extend { trainer = camber.plugin("output.road_trainer", keys), direct = false, score = false }
  return math.tointeger(config:run({ out = out or "." }).metrics["trainer.frames"]) // COPIES
end

---@param folder string
---@param path string a model
---@param recipe Recipe
---@return number max_f in per cent
function training.score(folder, path, recipe)
  local config = pipeline_for(folder, recipe.cues, recipe.frames)
  return config:set("direct.model", path):set("direct.second_model", path):run().metrics["score.max_f"]
end

return training
