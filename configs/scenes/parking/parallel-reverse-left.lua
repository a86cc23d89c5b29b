return include "lot.lua"("parallel", "reverse", "left")
