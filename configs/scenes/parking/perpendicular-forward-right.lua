return include "lot.lua"("perpendicular", "forward", "right")
