-- Finds views of trunks and posts in a map of them. INPUT is a folder with map.csv and views.csv.
return pipeline {
  landmarks = source.landmarks { path = input() },
  places    = locate.cliques   { from = { map = "landmarks.map", view = "landmarks.view" } },
  locations = output.locations { from = { "places" } },
  report    = output.report    { from = "*" },
}
