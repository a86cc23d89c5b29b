-- Road in single pictures by a network alone, from one camera; kitti-road.lua adds stereo and the trees.
-- It takes the same folders, and `--set direct.model=FILE.onnx` runs a network of your own.
-- Subject: cameras
return pipeline {
  drive  = source.kitti      { path = input(), stereo = false },
  ground = detection.ground  { from = { "drive" } },
  direct = detection.network { from = { "drive", "ground" } },
  score  = score.kitti       { from = { "drive", "direct" } },
  files  = output.kitti      { from = { "drive", "direct" } },
}
