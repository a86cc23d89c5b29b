-- Road in single pictures, from one camera or two: a folder with image_2, calib and perhaps image_3.
-- It writes the benchmark's bev/, and is scored if the folder has gt_image_2.
-- Subject: cameras
local on_ground = { "drive", "ground" }
local limits = { "ground", "markings", "vegetation", "curbs", "obstacles" }

return pipeline {
  drive      = source.kitti         { path = input() },
  stereo     = detection.stereo     { from = { "drive" }, sky = 0.3 },
  ground     = detection.ground     { from = { "drive", "stereo" } },

  colour     = detection.colour     { from = on_ground },
  texture    = detection.texture    { from = on_ground },
  shadows    = detection.shadows    { from = on_ground },
  vegetation = detection.vegetation { from = on_ground },
  markings   = detection.markings   { from = on_ground },
  surface    = detection.surface    { from = { "stereo", "ground" } },
  curbs      = detection.curbs      { from = { on_ground, "surface" } },
  obstacles  = detection.obstacles  { from = { on_ground, "stereo" } },
  shape      = detection.road_model { from = limits },
  network    = detection.network    { from = { on_ground, "stereo" } },

  direct     = detection.boosted    {
    from = { "drive", "stereo", limits, "colour", "texture", "shadows", "surface", "shape", "network" },
  },
  score      = score.kitti          { from = { "drive", "direct" } },
  files      = output.kitti         { from = { "drive", "direct" } },
}
