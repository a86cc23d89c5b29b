return function(bench)
  if not bench.has_data "cameras" then return end
  local drive = bench.data .. "/kitti-raw/2011_09_26/2011_09_26_drive_0005_sync"
  for _, config in ipairs { "multibody" } do
    local summary
    local wall = bench.best(3, function()
      summary = bench.run(config, drive, "--threads", 2)
      return summary.wall_seconds
    end)
    bench.row(config .. " on a raw drive", wall, summary.seconds, "s", "real time", "<= 0.5")
  end
end
