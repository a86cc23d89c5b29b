-- Small files of people's boxes, streets and crossings, for the fuzzer to start from.
package.path = arg[0]:match "^(.*)/" .. "/../?.lua;" .. package.path
local people = require "support.people"

return function(folder)
  people.sequence(folder .. "/video", 3, function(frame)
    return { { 10 * frame, 20, 30, 90, 0.95 } }
  end)
  people.street(folder .. "/street")
  people.crossing(folder .. "/crossing", { { x = 3, y = 1, vy = 1 } }, { seconds = 2.4, walls = { { 8, 0, 8, 3 } } })
end
