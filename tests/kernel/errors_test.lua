local test = require "support.test"

local function check(nodes, ...)
  test.write("bad.lua", "return pipeline {\n  clock = test.counter {},\n" .. nodes .. "\n}\n")
  return test.camber("check", "bad.lua", ...)
end

for name, case in pairs {
  ["a mistyped plugin"] = { 'a = test.gian { from = { "clock" } }', "bad.lua:3", "did you mean 'test.gain'" },
  ["a missing plugin"] = { "a = nothing.here {}", "bad.lua:3", "It was sought in", "lib/camber" },
  ["a mistyped node"] = { 'a = test.gain { from = { "clcok" } }', "bad.lua:3", "did you mean 'clock'" },
  ["a mistyped output"] = { 'a = test.gain { from = { "clock.cuont" } }', "bad.lua:3", "did you mean 'count'" },
  ["a mistyped input"] = { 'a = test.gain { from = { inn = "clock" } }', "bad.lua:3", "did you mean 'in'" },
  ["a mistyped parameter"] = {
    'a = test.gain { from = { "clock" },\nfactr = 2 }',
    "bad.lua:4",
    "did you mean 'factor'",
  },
  ["a value out of range"] = { 'a = test.gain { from = { "clock" }, factor = 11 }', "bad.lua:3", "-10 to 10" },
  ["a value of another type"] = {
    'a = test.gain { from = { "clock" }, factor = "2" }',
    "bad.lua:3",
    "must be a number",
  },
  ["a missing input"] = { "a = test.gain {}", "bad.lua:3", "is missing", "clock.count" },
  ["mismatched ports"] = {
    'a = test.gain { from = { ["in"] = "clock.truth" } }',
    "bad.lua:3",
    "cannot take",
    "test.secret/1",
  },
  ["ambiguous ports"] = {
    'a = test.gain { from = { "clock" } },\nb = test.gain { from = { "clock", "a" } }',
    "bad.lua:4",
    "clock.count, a.out",
  },
  ["a cycle"] = {
    'a = test.gain { from = { "b" } },\nb = test.gain { from = { "a" } }',
    "bad.lua:",
    "a cycle: a -> b -> a",
  },
  ["two clocks"] = { "other = test.counter {}", "bad.lua:3", "both own the clock" },
  ["truth for an estimator"] = {
    'known = test.gain { from = { "clock" } }, a = node { inputs = { s = "test.secret/1" }, from = { "clock" } }',
    "bad.lua:3",
    "ground truth",
  },
  ["a config that never ends"] = { "a = (function() while true do end end)()", "bad.lua:3", "does not end" },
  ["a config that eats memory"] = {
    'a = (function() local s = "x" while true do s = s .. s end end)()',
    "bad.lua:3",
    "more memory",
  },
  ["a config that opens a file"] = { 'a = io.open "x"', "bad.lua:3", "a config has no 'io'" },
  ["a syntax error"] = { "a = = 1", "bad.lua:3" },
} do
  test.case(name .. " is named with its line", function()
    test.exits(check(case[1]), 2, table.unpack(case, 2))
  end)
end

test.case("all errors come together", function()
  test.exits(
    check 'a = test.gian {},\nb = test.gain { from = { "clock" }, factor = 99 },\nc = test.gain {}',
    2,
    "bad.lua:3",
    "bad.lua:4",
    "bad.lua:5"
  )
end)

test.case("wrong flags are refused", function()
  test.exits(check("", "--set", "clock.tciks=1"), 2, "--set clock.tciks=1", "did you mean 'ticks'")
  test.exits(check("", "--use", "clok=test.gain"), 2, "did you mean 'clock'")
  test.exits(check("", "--sead", "1"), 2, "did you mean '--seed'")
  test.exits(test.camber("rnu"), 2, "did you mean 'run'")
  test.exits(test.camber("run", "dmeo"), 2, "did you mean 'demo'")
end)

local GAIN = test.read(test.source .. "/tests/fixtures/plugins/gain.c"):gsub('"test.gain"', '"odd.one"')

local function check_library(source, flags)
  test.compile("odd.one.so", source, flags)
  return check('a = odd.one { from = { "clock" } }', "--plugin-path", ".")
end

test.case("a plugin named without its family gets the whole name as a hint", function()
  test.exits(test.camber("check", "demo", "--use", "steer=anfis"), 2, "did you mean 'control.anfis'")
end)

test.case("a library that cannot be used says why", function()
  test.exits(check_library(GAIN), 0)
  test.exits(check 'a = odd.one { from = { "clock" } }', 2, "unknown plugin") -- never from the working directory
  test.exits(check_library "int nothing;", 2, "bad.lua:3", "odd.one.so", "no descriptor")
  test.exits(check_library(GAIN, "-DSAMPLE_WITH_ANOTHER_LAYOUT"), 2, "another layout", "test.sample/1")
  test.exits(
    check_library '#include "sample.h"\nconst cmb_plugin camber_plugin = { 2, 0, sizeof(cmb_plugin) };',
    2,
    "ABI 2.0"
  )
  test.compile("libgone.so", "int gone;")
  test.compile("odd.one.so", GAIN, "-Wl,--no-as-needed -L. -lgone")
  os.remove "libgone.so"
  test.exits(check('a = odd.one { from = { "clock" } }', "--plugin-path", "."), 2, "bad.lua:3", "libgone.so")
end)

test.write("run.lua", 'return pipeline { clock = test.counter {}, a = test.faulty { from = { "clock" }, at = -1 } }')

for _, fault in ipairs { "fail", "crash" } do
  test.case(("a plugin's %s names node and tick, and spares earlier results"):format(fault), function()
    test.exits(test.camber("run", "run.lua", "--out", fault), 0)
    local log, summary = test.read(fault .. "/log.txt"), test.read(fault .. "/summary.json")
    test.exits(
      test.camber("run", "run.lua", "--out", fault, "--set", "a.at=3", "--set", "a.fault=" .. fault),
      1,
      "node 'a' (test.faulty)",
      "tick 3"
    )
    test.equal(test.read(fault .. "/log.txt"), log)
    test.equal(test.read(fault .. "/summary.json"), summary)
    test.equal(test.shell("ls -A " .. fault).out, "log.txt\nsummary.json\n")
  end)
end

test.case("Ctrl-C ends the run in good order", function()
  test.exits(test.camber("run", "run.lua", "--out", "stopped", "--set", "a.at=2", "--set", "a.fault=interrupt"), 1)
  test.equal(test.read "stopped/log.txt", "0\n1\n2\n")
  test.equal(test.summary("stopped").outcome, "interrupted")
end)

test.case("a failed write is an error", function()
  local command = test.command("run", "run.lua", "--out", "full", "--set", "clock.ticks=100000")
  test.exits(test.shell("ulimit -f 8; " .. command), 1, "full/log.txt", "cannot be written")
  test.equal(test.shell("ls -A full").out, "")
end)
