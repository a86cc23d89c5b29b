-- Road users from the lidar of a KITTI raw drive, tracked in the world of kitti.lua. It reads no labels.
-- Subject: lidar
return pipeline {
  drive  = source.kitti            { path = input(), objects = false },
  ego    = locate.lidar            { from = { "drive" }, stand_in = true },
  boxes  = detection.lidar_objects { from = { "drive.cloud", "ego" } },
  tracks = fusion.tracks           { from = { "boxes" } },
  files  = output.objects          { from = { "tracks" } },
  report = output.report           { from = { "drive.cloud", "ego", "boxes", "tracks" } },
}
