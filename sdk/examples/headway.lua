-- The demo with the C++ plugin, and a node in Lua that reads its message:
--     camber run headway.lua --plugin-path .
return extend("demo", {
  ahead = detection.headway { from = { "ego", "objects" } },
  closest = node {
    from = { "ahead" },
    inputs = { ahead = "example.headway/1" },
    step = function(self, input)
      if input.ahead.found then
        self.least = math.min(self.least or math.huge, input.ahead.distance)
        self:metric("distance", self.least)
      end
    end,
  },
})
