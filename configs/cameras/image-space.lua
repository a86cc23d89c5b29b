-- Driving on times to contact alone: the simulated car passes a standing one, or stops if there is no room.
-- For the second, --set sim.scene=scenes/standing-car/blocked.lua.
-- Subject: cameras
return pipeline {
  sim      = sim.world           { from = { previous "steer" }, scene = "../scenes/standing-car/room.lua" },
  ego      = sim.gps             { from = { "sim" } },
  cameras  = sim.camera          { from = { "sim" }, rate = 10 },
  features = detection.features  { from = { "cameras" }, cell = 6 },
  contact  = detection.contact   { from = { "features" }, least_closing = 1.5, reach = 24 },
  steer    = control.image_space { from = { "sim.vehicle", "sim.goal", "ego", "contact" } },
  files    = output.files        { from = { "sim", "ego" } },
  report   = output.report       { from = { "sim", "ego", "cameras.left", "contact" } },
}
