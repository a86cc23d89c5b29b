-- Matches each picture of a route to an earlier pass. INPUT is a folder with reference/ and query/.
return pipeline {
  route     = source.images        { path = input() },
  known     = detection.appearance { from = { "route.reference" } },
  seen      = detection.appearance { from = { "route.query" } },
  places    = locate.sequence      { from = { reference = "known", query = "seen" } },
  locations = output.locations     { from = { "places" } },
  report    = output.report        { from = "*" },
}
