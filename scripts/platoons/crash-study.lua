-- camber script crash-study [--seeds N] [--out DIR] [--workers N]
-- A leader brakes hard from 80 km/h: the chance of a crash by the platoon's length, with radar and without, on a
-- quiet channel and on one that 50 other stations load.
local stats = require "camber.stats"
local sweep = require "camber.sweep"

local options = sweep.arguments { seeds = 200 }
local SPEED, BRAKING, BRAKES_AT = 80 / 3.6, 6, 3 -- m/s, m/s^2, s

local leader = options.out .. "/leader.csv"
local stops_at = BRAKES_AT + SPEED / BRAKING
camber.write_file(leader, ("t,speed\n0,%f\n%f,%f\n%f,0\n%f,0\n"):format(SPEED, BRAKES_AT, SPEED, stops_at, stops_at + 12))

local LOADED = { ["radio.others"] = 50 }
local results = sweep.run {
  config = "platoon",
  input = leader,
  set = { ["sim.followers"] = { 1, 3, 7, 15 } },
  cases = {
    { name = "radar, quiet" },
    { name = "radar, loaded", set = LOADED },
    { name = "no radar, quiet", without = { "radar" } },
    { name = "no radar, loaded", without = { "radar" }, set = LOADED },
  },
  seeds = options.seeds,
  without = { "score", "files", "report" },
  metrics = { "success", "sim.least_gap", "radio.loss" },
}

local rows = { { "", "crashes" } }
for i, group in ipairs(results:groups()) do
  rows[i + 1] = { group.name, stats.show(stats.share(#group.rows - results:successes(group).successes, #group.rows)) }
end
print(camber.columns(rows) .. results.folder .. "/results.html")
