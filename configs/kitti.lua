-- A KITTI raw drive: cameras, map and tracked vehicles into fusion and the planner.
-- It does without a map.osm and without object labels. The origin is the first GPS fix, x east and y north.
-- Subject: cameras
return extend("kitti-road.lua", {
  map    = source.osm          { from = { "drive" }, path = input() .. "/map.osm", optional = true },
  prior  = detection.map_prior { from = { "drive", "ground", "map", previous "shape" } },
  shape  = { from = { "ground", "markings", "vegetation", "curbs", "obstacles", "prior" } },
  direct = {
    from = {
      "drive", "ground", "prior",
      "colour", "texture", "shadows", "vegetation", "markings", "surface", "curbs", "obstacles", "shape",
    },
    image_step = 4,
  },

  cloud    = behavior.cloud { from = { "drive" }, bend = true },
  road     = fusion.road    { from = { "drive", "direct", "cloud" } },
  lanes    = lane.graph     { from = { "drive", "road", "map", "markings" } },
  corridor = corridor.route { from = { "drive", "lanes" } },
  plan     = planner.fringe { from = { "drive", "road", "lanes", "corridor" }, confine = false },

  score  = false,
  files  = output.files  { from = { "drive", "road", "lanes", "plan" } },
  report = output.report { from = "*" },
})
