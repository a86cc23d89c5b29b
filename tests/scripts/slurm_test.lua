-- Slurm's commands are stood in for by scripts that answer from files.
local test = require "support.test"

for name, body in pairs {
  scontrol = "echo 'MaxArraySize = 1001'",
  sbatch = "echo . >>submitted; echo 77",
  scancel = "[ ! -e away ] || { echo 'Unable to contact slurm controller' >&2; exit 1; }",
  sacct = "exit 1",
  squeue = [[
case "$*" in *states=all*) cat states; exit;; esac
[ ! -e away ] || { [ -e stays ] || rm away; echo 'Unable to contact slurm controller' >&2; exit 1; }]],
} do
  test.write("bin/" .. name, "#!/bin/sh\n" .. body .. "\n")
end
test.shell "chmod +x bin/*"
test.write("study.lua", 'require("camber.sweep").run { config = "demo", seeds = 2, slurm = { retries = 1 } }')

local function sweep(states, ...)
  test.write("states", states)
  test.write("submitted", "")
  local result = test.shell("PATH=$PWD/bin:$PATH " .. test.command("script", "study.lua", ...))
  return result, select(2, test.read("submitted"):gsub("\n", ""))
end

test.case("a controller that is away is asked again, and lost tasks are submitted again", function()
  test.write("away", "")
  local result, submissions = sweep("CANCELLED 2026-01-01T10:00:00\nNODE_FAIL 2026-01-01T10:00:09\n", "--out", "a")
  test.contains(result.err, "squeue failed, and is tried again")
  test.equal(submissions, 2)
end)

test.case("scancel of the job ends the sweep", function()
  local result, submissions = sweep("COMPLETED 2026-01-01T10:00:00\nCANCELLED 2026-01-01T10:00:09\n", "--out", "b")
  test.exits(result, 1, "the sweep was cancelled")
  test.equal(submissions, 1)
end)

test.case("a job that cannot be cancelled is not forgotten", function()
  for _, name in ipairs { "away", "stays", "c/slurm/job" } do
    test.write(name, "77")
  end
  test.exits(sweep("", "--out", "c", "--cancel"), 1, "scancel failed")
  test.equal(test.read "c/slurm/job", "77")
end)
