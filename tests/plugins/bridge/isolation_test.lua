local test = require "support.test"

local function same_files(first, second)
  local names = camber.list(first, "\\.(csv|png|yaml)$")
  test.between(#names, 1, 99)
  for _, name in ipairs(names) do
    test.equal({ second, name, test.read(first .. "/" .. name) == test.read(second .. "/" .. name) }, { second, name, true })
  end
  test.equal(test.summary(second).metrics, test.summary(first).metrics)
end

test.plain_case("every stage of the demo gives the same bytes when it is isolated", function()
  test.exits(test.camber("run", "demo", "--until", "2", "--out", "plain"), 0)
  for name in pairs(camber.load("demo").entries) do
    test.exits(test.camber("run", "demo", "--until", "2", "--out", name, "--isolate", name), 0)
    same_files("plain", name)
  end
  test.equal(test.browse("report/report.html", "await ready; return document.body.dataset.state"), "ready")
end)

local ring = { "x,y" }
for i = 0, 39 do ring[#ring + 1] = ("%f,%f"):format(30 * math.sin(i * math.pi / 20), 30 - 30 * math.cos(i * math.pi / 20)) end
test.write("ring.csv", table.concat(ring, "\n"))

local function controller(name, statement)
  test.compile(("control.%s.so"):format(name), ([[
#include <camber/msg/motion.h>
#include <camber/plugin.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
typedef struct { const cmb_ego *ego; cmb_steering *steering; } bad;
static cmb_status step(void *state, const cmb_host *host)
{
    ((bad *)state)->steering->angle = 0.056;
    if (host->tick >= 10) { %s; }
    return CMB_OK;
}
CMB_PLUGIN(bad, "control.%s", "", CMB_INPUTS(CMB_PORT(bad, ego, cmb_ego)),
           CMB_OUTPUTS(CMB_PORT(bad, steering, cmb_steering)), .step = step);]]):format(statement, name))
  return test.write(name .. ".lua", ([[return extend("lap", {
    steer = control.%s { isolate = { seconds = 0.5, megabytes = 100 }, fallback = "control.stanley" } })]]):format(name))
end

for name, case in pairs {
  crashing = { "*(volatile int *)0 = 0", "Segmentation fault" },
  hanging = { "for (;;) pause()", "longer than its limit of 0.5 s" },
  leaking = { "memset(malloc(1 << 23), 1, 1 << 23)", "more than its limit of 100 MB" },
  leaving = { "exit(7)", "ended with status 7" },
  babbling = { 'for (int file = 3; file < 30; file++) write(file, "garbage!garbage!", 16)', "no reply of protocol 1" },
} do
  test.plain_case(("a %s controller is relieved by its fallback, and the lap is completed"):format(name), function()
    local result = test.camber("run", controller(name, case[1]), "ring.csv", "--plugin-path", ".", "--out", name)
    test.contains(test.exits(result, 0, case[2], "control.stanley takes over").out, "the lap took")
    test.contains(test.read(name .. "/trajectory.csv"):sub(1, 30), "t,x,y,yaw,speed,steer\n0.0")
  end)
end

test.plain_case("no child outlives a run that is killed", function()
  controller("stuck", 'FILE *file = fopen("child", "w"); fprintf(file, "%d", getpid()); fclose(file); pause()')
  local run = test.command("run", "stuck.lua", "ring.csv", "--plugin-path", ".", "--set", "steer.isolate=true")
  local gone = [[for i in $(seq 100); do grep -qs '^State:.[RSD]' /proc/$(cat child)/status || exit 0; sleep 0.1; done; exit 1]]
  local stuck = "for i in $(seq 100); do [ -s child ] && break; sleep 0.1; done; [ -s child ] || exit 2"
  test.exits(test.shell(("%s & %s; kill -9 $!; %s"):format(run, stuck, gone)), 0)
end)

test.case("parameters of every kind, and the mark of truth, pass through", function()
  local function planned(isolate)
    local config = camber.load("planning", { set = { ["map.shift"] = { 1, 2 } }, without = { "report" } })
    local run <close> = config:set("sim.isolate", isolate):set("map.isolate", isolate):start()
    run:step()
    return { run:read("map").lanes.items[1].points[1], run:finish().privileged }
  end
  test.equal(planned(true), planned(false))
  test.raises(function() camber.load("demo", { set = { ["steer.isolate"] = { secnds = 1 } } }):check() end, "'seconds'")
end)
