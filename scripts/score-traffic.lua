-- camber script score-traffic FOLDER [--out DIR] [--workers N] [--slurm]
-- The road's and the lanes' scores over a folder of drives that have a truth.json.
-- Subject: lanes
local sweep = require "camber.sweep"

local _, folders = sweep.arguments()
if #folders ~= 1 then camber.fail "usage: camber script score-traffic FOLDER" end

local drives = {}
for _, drive in ipairs(sweep.files(folders[1])) do
  drives[#drives + 1] = camber.kind_of(drive .. "/truth.json") and drive or nil
end

local LANES = { "lanes", "support", "lane_score", "lanelets" }

local results = sweep.run {
  config = "traffic",
  input = drives,
  cases = {
    { name = "the thesis's cloud", without = LANES, set = { ["cloud.model"] = "thesis" } },
    { name = "Camber's cloud", without = LANES },
    { name = "the thesis's, with lane.graph", set = { ["cloud.model"] = "thesis" } },
    { name = "with lane.geometric", use = { lanes = "lane.geometric" } },
    { name = "with lane.graph" },
  },
}
io.write(camber.columns(results:table {
  "road_score.f1",
  "road_score.precision",
  "road_score.recall",
  "road_score.boundary_jaccard",
  "lane_score.f1",
}))
print(results.folder .. "/results.html")
