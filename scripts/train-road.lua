-- camber script train-road FOLDER [OUT]
-- Trains the models of detection.boosted, for two cameras and for one.
-- Subject: cameras
local training = require "camber.road_training"

local folder, out = arg[1], arg[2] or "."
if not folder or arg[3] then
  camber.fail "usage: camber script train-road.lua FOLDER [OUT]\nFOLDER has image_2, gt_image_2, calib and perhaps image_3."
end

local function train(name, cues)
  local path = ("%s/%s"):format(out, name)
  io.stderr:write("training ", path, "\n")
  print(("%s: from %d frames"):format(path, training.train(folder, path, { cues = cues })))
end

train("road-mono.model", training.ONE_CAMERA)
if camber.kind_of(folder .. "/image_3") then train("road-stereo.model", training.TWO_CAMERAS) end
