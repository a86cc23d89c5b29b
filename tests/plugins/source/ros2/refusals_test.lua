local dds, test = require "support.dds", require "support.test"
if dds.obstacle() then return test.skip("what the live link refuses", dds.obstacle()) end

local function run(...)
  return test.shell(dds.enclosed(test.command("run", ...)))
end

test.case("wrong settings are named", function()
  for setting, cause in pairs {
    ["ros.ego=odom"] = "'odom' is no topic",
    ["ros.interface=a<b"] = "'interface' must be a name like eth0",
    ["ros.interface=absent0"] = "cannot be joined on the interface absent0",
    ["send.interface=absent0"] = "another node has joined it with another 'interface'",
    ["ros.peers=127.0.0.1"] = "'peers' needs the 'interface'",
    ["ros.lockstep=true"] = "it needs their topic, 'drive'",
    ["ros.patience=0.2"] = "after 0.2 s, nobody publishes /odom; nobody publishes /route",
  } do
    test.exits(run("ros2-controller", "--set", setting), 2, cause)
  end
  test.write("twist.lua", [[return extend("ros2-controller", {
    send = source.ros2 { from = { "ros.ego", "steer", "speed" }, command = "/cmd_vel", command_type = "twist" } })]])
  test.exits(run "twist.lua", 2, "it needs a vehicle in 'from'")
end)

test.case("so are ports that cannot be published, and types that are not known", function()
  test.write("line.csv", "x,y\n0,0\n50,0\n100,0\n")
  for keys, cause in pairs {
    ['publish = { ["sim.ego"] = "/odom" }'] = "ground truth is never published",
    ['publish = { ["sim.vehicle"] = "/car" }'] = "for which ROS has no standard message",
    ['topics = { mode = { topic = "/mode", type = "own_msgs/Mode" } }'] = "needs its 'definition'",
    ['command = "/cmd_vel"'] = "'command' needs a drive, or steering, a throttle and the ego",
    ['drive = "/drive", patience = 0.2'] = "nobody publishes /drive",
    [""] = "it has no topic",
  } do
    test.write("wrong.lua", ('return extend("lap", { ros = source.ros2 { from = { "sim" }, %s } })'):format(keys))
    test.exits(run("wrong.lua", "line.csv"), 2, cause)
  end
end)

-- The second interface leads nowhere. A member that used it would count packets on it.
test.case("by default nothing is sent or heard on another interface, whatever Cyclone's own settings say", function()
  local settings = '<General><Interfaces><NetworkInterface name="near"/></Interfaces></General>'
  local result = test.shell(dds.enclosed(([[
    ip link add near type veth peer name far || exit
    for end in near far; do ip link set $end addrgenmode none multicast off up; done
    ip address add 192.0.2.1/24 dev near
    CYCLONEDDS_URI='%s' %s &
    for _ in $(seq 100); do ss -uan | grep -q '%%lo:7411' && break; sleep 0.02; done
    ss -uanH; wait; cat /proc/net/dev]]):format(settings, test.command("run", "ros2-controller", "--set", "ros.patience=1"))))
  test.exits(result, 0, "nobody publishes /odom")
  test.contains(result.out, "0.0.0.0%lo:7410", "0.0.0.0%lo:7411")
  test.equal(result.out:match "0%.0%.0%.0:%d+", nil)
  test.equal(result.out:match "far:%s*(%d+)", "0")
  test.between(tonumber(result.out:match "lo:%s*(%d+)"), 1, math.huge)
end)
