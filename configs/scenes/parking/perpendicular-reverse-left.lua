return include "lot.lua"("perpendicular", "reverse", "left")
