return include "lot.lua"("perpendicular", "forward", "left")
