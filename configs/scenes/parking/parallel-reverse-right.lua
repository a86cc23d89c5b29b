return include "lot.lua"("parallel", "reverse", "right")
