-- camber script gcdc-study [--seeds N] [--out DIR] [--workers N]
-- The three scenes of GCDC 2016, with the joint manoeuvres and without.
local sweep = require "camber.sweep"

local options = sweep.arguments { seeds = 100 }
local cases = {}
for _, scene in ipairs { "merge", "junction", "ambulance" } do
  local input = ("%s/scenes/gcdc/gcdc-%s.lua"):format(camber.paths.configs, scene)
  table.insert(cases, { name = scene, input = input })
  table.insert(cases, { name = scene .. ", without plan", input = input, without = { "plan" } })
end

print(sweep.run {
  config = "gcdc",
  cases = cases,
  seeds = options.seeds,
  without = { "report" },
  metrics = { "success", "sim.collisions", "sim.least_gap", "seconds" },
})
