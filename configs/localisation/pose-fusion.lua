-- Fuses odometries and fixes that are out of step. INPUT is a folder with lidar.csv and mounts.csv.
return pipeline {
  streams   = source.poses     { path = input() },
  ego       = fusion.poses     { from = { "streams" }, lead = "lidar" },
  files     = output.files     { from = { "ego" } },
  locations = output.locations { from = { "ego" } },
  report    = output.report    { from = "*" },
}
