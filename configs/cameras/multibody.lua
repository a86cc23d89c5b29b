-- The vehicle's way and what moves around it, from two cameras alone: a KITTI raw drive, which needs no oxts.
-- The origin is its first pose.
-- Subject: cameras
return pipeline {
  drive    = source.kitti            { path = input(), objects = false },
  features = detection.features      { from = { "drive" } },
  ego      = locate.visual           { from = { "features" } },
  boxes    = detection.moving_points { from = { "features", "ego" } },
  tracks   = fusion.tracks           { from = { "boxes" } },

  files    = output.files         { from = { "ego" } },
  points   = output.moving_points { from = { "boxes" } },
  objects  = output.objects       { from = { "tracks" } },
  report   = output.report        { from = { "drive.left", "ego", "boxes", "tracks" } },
}
