-- Turns a sweep's factors into its list of runs.
local shell = require "camber.shell"

local design = {}

---@class Job
---@field config string
---@field input? string
---@field seed integer
---@field use table<string, string>
---@field set table<string, any>
---@field without string[]
---@field levels table<string, any> by factor: "config", "case", "input", "seed", a node, or "node.param"

---@class Factor
---@field name string
---@field levels any[]
---@field sampled? boolean

local Value, Distribution = {}, {}
local MOST_RUNS, SAMPLING_SEED = 1000000, 1

---Marks a list as one value, such as a goal, where it would count as a factor.
---@param list table
---@return table
function design.value(list)
  return setmetatable({ list }, Value)
end

---@param low number
---@param high number
---@return table
function design.uniform(low, high)
  return setmetatable({
    draw = function(share)
      return low + (high - low) * share
    end,
  }, Distribution)
end

---@param low number above 0
---@param high number
---@return table
function design.log_uniform(low, high)
  return setmetatable({
    draw = function(share)
      return low * (high / low) ^ share
    end,
  }, Distribution)
end

local function plain(value)
  if getmetatable(value) == Value then return value[1] end
  return value
end

local function levels_of(name, value)
  if type(value) ~= "table" or getmetatable(value) == Value or next(value) and #value == 0 then return { value } end
  return #value > 0 and value or camber.fail(("the factor '%s' has no values"):format(name))
end

local function seeds_of(seeds)
  if type(seeds) == "table" then return seeds end
  local list = {}
  for seed = 1, math.min(math.tointeger(seeds) or camber.fail "seeds must be a count or a list", MOST_RUNS + 1) do
    list[seed] = seed
  end
  return list
end

local function apply_case(job, case)
  camber.expect_keys(case, { "name", "config", "input", "use", "set", "without" }, "key of a case,")
  job.config, job.input = case.config or job.config, case.input or job.input
  for node, plugin in pairs(case.use or {}) do
    job.use[node] = plugin
  end
  for target, value in pairs(case.set or {}) do
    job.set[target] = plain(value)
  end
  table.move(case.without or {}, 1, #(case.without or {}), #job.without + 1, job.without)
  job.levels.case = case.name or camber.fail "a case needs a name"
end

-- An axis has levels, and sets one of them in a job.
local function grid_axis(factors, name, value, place)
  local levels = levels_of(name, value)
  factors[#factors + 1] = #levels > 1 and { name = name, levels = levels } or nil
  return {
    levels = levels,
    apply = function(job, level)
      job.levels[name] = plain(level)
      place(job, plain(level))
    end,
  }
end

local function sample_axis(factors, distributions, count)
  if not count then camber.fail "a sweep over distributions needs `samples`" end
  local random, samples = camber.random(SAMPLING_SEED), {}
  for i = 1, count do
    samples[i] = {}
    for _, target in ipairs(camber.keys(distributions)) do
      samples[i][target] = distributions[target].draw(random())
    end
  end
  for _, target in ipairs(camber.keys(distributions)) do
    factors[#factors + 1] = { name = target, levels = {}, sampled = true }
  end
  return {
    levels = samples,
    apply = function(job, sample)
      for target, value in pairs(sample) do
        job.set[target], job.levels[target] = value, value
      end
    end,
  }
end

local function axes_of(options)
  local axes, factors, distributions = {}, {}, {}
  local function add(name, value, place)
    if value ~= nil then axes[#axes + 1] = grid_axis(factors, name, value, place) end
  end
  add("config", options.config, function(job, config)
    job.config = config
  end)
  for _, node in ipairs(camber.keys(options.use or {})) do
    add(node, options.use[node], function(job, plugin)
      job.use[node] = plugin
    end)
  end
  for _, target in ipairs(camber.keys(options.set or {})) do
    if getmetatable(options.set[target]) == Distribution then
      distributions[target] = options.set[target]
    else
      add(target, options.set[target], function(job, value)
        job.set[target] = value
      end)
    end
  end
  if next(distributions) then axes[#axes + 1] = sample_axis(factors, distributions, options.samples) end
  add("case", options.cases, apply_case)
  add("input", options.input, function(job, input)
    job.input = input
  end)
  add("seed", seeds_of(options.seeds or 1), function(job, seed)
    job.seed = seed
  end)
  return axes, factors
end

---@param options Sweep
---@return Job[] jobs the last factor changes fastest
---@return Factor[] factors those that vary
function design.jobs(options)
  local axes, factors = axes_of(options)
  local jobs, count, without = {}, 1, options.without or {}
  for _, axis in ipairs(axes) do
    count = count * #axis.levels * 1.0
  end
  if count > MOST_RUNS then camber.fail(("the sweep has over %d runs"):format(MOST_RUNS)) end
  for number = 0, math.tointeger(count) - 1 do
    local job, stride =
      { use = {}, set = {}, without = table.move(without, 1, #without, 1, {}), levels = {} }, math.tointeger(count)
    for _, axis in ipairs(axes) do
      stride = stride // #axis.levels
      axis.apply(job, axis.levels[number // stride % #axis.levels + 1])
    end
    jobs[number + 1] = job.config and job or camber.fail "a sweep needs a config"
  end
  return jobs, factors
end

---@param job Job
---@return Config
function design.load(job)
  return camber.load(
    job.config,
    { input = job.input, seed = job.seed, use = job.use, set = job.set, without = job.without }
  )
end

-- As --set reads it. A list is in braces, and as Lua for any deeper table.
local function as_text(value, is_inner)
  if type(value) == "string" then return is_inner and ("%q"):format(value) or value end
  if type(value) == "number" then return camber.json.number(value) end
  if type(value) ~= "table" then return tostring(value) end
  local parts = {}
  for i, item in ipairs(value) do parts[i] = as_text(item, true) end
  for _, key in ipairs(value[1] == nil and camber.keys(value) or {}) do
    parts[#parts + 1] = ("[%s]=%s"):format(as_text(key, true), as_text(value[key], true))
  end
  return "{" .. table.concat(parts, ",") .. "}"
end

---The command line that repeats a run, less what a `measure` did to it.
---@param job Job
---@param seconds? number
---@return string
function design.command(job, seconds)
  local words = { "camber", "run", job.config, job.input }
  local function add(flag, value) table.move({ flag, value }, 1, 2, #words + 1, words) end
  for _, node in ipairs(camber.keys(job.use)) do add("--use", node .. "=" .. tostring(job.use[node])) end
  for _, target in ipairs(camber.keys(job.set)) do add("--set", target .. "=" .. as_text(job.set[target])) end
  for _, node in ipairs(job.without) do add("--without", node) end
  add("--seed", tostring(job.seed))
  if seconds then add("--until", as_text(seconds)) end
  for i, word in ipairs(words) do words[i] = word:find "^[%w./=_+-]+$" and word or shell.quote(word) end
  return table.concat(words, " ")
end

return design
