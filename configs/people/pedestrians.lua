-- Where each pedestrian will be, learned from the tracks so far. INPUT is a drive folder.
-- Try --use predict=behavior.constant_velocity.
return pipeline {
  drive   = source.tracks     { path = input() },
  predict = behavior.pedlearn { from = { "drive" } },
  files   = output.people     { from = { "predict" } },
  report  = output.report     { from = "*" },
}
