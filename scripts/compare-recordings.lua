-- camber script compare-recordings FIRST.mcap SECOND.mcap [PATTERN]
-- Names the first tick, port and field that differ, among the ports that both have. The exit status is 1 if one does.
-- Subject: tools
local first, second, ports = ...
if not second then camber.fail "usage: camber script compare-recordings FIRST.mcap SECOND.mcap [PATTERN]" end

local found = camber.call("source.mcap.compare", { first = first, second = second, ports = ports })
if found.same then
  print(("The same: %d messages of %d ports."):format(found.messages, found.ports))
  return 0
end
local place = found.field == "" and found.port or ("%s, %s"):format(found.port, found.field)
print(("They differ at tick %d, in %s:"):format(found.tick, place))
io.write(camber.columns({ { first, found.first }, { second, found.second } }, "  "))
return 1
