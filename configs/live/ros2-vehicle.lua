-- A simulated vehicle on ROS 2: it publishes /odom, /route, /tf and /clock, and obeys /drive. INPUT is a circuit.
-- Each tick waits for its command; --set ros.lockstep=false --realtime runs by the wall clock instead.
-- Subject: driving
return pipeline {
  sim = sim.world { from = { previous "ros" }, scene = input(), vehicle = "../vehicles/twizy.ini", period = 0.05 },
  ego = sim.gps { from = { "sim" }, noise = 0 },
  ros = source.ros2 {
    from = { "sim", "ego" },
    publish = { ["ego.ego"] = "/odom", ["sim.route"] = "/route" }, clock = "publish",
    drive = "/drive", lockstep = true,
  },
  score  = score.tracking { from = { "sim" } },
  files  = output.files   { from = { "sim" } },
  report = output.report  { from = "*" },
}
