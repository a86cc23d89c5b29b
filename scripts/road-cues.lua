-- camber script road-cues TRAIN TEST
-- What each cue adds to detection.boosted: trains a model for each row of a table, and scores it on other frames.
-- Subject: cameras
local training = require "camber.road_training"

local train, test = arg[1], arg[2]
if not test or arg[3] then camber.fail "usage: camber script road-cues.lua TRAINING_FOLDER TEST_FOLDER" end

local STEPS = {
  { "colour", "colour (HSV)" },
  { "texture", "texture (HOG, LBP)" },
  { "shadows", "invariant image, shadows" },
  { "vegetation", "vegetation" },
  { "markings", "markings" },
  { "shape", "road model" },
  { "surface", "height, normals, curvature" },
  { "curbs", "curbs" },
  { "obstacles", "obstacles" },
}

-- Every row learns from the same frames, those with a right image, and from fewer cells than the shipped models.
local names = {}
for i, file in ipairs(camber.list(train .. "/image_3")) do
  names[i] = file:match "^[^.]*"
end
local frames, folder = ("^(%s)$"):format(table.concat(names, "|")), os.tmpname()
os.remove(folder)

local rows, cues, before = { { "cues so far", "MaxF", "gain" } }, {}, nil
local function add_row(label, second_trees)
  local model = folder .. "/road.model"
  io.stderr:write(label, "\n")
  training.train(
    train,
    model,
    { cues = cues, frames = frames, options = { sampling = 0.1, folds = 2, second_trees = second_trees } }
  )
  local score = training.score(test, model, { cues = cues })
  rows[#rows + 1] = { label, ("%.2f"):format(score), before and ("%+.2f"):format(score - before) or "" }
  before = score
end

add_row("the cell's place alone", 0)
for _, step in ipairs(STEPS) do
  table.insert(cues, step[1])
  add_row("+ " .. step[2], 0)
end
add_row "+ the second stage, on rays"

for _, file in ipairs(camber.list(folder)) do
  os.remove(folder .. "/" .. file)
end
os.remove(folder)
io.write(camber.columns(rows))
