-- Small bags with a message of each type that Camber converts, for the fuzzer to start from.
package.path = arg[0]:match "^(.*)/" .. "/../?.lua;" .. package.path
local bags = require "support.bags"
local ros = require "support.ros"

local function sensors()
  local header, pose, fields = ros.header(0, "sensor"), ros.pose(1, 2, 0.5), {}
  for i, name in ipairs { "x", "y", "intensity", "ring", "t" } do
    fields[i] = { name = name, offset = i - 1, datatype = 2 }
  end
  local lens = { header = header, width = 2, height = 2, d = { 0.1 }, k = { 2, 0, 1, 0, 2, 1, 0, 0, 1 } }
  local image = { header = header, width = 2, height = 2, step = 4, encoding = "yuv422", data = "abcdefgh" }
  local track = { kinematics = { pose_with_covariance = { pose = pose } }, classification = { { label = 1 } } }
  local map =
    { header = ros.header(0, "map"), info = { resolution = 1, width = 1, height = 1, origin = pose }, data = { 0 } }
  local links = { ros.transform(0, "map", "base_link", pose), ros.transform(0, "base_link", "sensor", pose) }
  return {
    { 0, "/tf", "tf2_msgs/TFMessage", { transforms = links } },
    { 0, "/fix", "sensor_msgs/NavSatFix", { header = header, latitude = 48, longitude = 11 } },
    { 0, "/scan", "sensor_msgs/LaserScan", { header = header, range_max = 9, ranges = { 1 } } },
    {
      0,
      "/cloud",
      "sensor_msgs/PointCloud2",
      { header = header, width = 1, height = 1, fields = fields, point_step = 5, data = "abcde" },
    },
    { 0, "/left/image", "sensor_msgs/Image", image },
    { 0, "/left/camera_info", "sensor_msgs/CameraInfo", lens },
    { 0, "/tracks", "autoware_perception_msgs/TrackedObjects", { header = header, objects = { track } } },
    { 0, "/map", "nav_msgs/OccupancyGrid", map },
    table.unpack(bags.poses(3)),
  }
end

local IDL = [[

IDL: geometry_msgs/msg/PoseStamped
module geometry_msgs { module msg { typedef double double__2[2]; @verbatim (text="a") // b
struct PoseStamped { std_msgs::msg::Header header; Pose pose; sequence<unsigned long, 2> more; double__2 pair; }; }; };]]

return function(folder)
  bags.mcap(folder .. "/sensors.mcap", sensors(), { bare = true, chunk = 5 })
  bags.ros1(folder .. "/sensors.bag", sensors(), { chunk = 5 })
  bags.db3(folder .. "/sensors.db3", bags.poses(3))
  bags.mcap(folder .. "/idl.mcap", bags.poses(1), { definitions = { ["geometry_msgs/PoseStamped"] = IDL } })
  bags.mcap(folder .. "/split/a_0.mcap", bags.poses(1), { compression = "zstd" })
  camber.write_file(
    folder .. "/split/metadata.yaml",
    "rosbag2_bagfile_information:\n  relative_file_paths:\n  - a_0.mcap\n"
  )
end
