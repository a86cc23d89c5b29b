return function(bench)
  local method = "plugins/corridor/multi_hypothesis/"
  local program = bench.compile(("tests/bench/corridor_peer.c %sinference.c %ssearch.c"):format(method, method))
  for _, count in ipairs { 100, 1000 } do
    local ours, exhaustive = bench.shell(program .. " " .. count):match "(%S+) (%S+)"
    local name = ("corridor selection, %d hypotheses over 20 segments"):format(count)
    if count == 100 then bench.row(name, tonumber(ours), 100, "ms", "a frame at 10 Hz", "<= 0.01") end
    bench.row(name, tonumber(ours), tonumber(exhaustive), "ms", "exhaustive search")
  end
end
