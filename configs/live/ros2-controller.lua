-- Drives a vehicle on ROS 2 along /route, by its /odom, with Ackermann commands on /drive.
-- Subject: driving
return pipeline {
  ros   = source.ros2     { ego = "/odom", route = "/route", vehicle = "../vehicles/twizy.ini" },
  steer = control.stanley { from = { "ros" } },
  speed = control.speed   { from = { "ros" } },
  send  = source.ros2     { from = { "ros.ego", "ros.vehicle", "steer", "speed" }, command = "/drive" },
  files = output.files    { from = { "ros.ego" } },
}
