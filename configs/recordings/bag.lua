-- Any ROS bag: the ego's way, and the road, lanes and a plan from its cameras, lidar and objects.
-- Where it has no pose or no objects, the lidar stands in for them.
-- A stage whose topic the bag lacks never runs. `camber inspect BAG` shows which topics are taken.
local on_ground = { "bag", "ground" }
local limits = { "ground", "markings", "vegetation", "curbs", "obstacles" }

-- The ego as it was at each picture, however often it is measured; in a bag with no pose, the lidar's.
local at_pictures = node {
  from = { measured = "bag.camera_ego", estimated = "ego" },
  inputs = { measured = { "ego", optional = true }, estimated = { "ego", optional = true } },
  outputs = { ego = "ego" },
  step = function(self, input)
    local ego = input.measured or input.estimated
    if ego.time == self.last_time then return end
    self.last_time = ego.time
    return { ego = ego }
  end,
}

return pipeline {
  bag        = source.bag           { path = input() },
  car        = source.vehicle       {},
  ego        = locate.lidar         { from = { "bag.cloud", given = "bag.ego" }, stand_in = true, patience = 1 },
  pictured   = at_pictures,

  boxes      = detection.lidar_objects { from = { "bag.cloud", "ego" } },
  tracks     = fusion.tracks           { from = { "bag.objects", "boxes" }, stand_in = true },
  smooth     = detection.lidar_road    { from = { "bag.cloud", "ego", "tracks" } },

  stereo     = detection.stereo     { from = { "bag" }, sky = 0.3 },
  ground     = detection.ground     { from = { "bag", "stereo" } },
  colour     = detection.colour     { from = on_ground },
  texture    = detection.texture    { from = on_ground },
  shadows    = detection.shadows    { from = on_ground },
  vegetation = detection.vegetation { from = on_ground },
  markings   = detection.markings   { from = { on_ground, ego = "pictured" } },
  surface    = detection.surface    { from = { "stereo", "ground" } },
  curbs      = detection.curbs      { from = { on_ground, "surface" } },
  obstacles  = detection.obstacles  { from = { on_ground, "stereo" } },
  shape      = detection.road_model { from = limits },
  network    = detection.network    { from = { on_ground, "stereo", ego = "pictured" }, image_step = 4, xnnpack = false },
  direct     = detection.boosted {
    from = { limits, "colour", "texture", "shadows", "surface", "shape", "network", ego = "pictured" },
    image_step = 4,
    threshold = 0.04, -- as in kitti.lua
  },

  cloud      = behavior.cloud       { from = { "ego", "tracks" }, bend = true },
  road       = fusion.road          { from = { "tracks", "direct", "smooth", "cloud" } },
  lanes      = lane.graph           { from = { "ego", "tracks", "markings", road = "road" } },

  corridor   = corridor.route             { from = { "ego", "lanes" }, rate = 2 },
  plan       = planner.fringe             { from = { "ego", "car", "road", "lanes", "corridor" }, confine = false, rate = 2 },
  predict    = behavior.constant_velocity { from = { "tracks" } },
  safety     = control.safety             { from = { "ego", "car", "plan", "predict" }, rate = 10 },

  files      = output.files         { from = { "ego", "road", "lanes", "safety" } },
  lanelets   = output.lanelet2      { from = { "bag", "lanes" } },
  report     = output.report        { from = "*" },
}
