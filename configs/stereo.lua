-- Disparity for each pair of a folder with image_2 and image_3; scored if it has disp_noc_0.
-- Subject: cameras
return pipeline {
  drive  = source.kitti     { path = input(), calibration = false },
  stereo = detection.stereo { from = { "drive" } },
  score  = score.kitti      { from = { "drive", "stereo" } },
  files  = output.kitti     { from = { "drive", "stereo" } },
}
