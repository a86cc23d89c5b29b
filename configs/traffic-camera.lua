-- A drive with an ego and a truth.json, seen by a simulated camera too, with a plan. INPUT is a drive folder.
-- Subject: lanes
return pipeline {
  drive  = source.tracks   { path = input() },
  truth  = source.truth    { path = input() },
  camera = sim.road_camera { from = { "drive", "truth" } },
  cloud  = behavior.cloud  { from = { "drive" } },
  road   = fusion.road     { from = { "camera", "cloud" } },
  plan   = planner.fringe  { from = { "drive", "road" }, rate = 2 },

  road_score = score.road    { from = { "drive", "road", "truth" } },
  files      = output.files  { from = { "drive", "road", "plan" } },
  report     = output.report { from = "*" },
}
