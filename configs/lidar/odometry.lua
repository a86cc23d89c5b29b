-- The vehicle's way from its lidar alone: a KITTI raw drive, which needs no oxts. The origin is its first pose.
-- Subject: lidar
return pipeline {
  drive  = source.kitti  { path = input(), objects = false },
  ego    = locate.lidar  { from = { "drive" } },
  files  = output.files  { from = { "ego" } },
  report = output.report { from = { "drive.cloud", "ego" } },
}
