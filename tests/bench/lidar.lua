return function(bench)
  if not bench.has_data "lidar" then return end
  local unpack = ("%s %s label_02.txt"):format(bench.quote(bench.data .. "/unpack-lidar"), bench.quote(bench.scratch .. "/lidar"))
  local drive = bench.shell(unpack):match "[^\n]+"
  local peer = ("OMP_NUM_THREADS=2 /usr/bin/python3 %s %s"):format(
    bench.quote(bench.source .. "/tests/bench/lidar_peer.py"), bench.quote(drive .. "/velodyne_points/data"))
  local objects, odometry = math.huge, math.huge
  for _ = 1, 2 do
    local first, second = bench.shell(peer):match "(%S+) (%S+)%s*$"
    objects, odometry = math.min(objects, tonumber(first)), math.min(odometry, tonumber(second))
  end

  local function ours(config, ...)
    local names = { ... }
    return bench.best(3, function()
      local nodes, sum = camber.run(config, { input = drive, without = { "report" }, threads = 2, seconds = 3 }).nodes, 0
      for _, name in ipairs(names) do sum = sum + nodes[name].mean_ms end
      return sum
    end)
  end
  bench.row("objects from a scan", ours("objects", "boxes", "tracks"), objects, "ms", "Open3D's plane and DBSCAN", "<= 0.2")
  bench.row("odometry, a scan", ours("odometry", "ego"), odometry, "ms", "Open3D's point-to-plane ICP", "<= 0.25")

  local summary, memory
  local wall = bench.best(3, function()
    summary, memory = bench.run("kitti", drive, "--threads", 2)
    return summary.wall_seconds
  end)
  bench.row("kitti.lua with the lidar", wall, summary.seconds, "s", "real time", "<= 0.667")
  bench.row("kitti.lua with the lidar, memory", memory, 300, "MB", "allowed", "<= 1")
end
