local FRAME_BYTES = 1242 * 375 * 3

return function(bench)
  local peer = bench.compile "tests/bench/pipe_peer.c"
  local function theirs(which)
    return bench.best(3, function()
      return tonumber((select(which, bench.shell(peer .. " " .. FRAME_BYTES):match "(%S+) (%S+)"))) / 1000
    end)
  end
  local function fixture(name, keys)
    return camber.plugin(("%s/tests/fixtures/test.%s.so"):format(bench.build, name), keys)
  end
  local function ours(nodes)
    return bench.best(3, function() return camber.pipeline(nodes):run().nodes.it.mean_ms * 1000 end)
  end

  local small = { clock = fixture("counter", { ticks = 50000 }), it = fixture("gain", { from = { "clock" }, isolate = true }) }
  bench.row("an isolated step", ours(small), theirs(1), "µs", "a round trip through a pipe", "<= 2")

  local path = bench.scratch .. "/test.look.py"
  camber.write_file(path, [[
import camber
class Look(camber.Plugin):
    inputs = {"image": "image"}
    def step(self, image):
        assert image.pixels[0, 0, 0] == self.tick % 256
]])
  local frames = {
    clock = fixture("counter", { ticks = 2000 }), camera = fixture "frames", it = camber.plugin(path, { from = { "camera" } }),
  }
  bench.row("a camera's frame into Python", ours(frames), theirs(2), "µs", "one memcpy", "<= 3")
end
