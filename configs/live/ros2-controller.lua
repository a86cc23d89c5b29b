-- Drives a vehicle on ROS 2 along /route, by its /odom, with Ackermann commands on /drive.
-- Subject: driving
return pipeline {
  ros   = source.ros2     { ego = "/odom", route = "/route" },
  car   = source.vehicle  { file = "../vehicles/twizy.ini" },
  steer = control.stanley { from = { "ros", "car" } },
  speed = control.speed   { from = { "ros", "car" } },
  send  = source.ros2     { from = { "ros.ego", "car", "steer", "speed" }, command = "/drive" },
  files = output.files    { from = { "ros.ego" } },
}
