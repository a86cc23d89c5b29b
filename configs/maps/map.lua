-- Reads a map in any format, shows it, and writes its lanes as CSV and as Lanelet2. INPUT is the map's file.
return pipeline {
  map      = source.map      { path = input(), two_way = false },
  lanes    = lane.map        { from = { "map" } },
  files    = output.files    { from = { "lanes" } },
  lanelets = output.lanelet2 { from = { "lanes", "map" } },
  report   = output.report   { from = { "map.scene", "lanes" } },
}
