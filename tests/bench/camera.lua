local DRIVE = "/kitti-raw/2011_09_26/2011_09_26_drive_0005_sync"

local function python(bench, script, ...)
  local words = { "/usr/bin/python3", bench.quote(bench.source .. "/tests/bench/" .. script) }
  for _, word in ipairs { ... } do
    words[#words + 1] = bench.quote(word)
  end
  return (bench.shell(table.concat(words, " ")))
end

local function stereo(bench)
  local folder = bench.data .. "/kitti-stereo"
  local ours = bench.best(5, function()
    return camber.run("stereo", { input = folder, without = { "files", "score" }, threads = 2 }).nodes.stereo.mean_ms
  end)
  local theirs = bench.best(3, function()
    return tonumber(python(bench, "stereo_peer.py", folder, 2))
  end)
  bench.row("stereo, 128 disparities", ours, theirs, "ms", "OpenCV's SGBM 3WAY", "<= 0.2")
end

-- One frame's layers, in the model's order.
local function write_layers(bench, model)
  local run <close> = camber.load("kitti-road", { input = bench.data .. "/kitti-road/val" }):start()
  run:step()
  local layers, parts = {}, {}
  for _, node in ipairs(require("camber.road_training").TWO_CAMERAS) do
    for _, layer in ipairs(run:read(node .. ".cue").layers) do
      layers[layer.name] = layer.values
    end
  end
  for name in camber.read_text(model):match("\nlayers %d+(.-)\nforest"):gmatch "\n(%S+)" do
    for _, value in ipairs(layers[name]) do
      parts[#parts + 1] = string.pack("f", value)
    end
  end
  camber.write_file(bench.scratch .. "/layers", table.concat(parts))
  return bench.scratch .. "/layers"
end

local function trees(bench)
  local model = camber.paths.configs .. "/models/road-stereo.model"
  local program = bench.compile("tests/bench/forest_peer.c", "-lxgboost")
  local output = bench.shell(table.concat({ program, bench.quote(model), write_layers(bench, model) }, " "))
  local ours, theirs, difference = output:match "(%S+) (%S+) (%S+)"
  bench.row("tree inference, a frame", tonumber(ours), tonumber(theirs), "ms", "XGBoost", "<= 0.333")
  bench.row("its largest difference from XGBoost", tonumber(difference), 1e-5, "", "allowed", "<= 1")
end

-- Our step also makes the network's input and reads its output; OpenCV's does not.
local function network(bench)
  local function run(threads, xnnpack)
    local set = { ["direct.xnnpack"] = xnnpack }
    local without = { "files", "score" }
    return camber.run("road-network", { input = bench.data .. DRIVE, without = without, set = set, threads = threads })
  end
  local theirs = bench.best(3, function()
    return tonumber(python(bench, "network_peer.py", camber.paths.configs .. "/models/road.onnx", 7, 96, 320, 1))
  end)
  for _, xnnpack in ipairs { true, false } do
    local ours = bench.best(3, function() return run(1, xnnpack).nodes.direct.mean_ms end)
    local name = "the network on one thread, " .. (xnnpack and "by XNNPACK" or "by its own loops")
    bench.row(name, ours, theirs, "ms", "OpenCV's dnn", "<= 0.333")
  end
  local seconds
  local wall = bench.best(3, function()
    local summary = run(2, true)
    seconds = summary.seconds
    return summary.wall_seconds
  end)
  bench.row("road by the network alone", wall, seconds, "s", "real time", "<= 0.125")
end

local function drive(bench, name, folder, target)
  local seconds, memory
  local wall = bench.best(3, function()
    local summary, peak = bench.run("kitti", folder, "--threads", 2)
    seconds, memory = summary.seconds, peak
    return summary.wall_seconds
  end)
  bench.row(name, wall, seconds, "s", "real time", target)
  bench.row(name .. ", memory", memory, 500, "MB", "allowed", "<= 1")
end

return function(bench)
  if not bench.has_data "camera" then return end
  stereo(bench)
  trees(bench)
  network(bench)
  drive(bench, "kitti.lua from JPEG", bench.data .. DRIVE, "<= 0.2857")
  python(bench, "png_drive.py", bench.data .. DRIVE, bench.scratch .. "/png")
  drive(bench, "kitti.lua from PNG", bench.scratch .. "/png", "<= 0.667")
end
