return include "lot.lua"("perpendicular", "reverse", "right")
