-- A KITTI raw drive: cameras, lidar, map and tracked vehicles into fusion and the planner.
-- Where labels or GPS are missing, the lidar stands in for them; with neither lidar nor GPS, the two cameras do.
-- It also does without a map.osm, a lidar or cameras.
-- The origin is the first GPS fix, x east and y north; with no GPS it is the first pose.
-- Subject: cameras

-- The poses are those of the GPS unit, left of the car's centre line. The body is widened to cover that.
local GPS_LEFT = 0.32 -- m

return extend("kitti-road.lua", {
  car      = source.vehicle          { file = "vehicles/kitti.ini", widening = 2 * GPS_LEFT },
  features = detection.features      { from = { "drive" }, stand_in = true },
  visual   = locate.visual           { from = { "features", given = "drive.ego" }, stand_in = true },
  movers   = detection.moving_points { from = { "features", "visual" } },
  seen     = fusion.tracks           { from = { "drive", boxes = "movers" }, stand_in = true },
  ego      = locate.lidar            { from = { "drive", given = "visual" }, stand_in = true },
  boxes    = detection.lidar_objects { from = { "drive", ego = "ego" } },
  tracks   = fusion.tracks           { from = { "seen", boxes = "boxes" }, stand_in = true },
  smooth   = detection.lidar_road    { from = { "drive", ego = "ego", objects = "tracks" } },

  map      = source.osm          { from = { "drive" }, path = input() .. "/map.osm", optional = true },
  prior    = detection.map_prior { from = { "drive", "ground", "map", previous "shape" } },
  markings = { from = { "drive", "ground", ego = "ego" } },
  network  = { from = { "drive", "ground", "stereo", ego = "ego" }, image_step = 4, xnnpack = false }, -- it is faster so
  shape    = { from = { "ground", "markings", "vegetation", "curbs", "obstacles", "prior" } },
  direct   = {
    from = {
      "drive", "stereo", "ground", "prior", "network",
      "colour", "texture", "shadows", "vegetation", "markings", "surface", "curbs", "obstacles", "shape",
      ego = "ego",
    },
    image_step = 4,
    threshold = 0.04, -- the network is surer than the trees that a junction is no road
  },

  cloud    = behavior.cloud             { from = { "ego", "tracks" }, bend = true },
  road     = fusion.road                { from = { "tracks", "direct", "smooth", "cloud" } },
  lanes    = lane.graph                 { from = { "ego", "tracks", "road", "map", "markings" } },
  corridor = corridor.route             { from = { "ego", "lanes" } },
  plan     = planner.fringe             { from = { "ego", "car", "road", "lanes", "corridor" }, confine = false },
  predict  = behavior.constant_velocity { from = { "tracks" } },
  safety   = control.safety             { from = { "ego", "car", "plan", "predict" } },

  score  = false,
  files  = output.files  { from = { "ego", "road", "lanes", "safety" } },
  report = output.report { from = "*" },
})
