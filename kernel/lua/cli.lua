-- The command line. Results go to stdout, all else to stderr.
local config = require "kernel.config"
local core = require "kernel.core"
local problems = require "kernel.problems"
local Run = require "kernel.run"
local run_script = require "kernel.script"
local settings = require "kernel.settings"
local compare = require "camber.compare"
local reference = require "camber.reference"

local HELP = [[
Usage: camber COMMAND ...

  run CONFIG [INPUT]      Run a pipeline. CONFIG is a Lua file or an installed config, such as demo.
      --out DIR               where its files go; out/CONFIG unless given
      --until SECONDS         stop so long after the first tick
      --seed N                for all that is random; 1 unless given
      --threads N
      --set NODE.PARAM=VALUE  change a parameter; may be repeated, like the next three
      --use NODE=PLUGIN       give a node another plugin
      --without NODE          leave a node out
      --isolate NODE          run its plugin in a process of its own
      --realtime [FACTOR]     pace the ticks by the wall clock
      --watch                 run again whenever a config or a plugin is saved
      --record FILE.mcap      record the messages
      --record-ports PATTERN  only those whose NODE.PORT matches (PCRE2)
  compare CONFIG [INPUT]  Run alternatives; print a table, and write one report of all. Options as for run, and:
      --use NODE=PLUGIN,PLUGIN...   a run for each; also for each value of a --set that is repeated
  compare FOLDER FOLDER...  The same for runs that have finished.
  check CONFIG [INPUT]    Report all that is wrong with a config, and with the input if one is given.
  graph CONFIG [--dot]    Show the nodes in the order of the tick, and what each reads.
  plugins [PATTERN]       List the plugins.
  plugins NAME            Show the whole reference of a plugin, or of a message type.
  configs                 List the installed configs and scenes.
  script FILE.lua [ARG]...  Run a Lua script, or an installed one; with no file, list those.
  inspect BAG             Show what a ROS bag holds, and a config to start from.
  new FAMILY.NAME DIR     Write a small working plugin, with a Makefile, a test and a config.
      --language c|lua|python
  verify PLUGIN           Check a plugin for faults; --set PARAM=VALUE gives it a parameter.

  --plugin-path DIR[:DIR]...  --log-level error|warning|info|debug  --version  --help

Exit status: 0 done, 1 the run failed or missed its goal, 2 a wrong call, config or input file.
]]

local GLOBAL_FLAGS = { "--plugin-path", "--log-level" }
local CONFIG_FLAGS = { "--seed", "--set", "--use", "--without", "--isolate", "--threads" }
local SWITCHES = { ["--dot"] = true, ["--watch"] = true, ["--realtime"] = true }

