local ROUNDS = 3

local function step_ms(config, input, node, set)
  return camber.run(config, { input = input, set = set, threads = 1 }).nodes[node].mean_ms
end

local function long_drives(bench)
  local sites = dofile(bench.source .. "/tests/support/sites.lua")
  for _, case in ipairs {
    { "the online graph", "pose-fusion", sites.streams, { seconds = 100 }, { seconds = 1000 } },
    { "the particle filter", "multi-map", sites.hall, { scans = 90 }, { scans = 900 } },
  } do
    local name, config, make = table.unpack(case)
    local short, long = make(bench.scratch .. "/short-" .. config, case[4]), make(bench.scratch .. "/long-" .. config, case[5])
    local short_ms, long_ms = math.huge, math.huge
    for _ = 1, ROUNDS do
      short_ms, long_ms = math.min(short_ms, step_ms(config, short, "ego")), math.min(long_ms, step_ms(config, long, "ego"))
    end
    bench.row(("a step of %s, ten times the drive"):format(name), long_ms, short_ms, "ms", "the drive", "<= 1.2")
  end
end

local function cliques(bench)
  local ours, cliquer = 0, 0
  for _, name in ipairs(camber.list(bench.data .. "/cliques", "\\.clq$")) do
    local file = bench.quote(bench.data .. "/cliques/" .. name)
    local call = ("%s script clique %s %s/clique.csv"):format(bench.quote(camber.paths.program), file, bench.scratch)
    ours = ours + select(2, bench.shell(call))
    cliquer = cliquer + select(2, bench.shell("cliquer -u -q -q " .. file))
  end
  bench.row("the DIMACS cliques, all together", ours, cliquer, "s", "Cliquer", "<= 0.2")

  local function view_ms(partitions)
    return bench.best(ROUNDS, function()
      return step_ms("landmark-places", bench.data .. "/landmarks/campus", "places", { ["places.partitions"] = partitions })
    end)
  end
  bench.row("views of the campus", 1000 / view_ms(true), 1000 / view_ms(false), "/s", "testing all pairs", ">= 6.6")
end

local function hashing(bench)
  local program = bench.compile(
    "tests/bench/hash_peer.c plugins/detection/appearance/gradients.c "
      .. "plugins/locate/sequence/features.c plugins/locate/sequence/hash.c "
      .. "plugins/locate/sequence/reference.c plugins/locate/sequence/whitening.c",
    "-ftree-vectorize -lspng -lturbojpeg"
  )
  local hashed, all = bench.shell(program .. " " .. bench.quote(bench.data .. "/image-routes/nordland")):match "(%S+) (%S+)"
  bench.row("look-ups among 10,000 places", 1 / hashed, 1 / all, "/s", "comparing all", ">= 20")
end

return function(bench)
  long_drives(bench)
  if not bench.has_data "localisation" then return end
  cliques(bench)
  hashing(bench)
end
