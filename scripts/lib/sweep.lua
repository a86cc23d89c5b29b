-- Many runs, in child processes, as one table. docs/experiments.md is the manual.
local design = require "camber.sweep.design"
local Results = require "camber.sweep.results"
local slurm = require "camber.sweep.slurm"
local Store = require "camber.sweep.store"
local workers = require "camber.sweep.workers"

local sweep = { value = design.value, uniform = design.uniform, log_uniform = design.log_uniform }

---In `config`, `input`, `use` and `set`, a list is a factor: each of its values is tried.
---@class Sweep
---@field config? string|string[]
---@field input? string|string[]
---@field use? table<string, string|string[]> plugins by node
---@field set? table<string, any> by "node.param"
---@field without? string[] nodes to leave out
---@field cases? { name: string, config?: string, input?: string, use?: table, set?: table, without?: string[] }[] one more factor
---@field seeds? integer|integer[] how many, or which
---@field samples? integer of the distributions in `set`
---@field seconds? number of drive time, after which a run stops
---@field measure? fun(run: Run, job: Job): table? may step the run; its numbers are metrics, and all else is the row's `data`
---@field metrics? string[] for the table and the page; all, unless given
---@field out? string the folder; out/SCRIPT unless given
---@field keep? boolean each run writes its files too
---@field limit? number seconds of wall time for a run; 600 unless given
---@field workers? integer
---@field slurm? boolean|SlurmOptions

local KEYS = {
  "config",
  "input",
  "use",
  "set",
  "without",
  "cases",
  "seeds",
  "samples",
  "seconds",
  "measure",
  "metrics",
  "out",
  "keep",
  "limit",
  "workers",
  "slurm",
}
local FLAGS = { out = "", workers = 0, slurm = false, cancel = false }

local flags = {}

local function flag_value(name, text, standard)
  if text == nil then camber.fail(("--%s needs a value"):format(name)) end
  if type(standard) ~= "number" then return text end
  local whole = math.type(standard) == "integer"
  return whole and math.tointeger(tonumber(text))
    or not whole and tonumber(text)
    or camber.fail(("--%s must be a %snumber, not '%s'"):format(name, whole and "whole " or "", text))
end

---Reads the script's command line. --workers N, --slurm and --cancel then hold for its sweeps.
---@param defaults? table<string, string|number|boolean> the script's own flags
---@return table options those, and `out`: a folder for the script's results
---@return string[] words the other arguments
function sweep.arguments(defaults)
  local options, words, at = {}, {}, 1
  for _, declared in ipairs { FLAGS, defaults or {} } do
    for name, standard in pairs(declared) do
      options[name] = standard
    end
  end
  while arg[at] do
    local name, text = arg[at]:match("^%-%-([^=]+)=?(.*)$")
    if not name then
      words[#words + 1] = arg[at]
    elseif options[name] == nil then
      camber.fail(("unknown option '--%s'; there are --%s"):format(name, table.concat(camber.keys(options), ", --")))
    elseif type(options[name]) == "boolean" then
      options[name] = true
    else
      if text == "" then
        at, text = at + 1, arg[at + 1]
      end
      options[name] = flag_value(name, text, options[name])
    end
    at = at + 1
  end
  if options.out == "" then options.out = "out/" .. arg[0]:match("([^/]*)$"):gsub("%.lua$", "") end
  -- How a sweep is run is no part of its results, so a `measure` that captures the options must not see it.
  for name in pairs(FLAGS) do
    flags[name], options[name] = options[name], nil
  end
  return setmetatable(options, { __index = flags }), words
end

---@param folder string
---@param pattern? string PCRE2
---@return string[] paths sorted
function sweep.files(folder, pattern)
  local paths = {}
  for i, name in ipairs(camber.list(folder, pattern)) do
    paths[i] = folder:gsub("/+$", "") .. "/" .. name
  end
  return paths[1] and paths or camber.fail(("%s: nothing in it matches %s"):format(folder, pattern or "anything"))
end

-- Its flags work in a script that never asks for them, as long as it has none of its own.
local function default_flags()
  if not flags.out and not pcall(sweep.arguments) then flags = { out = "out/sweep", workers = 0 } end
  return flags
end

---@return string folder --out, or else out/SCRIPT
function sweep.folder()
  return default_flags().out
end

local function expect_metrics(names, record)
  for _, name in ipairs(record.metrics and names or {}) do
    camber.expect_keys({ [name] = true }, camber.keys(record.metrics), "metric")
  end
end

---Runs what has no result yet, and writes results.csv and results.html.
---@param options Sweep
---@return Results
function sweep.run(options)
  camber.expect_keys(options, KEYS, "option")
  local given = default_flags()
  local store = Store.open(options.out or given.out)
  if given.cancel then slurm.cancel(store) end
  local jobs, factors = design.jobs(options)
  store:identify(jobs, options)

  local checked = false
  local pool = {
    store = store,
    options = options,
    count = given.workers > 0 and given.workers or options.workers or camber.cores,
    on_record = function(record)
      if not checked then expect_metrics(options.metrics, record) end
      checked = checked or record.metrics ~= nil
    end,
  }
  if given.cancel then
    if store:is_complete(jobs) then return Results.gather(store, jobs, factors, options.metrics) end
    camber.fail(store.folder .. ": it has no Slurm job to cancel")
  elseif slurm.is_task() then
    slurm.work(pool, jobs)
  elseif given.slurm or options.slurm then
    slurm.run(pool, store:pending(jobs, pool.on_record), type(options.slurm) == "table" and options.slurm or {})
  else
    workers.run(pool, store:pending(jobs, pool.on_record))
  end
  local results = Results.gather(store, jobs, factors, options.metrics)
  results.seconds = options.seconds
  if not slurm.is_task() then results:write() end
  return results
end

return sweep
