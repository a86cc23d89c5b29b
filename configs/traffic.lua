-- The road, from the tracks of a recorded drive alone. INPUT is a drive folder.
return pipeline {
  drive = source.tracks  { path = input() },
  cloud = behavior.cloud { from = { "drive" } },
  road  = fusion.road    { from = { "cloud" } },

  -- These two do nothing where the drive has no truth.json.
  truth      = source.truth { path = input() },
  road_score = score.road   { from = { "drive", "road", "truth" } },

  files  = output.files  { from = { "road" } },
  report = output.report { from = "*" },
}
