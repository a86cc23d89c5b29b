-- The road and its lanes, from the tracks of a recorded drive alone. INPUT is a drive folder.
-- `--use lanes=lane.geometric` takes the lanes from the road's shape instead.
-- Subject: lanes
return pipeline {
  drive   = source.tracks  { path = input() },
  cloud   = behavior.cloud { from = { "drive" } },
  road    = fusion.road    { from = { "cloud", previous "support" } },
  lanes   = lane.graph     { from = { "drive", "road" } },
  support = behavior.lanes { from = { "drive", "lanes" }, rate = 2 },

  -- These three do nothing where the drive has no truth.json.
  truth      = source.truth { path = input() },
  road_score = score.road   { from = { "drive", "road", "truth" } },
  lane_score = score.lanes  { from = { "drive", "lanes", "truth" } },

  files    = output.files    { from = { "road", "lanes" } },
  lanelets = output.lanelet2 { from = { "lanes" } },
  report   = output.report   { from = "*" },
}
