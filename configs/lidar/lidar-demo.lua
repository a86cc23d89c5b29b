-- The demo on a simulated 3D lidar in place of its camera and its list of objects.
-- Subject: lidar
return extend("demo.lua", {
  lidar   = sim.ring_lidar          { from = { "sim" } },
  boxes   = detection.lidar_objects { from = { "lidar", "ego" } },
  objects = fusion.tracks           { from = { "boxes" } },
  camera  = detection.lidar_road    { from = { "lidar", "ego", "objects" } },
})
