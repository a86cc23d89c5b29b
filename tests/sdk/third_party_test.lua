local test = require "support.test"

local FLAGS = ("-I%s/sdk/include -Wall -Wextra -Werror -fsyntax-only"):format(test.quote(test.source))
local PKG_CONFIG = ("PKG_CONFIG_PATH=%s/lib/pkgconfig pkg-config"):format(test.quote(test.build))

test.plain_case("each header compiles alone, as C11 and as C++17", function()
  local sources = {}
  for _, folder in ipairs { "camber/", "camber/msg/" } do
    for _, header in ipairs(camber.list(test.source .. "/sdk/include/" .. folder, "\\.h$")) do
      table.insert(
        sources,
        test.write(#sources .. ".c", ("#include <%s%s>\ntypedef int not_empty;\n"):format(folder, header))
      )
    end
  end
  test.between(#sources, 30, 999)
  test.exits(test.shell(("cc -std=c11 -pedantic %s %s"):format(FLAGS, table.concat(sources, " "))), 0)
  test.exits(test.shell(("c++ -x c++ -std=c++17 %s %s"):format(FLAGS, table.concat(sources, " "))), 0)
end)

for _, family in ipairs(camber.list(test.source .. "/sdk/template", "^[a-z]+$")) do
  test.plain_case(("a new %s plugin builds, passes its test, verifies and runs"):format(family), function()
    test.exits(test.camber("new", family .. ".mine", family), 0)
    local made =
      test.exits(test.shell(("make -C %s check verify CFLAGS='-Wall -Wextra -Werror'"):format(family)), 0).out
    local last_check = family == "format" and "cut and damaged files" or "two instances side by side"
    test.contains(made, "Checks: 1, Failures: 0", "ok     " .. last_check, family .. ".mine is sound")
    test.exits(
      test.camber(
        "run",
        family .. "/config.lua",
        "--plugin-path",
        family,
        "--until",
        family == "parking" and "60" or "1"
      ),
      0
    )
  end)
end

test.plain_case("a format of one's own drives a lap, and verify finds one that trusts its file", function()
  local run = test.camber("run", "lap", "format/sample.ring", "--plugin-path", "format", "--without", "report")
  test.contains(test.exits(run, 0).out .. run.err, "the lap took")
  test.write("format/plugin.c", (test.read("format/plugin.c"):gsub("return cmb_refuse%b();", "abort();")))
  test.contains(test.exits(test.shell "make -C format verify", 2).out, "FAULT  cut and damaged files")
end)

test.case("new refuses a bad name, and overwrites nothing", function()
  test.exits(test.camber("new", "mine", "x"), 2, "must be FAMILY.NAME")
  test.exits(test.camber("new", "steering.mine", "x"), 2, "there are behavior, control")
  test.write("kept/plugin.c", "mine")
  test.exits(test.camber("new", "control.mine", "kept"), 2, "kept/plugin.c exists already")
  test.equal(camber.list "kept", { "plugin.c" })
end)

test.plain_case("the C++ example builds, verifies, and its own type reaches a Lua node", function()
  local examples = test.source .. "/sdk/examples"
  test.exits(
    test.shell(
      (
        "c++ -std=c++17 -O2 -Wall -Wextra -Werror %s/headway.cpp -o detection.headway.so "
        .. "$(%s --cflags --libs camber) $(%s --variable=plugin_flags camber)"
      ):format(test.quote(examples), PKG_CONFIG, PKG_CONFIG)
    ),
    0
  )
  test.contains(test.exits(test.camber("verify", "detection.headway.so"), 0).out, "ok     extreme parameters")
  test.exits(
    test.camber("run", examples .. "/headway.lua", "--plugin-path", ".", "--until", "1", "--out", "headway"),
    0
  )
  test.near(test.summary("headway").metrics["closest.distance"], 18, 2)
end)

local function verify(top, statement, flags)
  test.compile(
    "odd.one.so",
    ([[
    #include "sample.h"
    #include <time.h>
    %s
    typedef struct { int divisor; sample *out; } odd;
    static cmb_status step(void *state, const cmb_host *host) { odd *self = state; %s; return CMB_OK; }
    CMB_PLUGIN(odd, "odd.one", "Odd.", CMB_PARAMS(CMB_INT(odd, divisor, 1, 0, 9, "", "by what")),
               CMB_OUTPUTS(CMB_PORT(odd, out, sample)), .step = step);
  ]]):format(top, statement),
    flags or "-fvisibility=hidden"
  )
  return test.camber("verify", "odd.one.so")
end

test.plain_case("verify rejects faulty plugins", function()
  test.exits(verify("", "self->out->value = host->time"), 0)
  local counting = { "static int calls;", "self->out->value = ++calls" }
  for wanted, result in pairs {
    ["calls is a global"] = verify(table.unpack(counting)),
    ["one instance changed the other's results"] = verify(counting[1], counting[2], "-fvisibility=hidden -s"),
    ["it calls time"] = verify("", "self->out->value = time(0)"),
    ["a second run gave other results"] = verify("", "self->out->value = host->threads"),
    ["crashed at tick 4"] = verify("", "if (host->tick == 4) *(volatile int *)0 = 1"),
    ["with divisor = 0"] = verify("", "self->out->value = 0.0 / self->divisor"),
    ["it exports helper"] = verify("int helper(void) { return 1; }", "", ""),
    ["crashed while it was loaded"] = verify(
      "__attribute__((constructor)) static void early(void) { *(volatile int *)0 = 1; }",
      ""
    ),
  } do
    test.contains(test.exits(result, 1).out, wanted)
  end
end)

test.plain_case("verify takes a plugin's name, and runs one that needs an earlier pass", function()
  test.contains(test.exits(test.camber("verify", "locate.sequence"), 0).out, "locate.sequence is sound")
  test.exits(test.camber("verify", "locate.sequense"), 2, "did you mean 'locate.sequence'")
  test.exits(test.camber("verify", "mine/locate.sequence.so"), 2, "no such file")
end)

test.plain_case("verify runs camera plugins, and ours bear the empty rasters that it gives them", function()
  for _, path in ipairs(camber.list(test.build .. "/lib/camber", "(output|score).kitti|colour|road_model|surface")) do
    test.contains(test.exits(test.camber("verify", test.build .. "/lib/camber/" .. path), 0).out, "is sound")
  end
end)
