-- Maps a survey as a chain of occupancy maps, and finds a later drive on them with a particle filter.
-- INPUT is a folder with survey.log and drive.log, and perhaps fixes.csv and start.csv.
return pipeline {
  log       = source.carmen    { path = input() },
  survey    = locate.survey    { from = { "log.survey" } },
  maps      = locate.submaps   { from = { "survey" } },
  odometry  = locate.scans     { from = { "log" } },
  ego       = locate.particles {
    from = { "log.scan", "log.start", "odometry", "maps" },
    position_walk = 0.04, yaw_walk = 0.025, -- half of what the defaults allow bare wheels
  },
  files     = output.files     { from = { "ego" } },
  locations = output.locations { from = { "ego", "maps" } },
  report    = output.report    { from = "*" },
}
