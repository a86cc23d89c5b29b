-- A detector's boxes into tracks: KITTI's tracking layout with det_02, and --set drive.sequence=0001.
-- Subject: lidar
return pipeline {
  drive  = source.kitti   { path = input(), detections = "det_02", objects = false },
  tracks = fusion.tracks  { from = { "drive" }, even_score = 2.4 },
  files  = output.objects { from = { "tracks" } },
  report = output.report  { from = { "drive.ego", "drive.boxes", "tracks" } },
}
