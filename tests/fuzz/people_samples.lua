-- Small files of people's boxes, streets and crossings, for the fuzzer to start from.
package.path = arg[0]:match "^(.*)/" .. "/../?.lua;" .. package.path
local people = require "support.people"

return function(folder)
  people.sequence(folder .. "/video", 3, function(frame)
    return { { 10 * frame, 20, 30, 90, 0.95 } }
  end)
end
