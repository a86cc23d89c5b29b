return include "lot.lua"("parallel", "forward", "right")
