-- ROS messages as bytes, from plain tables. Fields that are left out are zero.
local ros = {}

local HEADER, POSE, VECTOR = "std_msgs/Header header", "geometry_msgs/Pose", "geometry_msgs/Vector3"
local UNCERTAIN, TWIST = "geometry_msgs/PoseWithCovariance", "geometry_msgs/TwistWithCovariance"
local AUTOWARE = "autoware_perception_msgs/"

-- Fields by type, with commas between them.
ros.types = {
  ["builtin_interfaces/Time"] = "int32 sec, uint32 nanosec",
  ["std_msgs/Header"] = "builtin_interfaces/Time stamp, string frame_id",
  ["std_msgs/String"] = "string data",
  ["unique_identifier_msgs/UUID"] = "uint8[16] uuid",
  ["geometry_msgs/Point"] = "float64 x, float64 y, float64 z",
  ["geometry_msgs/Point32"] = "float32 x, float32 y, float32 z",
  ["geometry_msgs/Polygon"] = "geometry_msgs/Point32[] points",
  [VECTOR] = "float64 x, float64 y, float64 z",
  ["geometry_msgs/Quaternion"] = "float64 x, float64 y, float64 z, float64 w",
  [POSE] = "geometry_msgs/Point position, geometry_msgs/Quaternion orientation",
  [UNCERTAIN] = POSE .. " pose, float64[36] covariance",
  ["geometry_msgs/PoseStamped"] = HEADER .. ", " .. POSE .. " pose",
  ["geometry_msgs/PoseWithCovarianceStamped"] = HEADER .. ", " .. UNCERTAIN .. " pose",
  ["geometry_msgs/Twist"] = VECTOR .. " linear, " .. VECTOR .. " angular",
  [TWIST] = "geometry_msgs/Twist twist, float64[36] covariance",
  ["geometry_msgs/Transform"] = VECTOR .. " translation, geometry_msgs/Quaternion rotation",
  ["geometry_msgs/TransformStamped"] = HEADER .. ", string child_frame_id, geometry_msgs/Transform transform",
  ["tf2_msgs/TFMessage"] = "geometry_msgs/TransformStamped[] transforms",
  ["nav_msgs/Odometry"] = HEADER .. ", string child_frame_id, " .. UNCERTAIN .. " pose, " .. TWIST .. " twist",
  ["nav_msgs/MapMetaData"] = "builtin_interfaces/Time map_load_time, float32 resolution, uint32 width, uint32 height, "
    .. POSE
    .. " origin",
  ["nav_msgs/OccupancyGrid"] = HEADER .. ", nav_msgs/MapMetaData info, int8[] data",
  ["sensor_msgs/NavSatStatus"] = "int8 status, uint16 service",
  ["sensor_msgs/NavSatFix"] = HEADER
    .. ", sensor_msgs/NavSatStatus status, float64 latitude, float64 longitude, "
    .. "float64 altitude, float64[9] position_covariance, uint8 position_covariance_type",
  ["sensor_msgs/Imu"] = HEADER
    .. ", geometry_msgs/Quaternion orientation, float64[9] orientation_covariance, "
    .. VECTOR
    .. " angular_velocity, float64[9] angular_velocity_covariance, "
    .. VECTOR
    .. " linear_acceleration, float64[9] linear_acceleration_covariance",
  ["sensor_msgs/LaserScan"] = HEADER
    .. ", float32 angle_min, float32 angle_max, float32 angle_increment, "
    .. "float32 time_increment, float32 scan_time, float32 range_min, float32 range_max, float32[] ranges, "
    .. "float32[] intensities",
  ["sensor_msgs/PointField"] = "string name, uint32 offset, uint8 datatype, uint32 count",
  ["sensor_msgs/PointCloud2"] = HEADER
    .. ", uint32 height, uint32 width, sensor_msgs/PointField[] fields, "
    .. "bool is_bigendian, uint32 point_step, uint32 row_step, uint8[] data, bool is_dense",
  ["sensor_msgs/Image"] = HEADER
    .. ", uint32 height, uint32 width, string encoding, uint8 is_bigendian, uint32 step, "
    .. "uint8[] data",
  ["sensor_msgs/CompressedImage"] = HEADER .. ", string format, uint8[] data",
  ["sensor_msgs/RegionOfInterest"] = "uint32 x_offset, uint32 y_offset, uint32 height, uint32 width, bool do_rectify",
  ["sensor_msgs/CameraInfo"] = HEADER
    .. ", uint32 height, uint32 width, string distortion_model, float64[] d, "
    .. "float64[9] k, float64[9] r, float64[12] p, uint32 binning_x, uint32 binning_y, sensor_msgs/RegionOfInterest roi",
  ["vision_msgs/ObjectHypothesis"] = "string class_id, float64 score",
  ["vision_msgs/ObjectHypothesisWithPose"] = "vision_msgs/ObjectHypothesis hypothesis, " .. UNCERTAIN .. " pose",
  ["vision_msgs/BoundingBox3D"] = POSE .. " center, " .. VECTOR .. " size",
  ["vision_msgs/Detection3D"] = HEADER
    .. ", vision_msgs/ObjectHypothesisWithPose[] results, "
    .. "vision_msgs/BoundingBox3D bbox, string id",
  ["vision_msgs/Detection3DArray"] = HEADER .. ", vision_msgs/Detection3D[] detections",
  [AUTOWARE .. "ObjectClassification"] = "uint8 label, float32 probability",
  [AUTOWARE .. "Shape"] = "uint8 type, geometry_msgs/Polygon footprint, " .. VECTOR .. " dimensions",
  [AUTOWARE .. "TrackedObjectKinematics"] = UNCERTAIN
    .. " pose_with_covariance, "
    .. TWIST
    .. " twist_with_covariance, "
    .. TWIST
    .. " acceleration_with_covariance, uint8 orientation_availability, bool is_stationary",
  [AUTOWARE .. "TrackedObject"] = "unique_identifier_msgs/UUID object_id, float32 existence_probability, "
    .. AUTOWARE
    .. "ObjectClassification[] classification, "
    .. AUTOWARE
    .. "TrackedObjectKinematics kinematics, "
    .. AUTOWARE
    .. "Shape shape",
  [AUTOWARE .. "TrackedObjects"] = HEADER .. ", " .. AUTOWARE .. "TrackedObject[] objects",
}

