-- DDS traffic stays in a network namespace of its own, which has only loopback, without multicast.
local dds = { PEER = "tests/plugins/source/ros2/peer.cpp", LIBRARIES = "-lfastrtps -lfastcdr" }

local function quote(word)
  return "'" .. word:gsub("'", "'\\''") .. "'"
end

-- A command that runs a shell script there. All its processes end with it, after two minutes at the latest.
-- A chroot has no user namespaces, but its root needs none.
function dds.enclosed(script)
  local as_root = os.execute "unshare --user true 2>/dev/null" and "--user --map-root-user" or ""
  return ("timeout -s KILL 120 unshare %s --net --pid --mount-proc --kill-child sh -c "):format(as_root)
    .. quote("PATH=$PATH:/usr/sbin:/sbin; ip link set lo up multicast off || exit\n" .. script)
end

-- Why nothing can be tried here; else nil.
function dds.obstacle()
  if not camber.kind_of(camber.paths.prefix .. "/lib/camber/source.ros2.so") then return "Cyclone DDS is missing" end
  if not os.execute(dds.enclosed "true" .. " 2>/dev/null") then return "no network namespace can be made" end
end

-- Types with their layouts, for the peer. They follow the .msg files of ROS 2 Humble.
dds.ODOMETRY = "nav_msgs/Odometry iIss7d36z6d36z"
dds.PATH = "nav_msgs/Path iIs[iIs7d]"
dds.ACKERMANN = "ackermann_msgs/AckermannDriveStamped iIs5f"
dds.TWIST = "geometry_msgs/Twist 6d"
dds.TF = "tf2_msgs/TFMessage [iIss7d]"
dds.CLOCK = "rosgraph_msgs/Clock iI"
dds.SCAN = "sensor_msgs/LaserScan iIs7f[f][f]"

-- The peer's lines with which it is a vehicle on a straight route along x.
dds.VEHICLE = ([[
publish /odom %s
publish /route %s latched
send /route 0 0 map 2  0 0 map 0 0 0 0 0 0 1  0 0 map 500 0 0 0 0 0 1
]]):format(dds.ODOMETRY, dds.PATH)

return dds
