local run <close> = camber.load(..., { set = { ["steer.gain"] = 2 } }):start()
run:step(3)
run:set("steer.gain", 1.5)
run:advance()
assert(run:metrics()["steer.offset"] < 0.05 and run:read("ego").pose.x > 70)
local results = require("camber.sweep").run { config = ..., seeds = 2, out = "sweep" }
print(run:finish().outcome .. " " .. results:mean("success").count)
