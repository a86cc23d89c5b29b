-- The time to contact of all that a camera sees: a KITTI raw drive, which needs no oxts and no right images.
-- Subject: cameras
return pipeline {
  drive    = source.kitti       { path = input(), objects = false },
  features = detection.features { from = { "drive" } },
  contact  = detection.contact  { from = { "features" } },
  files    = output.contact     { from = { "drive.left", "contact" } },
  report   = output.report      { from = { "drive.left", "contact" } },
}
