return include "lot.lua"("parallel", "forward", "left")