local function joined(...)
  local all = {}
  for _, list in ipairs { ... } do table.move(list, 1, #list, #all + 1, all) end
  return all
end

-- Gives the words, and for each flag the list of its values. After `stop_after` words, all is a word.
local function parse(arguments, flags, stop_after)
  local words, given, at = {}, {}, 1
  for _, flag in ipairs(flags) do given[flag] = {} end
  while arguments[at] do
    local argument = arguments[at]
    local flag, value = argument:match("^(%-%-[^=]*)=(.*)$")
    if argument == "--" and #words < stop_after then
      stop_after = 0
    elseif #words >= stop_after or not argument:find("^%-.") then
      words[#words + 1] = argument
    elseif argument == "--help" or argument == "-h" then
      return nil
    else
      flag = flag or argument
      problems.expect_keys({ [flag] = true }, flags, "option")
      if not value and (not SWITCHES[flag] or flag == "--realtime" and tonumber(arguments[at + 1] or "")) then
        at, value = at + 1, arguments[at + 1] or problems.raise(flag .. " needs a value")
      end
      table.insert(given[flag], value or true)
    end
    at = at + 1
  end
  return words, given
end

local function last(given, flag)
  return given[flag] and given[flag][#given[flag]]
end

local function load_config(words, given)
  local seed = math.tointeger(tonumber(last(given, "--seed") or 1)) or problems.raise("--seed must be a whole number")
  local loaded = config.load(words[1], words[2], seed)
  for _, flag in ipairs { "--use", "--set" } do
    for _, text in ipairs(given[flag]) do
      local place, target, value = { file = flag .. " " .. text }, text:match("^([^=]+)=(.*)$")
      if not target then
        loaded.report:add(place, "expected %s", flag == "--use" and "NODE=PLUGIN" or "NODE.PARAM=VALUE")
      elseif flag == "--use" then
        loaded:use(target, value, place)
      else
        loaded:set(target, value, place, true)
      end
    end
  end
  for _, name in ipairs(given["--without"]) do loaded:remove(name, { file = "--without " .. name }) end
  for _, name in ipairs(given["--isolate"]) do loaded:set(name .. ".isolate", true, { file = "--isolate " .. name }) end
  return loaded
end

local function assemble(loaded, options)
  local run = Run.assemble(loaded, options)
  for _, one in ipairs(run.plan.order) do
    if one.settled.dropped[1] then
      local dropped = table.concat(one.settled.dropped, ", ")
      core.log("info", ("%s does without the config's %s"):format(one.plugin.name, dropped), one.name)
    end
  end
  return run
end

local function add_recorder(loaded, file, pattern)
  if pattern and not file then problems.raise("--record-ports needs --record") end
  if not file then return end
  if pattern then problems.check(core.matches(pattern, "")) end
  local spec = config.spec("output.mcap", { from = "*", path = file, ports = pattern })
  spec.place = { file = "--record" }
  loaded:extend { recorder = spec }
end

local function seconds_of(given)
  local seconds = last(given, "--until") and (tonumber(last(given, "--until")) or -1)
  if seconds and seconds < 0 then problems.raise("--until must be a number of seconds, from 0") end
  return seconds
end

local function out_of(given, name)
  local out = (last(given, "--out") or "out/" .. name):gsub("(.)/+$", "%1")
  return out ~= "" and out or problems.raise("--out needs a folder")
end

local function run_through(loaded, options, seconds)
  local run <close> = assemble(loaded, options):begin()
  run:advance(seconds)
  return run:finish()
end

local commands = {}

commands.run = {
  usage = "CONFIG [INPUT]", fewest = 1, most = 2,
  flags = joined(CONFIG_FLAGS, { "--out", "--until", "--record", "--record-ports", "--realtime", "--watch" }),
  action = function(words, given)
    if table.remove(given["--watch"]) then
      return require "camber.watch"(words[1], function()
        local sources = load_config(words, given):sources()
        return joined(sources.files, sources.plugins)
      end, function() return commands.run.action(words, given) end)
    end
    local pace = last(given, "--realtime")
    pace = pace == true and 1 or pace and (tonumber(pace) or 0)
    if pace and not (pace > 0 and pace < math.huge) then problems.raise("--realtime takes a positive factor") end
    local seconds, loaded = seconds_of(given), load_config(words, given)
    add_recorder(loaded, last(given, "--record"), last(given, "--record-ports"))
    local out = out_of(given, loaded.name)
    local summary = run_through(loaded, { out = out, unwatched = true, pace = pace }, seconds)
    reference.print_summary(summary, out)
    if summary.outcome == "missed" then problems.raise("the goal was not reached: " .. summary.verdict, 1) end
    return summary.status
  end,
}

-- All are checked before the first runs. One that fails is a result; a bad input ends the comparison.
local function run_variants(words, given, out)
  local runs, seconds = compare.variants(given), seconds_of(given)
  for _, run in ipairs(runs) do
    run.config = load_config(words, setmetatable(run.flags, { __index = given }))
    compare.give_report(run.config, #runs)
    Run.assemble(run.config, {}):close()
  end
  for number, run in ipairs(runs) do
    run.folder = ("%s/%d-%s"):format(out, number, run.name:gsub("[^%w.=_-]+", "_"):sub(1, 100))
    local done, result = pcall(run_through, run.config, { out = run.folder, unwatched = true }, seconds)
    if not done and not (problems.is_failure(result) and result.status == 1) then error(result, 0) end
    run.summary = done and result or { outcome = "failed", verdict = result.message, metrics = {} }
    if run.summary.outcome == "interrupted" then problems.raise("interrupted", 1) end
  end
  return runs
end

commands.compare = {
  usage = "CONFIG [INPUT] --use NODE=PLUGIN,PLUGIN...", fewest = 1, most = math.huge,
  flags = joined(CONFIG_FLAGS, { "--out", "--until" }),
  action = function(words, given)
    local out, has_variants = out_of(given, "compare"), given["--use"][1] or given["--set"][1]
    if not has_variants and core.kind_of(words[1]) == "folder" then return compare.show(compare.stored(words, out), out) end
    if words[3] then problems.raise("compare takes one config and one input, or else only folders of runs") end
    return compare.show(run_variants(words, given, out), out)
  end,
}

commands.check = {
  usage = "CONFIG [INPUT]", fewest = 1, most = 2, flags = CONFIG_FLAGS,
  action = function(words, given)
    local run <close> = assemble(load_config(words, given), {})
    if not run.config.context.needs_input then run:begin() end
    io.write(("%s: %d nodes, no problems\n"):format(run.config.file, #run.plan.order))
  end,
}

commands.graph = {
  usage = "CONFIG [INPUT]", fewest = 1, most = 2, flags = joined(CONFIG_FLAGS, { "--dot" }),
  action = function(words, given)
    local run <close> = assemble(load_config(words, given), {})
    io.write((last(given, "--dot") and reference.dot or reference.graph)(run:graph()))
  end,
}

commands.plugins = {
  usage = "[PATTERN]", fewest = 0, most = 1, flags = {},
  action = function(words) reference.show(words[1] or "") end,
}

commands.script = {
  usage = "FILE.lua [ARG]...", fewest = 0, most = math.huge, stop_after = 1, flags = { "--threads" },
  action = function(words)
    if not words[1] then return run_script("commands/list", { "scripts" }) end
    return run_script(table.remove(words, 1), words)
  end,
}

commands.configs = {
  usage = "", fewest = 0, most = 0, flags = {},
  action = function() return run_script("commands/list", { "configs" }) end,
}

commands.inspect = {
  usage = "BAG", fewest = 1, most = 1, flags = {},
  action = function(words) return run_script("commands/inspect", words) end,
}

commands.new = {
  usage = "FAMILY.NAME DIR", fewest = 2, most = 2, flags = { "--language" },
  action = function(words, given) return run_script("commands/new", joined(words, { last(given, "--language") })) end,
}

commands.verify = {
  usage = "PLUGIN", fewest = 1, most = 1, flags = { "--set" },
  action = function(words, given) return run_script("commands/verify", joined(words, given["--set"])) end,
}

local function dispatch(arguments)
  local name = table.remove(arguments, 1)
  if not name then return io.stderr:write(HELP) and 2 end
  if name == "--version" then return io.write(("camber %s (plugin ABI %s)\n"):format(core.version, core.abi)) and 0 end
  if name == "--help" or name == "-h" or name == "help" then return io.write(HELP) and 0 end
  problems.expect_keys({ [name] = true }, problems.sorted_keys(commands), "command")
  local command = commands[name]
  local words, given = parse(arguments, joined(command.flags, GLOBAL_FLAGS), command.stop_after or math.huge)
  if not words then return io.write(HELP) and 0 end
  if #words < command.fewest or #words > command.most then
    problems.raise(("usage: camber %s %s; see camber --help"):format(name, command.usage))
  end
  settings.load()
  for _, flag in ipairs { "--plugin-path", "--log-level", "--threads" } do
    for _, value in ipairs(given[flag] or {}) do settings.set(flag:sub(3):gsub("-", "_"), value) end
  end
  return command.action(words, given) or 0
end

---@param arguments string[]
---@return integer status
return function(arguments)
  local finished, result = xpcall(dispatch, function(failure)
    return problems.is_failure(failure) and failure or { message = debug.traceback(tostring(failure)), status = 1 }
  end, arguments)
  if finished then return result end
  core.progress()
  io.stdout:flush()
  io.stderr:write("camber: ", (result.message:gsub("\n([^\n\t]-: )", "\ncamber: %1")), "\n")
  return result.status
end