local NUMBERS = {
  bool = "I1",
  int8 = "i1",
  uint8 = "I1",
  int16 = "i2",
  uint16 = "I2",
  int32 = "i4",
  uint32 = "I4",
  int64 = "i8",
  float32 = "f",
  float64 = "d",
}

local function fields_of(type, wire)
  local sequence = wire == "ros1" and type == "std_msgs/Header" and "uint32 seq, " or ""
  return (sequence .. ros.types[type]):gmatch "([%w_/]+)(%S*) ([%w_]+)"
end

-- With the definitions of its parts, as a bag holds it.
function ros.definition(type, wire, written)
  local lines, parts = {}, {}
  written = written or {}
  for kind, length, name in fields_of(type, wire) do
    lines[#lines + 1] = ("%s%s %s\n"):format(kind, length, name)
    if ros.types[kind] and not written[kind] then
      written[kind] = true
      parts[#parts + 1] = ("%s\nMSG: %s\n%s"):format(("="):rep(80), kind, ros.definition(kind, wire, written))
    end
  end
  return table.concat(lines) .. table.concat(parts)
end

-- `wire` is "cdr", "big" for CDR that is big-endian, or "ros1". An array of bytes may be given as a string.
function ros.encode(type, message, wire)
  local parts, size = { wire == "ros1" and "" or wire == "big" and "\0\0\0\0" or "\0\1\0\0" }, 0
  local function add(bytes, alignment)
    parts[#parts + 1] = ("\0"):rep(wire == "ros1" and 0 or -size % alignment) .. bytes
    size = size + #parts[#parts]
  end
  local function write(kind, value)
    if NUMBERS[kind] then
      add(string.pack((wire == "big" and ">" or "<") .. NUMBERS[kind], value or 0), NUMBERS[kind]:packsize())
    elseif kind == "string" then
      value = (value or "") .. (wire == "ros1" and "" or "\0")
      write("uint32", #value)
      add(value, 1)
    else
      for part, length, name in fields_of(kind, wire) do
        local given = (value or {})[name]
        if length == "[]" then write("uint32", #(given or "")) end
        if length == "" then
          write(part, given)
        elseif _G.type(given) == "string" then
          add(given, 1)
        else
          for i = 1, tonumber(length:match "%d+") or #(given or "") do
            write(part, (given or {})[i])
          end
        end
      end
    end
  end
  write(type, message)
  return table.concat(parts)
end

ros.EPOCH = 1700000000

-- Seconds after ros.EPOCH, as nanoseconds after 1970.
function ros.nanoseconds(seconds)
  return ros.EPOCH * 1000000000 + math.floor(seconds * 1e9 + 0.5)
end

function ros.header(seconds, frame)
  local time = ros.nanoseconds(seconds)
  return { stamp = { sec = time // 1000000000, nanosec = time % 1000000000 }, frame_id = frame }
end

function ros.pose(x, y, yaw, z)
  local half = (yaw or 0) / 2
  return { position = { x = x, y = y, z = z }, orientation = { z = math.sin(half), w = math.cos(half) } }
end

function ros.transform(seconds, parent, child, pose)
  return {
    header = ros.header(seconds, parent),
    child_frame_id = child,
    transform = { translation = pose.position, rotation = pose.orientation },
  }
end

return ros
