local PAPERS_IMAGE = 2000 -- ms that change detection takes for each image, as its authors measured it

-- The controller's step among so many people, who stand in the cameras' view.
local function steering_among(count)
  local scene = { duration = 3, areas = { { { -9, -50 }, { 200, -50 }, { 200, 50 }, { -9, 50 } } }, scripted = {} }
  scene.ego = { start = { 0, 0, 0 }, speed = 5 }
  for i = 0, count - 1 do
    local row, column = i // 10, (i + 5) % 10 - 5
    scene.scripted[i + 1] = { category = "pedestrian", at = { 25 + 2 * row, 2.5 * column + 0.25 * row, 0 } }
  end
  return 1000 * camber.run("image-space", { set = { ["sim.scene"] = scene }, without = { "report" } }).nodes.steer.mean_ms
end

return function(bench)
  local one, hundred = math.huge, math.huge
  for _ = 1, 3 do
    one, hundred = math.min(one, steering_among(1)), math.min(hundred, steering_among(100))
  end
  bench.row("image-space control among 100 objects", hundred, one, "µs", "before 1", "<= 1.25")

  if not bench.has_data "cameras" then return end
  local drive = bench.data .. "/kitti-raw/2011_09_26/2011_09_26_drive_0005_sync"
  for _, config in ipairs { "multibody", "contact" } do
    local summary
    local wall = bench.best(3, function()
      summary = bench.run(config, drive, "--threads", 2)
      return summary.wall_seconds
    end)
    bench.row(config .. " on a raw drive", wall, summary.seconds, "s", "real time", "<= 0.5")
  end
  local summary = bench.run("changes", bench.data .. "/kitti-change/0005-a", "--threads", 2)
  bench.row("changes, an image", 1000 * summary.wall_seconds / summary.ticks, PAPERS_IMAGE, "ms", "the paper's", "<= 0.1")
end
