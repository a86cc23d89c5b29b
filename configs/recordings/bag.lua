-- Any ROS bag: the ego's way, and the road and lanes from its cameras and the vehicles that it lists.
-- A stage whose topic the bag lacks never runs. `camber inspect BAG` shows which topics are taken.
local on_ground = { "bag", "ground" }
local limits = { "ground", "markings", "vegetation", "curbs", "obstacles" }
local pictured = "bag.camera_ego" -- the ego as it was at each picture, however often it is measured

return pipeline {
  bag        = source.bag           { path = input() },

  stereo     = detection.stereo     { from = { "bag" }, sky = 0.3 },
  ground     = detection.ground     { from = { "bag", "stereo" } },
  colour     = detection.colour     { from = on_ground },
  texture    = detection.texture    { from = on_ground },
  shadows    = detection.shadows    { from = on_ground },
  vegetation = detection.vegetation { from = on_ground },
  markings   = detection.markings   { from = { on_ground, ego = pictured } },
  surface    = detection.surface    { from = { "stereo", "ground" } },
  curbs      = detection.curbs      { from = { on_ground, "surface" } },
  obstacles  = detection.obstacles  { from = { on_ground, "stereo" } },
  shape      = detection.road_model { from = limits },
  direct     = detection.boosted {
    from = { limits, "colour", "texture", "shadows", "surface", "shape", ego = pictured },
    image_step = 4,
  },

  cloud      = behavior.cloud       { from = { "bag" }, bend = true },
  road       = fusion.road          { from = { "bag", "direct", "cloud" } },
  lanes      = lane.graph           { from = { "bag", "markings", road = "road" } },

  files      = output.files         { from = { "bag.ego", "road", "lanes" } },
  lanelets   = output.lanelet2      { from = { "bag", "lanes" } },
  report     = output.report        { from = "*" },
}
