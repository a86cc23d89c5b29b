local FRAMES, WIDTH, HEIGHT = 100, 640, 480

return function(bench)
  package.path = bench.source .. "/tests/?.lua;" .. package.path
  local bags, ros = require "support.bags", require "support.ros"

  -- Pictures with a camera's noise, and a pose in each chunk, so that no chunk can be passed over.
  local random, noise = camber.random(1), {}
  for i = 1, WIDTH * HEIGHT + FRAMES * 10 do
    noise[i] = string.char(i % WIDTH // 4 + random(8))
  end
  noise = table.concat(noise)
  local function bag_of(frames)
    local messages = bags.poses(frames)
    for i = 0, frames - 1 do
      local image = { header = ros.header(i / 10), width = WIDTH, height = HEIGHT, step = WIDTH, encoding = "mono8" }
      image.data = noise:sub(i + 1, i + WIDTH * HEIGHT)
      table.insert(messages, { i / 10, "/image", "sensor_msgs/Image", image })
    end
    return bags.mcap(("%s/%d.mcap"):format(bench.scratch, frames), messages, { compression = "zstd", chunk = 2 })
  end
  local short, long = bag_of(FRAMES), bag_of(10 * FRAMES)

  local config = bench.scratch .. "/ego.lua"
  camber.write_file(
    config,
    [[return pipeline {
    bag = source.bag { path = input() },
    files = output.files { from = { "bag.ego" } },
    eye = node { from = { "bag" }, inputs = { left = "image" }, step = function() end },
  }]]
  )
  local _, short_peak = bench.run(config, short)
  local _, long_peak = bench.run(config, long)
  bench.row("memory for a bag ten times as long", long_peak, short_peak, "MB", "the short bag", "<= 1.1")

  local bytes, frames, at = assert(io.open(long, "rb")):read "a", {}, 9
  while at < #bytes - 8 do
    local kind, body, after = string.unpack("<Bs8", bytes, at)
    frames[#frames + 1], at = kind == 6 and select(2, string.unpack("<s4s8", body, 29)) or nil, after
  end
  camber.write_file(bench.scratch .. "/chunks.zst", table.concat(frames))
  local function seconds(command)
    return bench.best(3, function()
      return select(2, bench.shell(command))
    end)
  end
  local ours = seconds(
    ("%s run %s %s --without eye --out %s/out"):format(bench.quote(camber.paths.program), config, long, bench.scratch)
  )
  local megabytes = 10 * FRAMES * WIDTH * HEIGHT / 1e6
  bench.row(
    "the ego of a bag full of images",
    megabytes / ours,
    megabytes / seconds(("zstd -qt %s/chunks.zst"):format(bench.scratch)),
    "MB/s",
    "zstd on its chunks",
    ">= 0.5"
  )
end
