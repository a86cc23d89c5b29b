-- What posed images show and a 3D model lacks: a folder with model.ply and views.csv.
-- Subject: cameras
return pipeline {
  views   = source.views      { path = input() },
  changes = detection.changes { from = { "views" } },
  files   = output.changes    { from = { "changes" } },
  report  = output.report     { from = { "views", "changes" } },
}
