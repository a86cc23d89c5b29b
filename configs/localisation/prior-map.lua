-- Makes a prior cloud of a survey, and finds a later drive in it without GPS, by matches that arrive late.
-- INPUT is a folder with survey.log and drive.log, and perhaps fixes.csv and start.csv.
return pipeline {
  log      = source.carmen { path = input() },
  survey   = locate.survey { from = { "log.survey" } },
  odometry = locate.scans  { from = { "log" } },
  icp      = locate.icp    { from = { "log.scan", "log.start", "survey", previous "ego" } },
  ego      = fusion.poses  { from = { "log.start", "icp", odometry = "odometry" }, position_walk = 0.03, yaw_walk = 0.01 },
  files    = output.files  { from = { "ego" } },
  report   = output.report { from = "*" },
}
