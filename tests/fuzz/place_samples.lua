-- Small files of poses, laser logs, maps and landmarks, for the fuzzer to start from.
package.path = arg[0]:match "^(.*)/" .. "/../?.lua;" .. package.path
local sites = require "support.sites"

return function(folder)
  sites.streams(folder .. "/streams", { seconds = 1 })
  for name, content in pairs {
    ["carmen.log"] = "PARAM a 1\nFLASER 3 1 2 81.9 0 0 0 0 0 0 0 host 0\nFLASER 2 1 2 1 0 0 1 0 0 1 host 1\n",
    ["walls/map.yaml"] = "image: map.pgm\nresolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\nfree_thresh: 0.2\n",
    ["walls/map.pgm"] = "P5\n# a comment\n2 2\n255\n\0\205\254\254",
    ["landmarks/map.csv"] = "id,x,y,z\n0,1,2,0\n1,3,4,0\n",
    ["landmarks/views.csv"] = "view,id,x,y,z\n0,0,1,2,0\n1,0,3,4,0\n",
  } do
    camber.write_file(folder .. "/" .. name, content)
  end
end
