-- Tunes parameters against a metric with NLopt, and writes a config that has them. docs/experiments.md is the manual.
local stats = require "camber.stats"
local sweep = require "camber.sweep"

local tune = {}

---@class Tuning
---@field config string
---@field params (string|{ [1]: string, [2]: number, [3]: number })[] "node.param", perhaps with a range narrower than its own
---@field minimize? string a metric
---@field maximize? string
---@field train? string[] the inputs to tune on
---@field test? string[] others, to report on
---@field use? table<string, string>
---@field set? table<string, any> fixed values, and the start for those that are tuned
---@field seeds? integer|integer[]
---@field seconds? number
---@field evaluations? integer 60 unless given
---@field algorithm? "subplex"|"nelder_mead"|"bobyqa"|"direct"
---@field out? string
---@field workers? integer
---@field slurm? boolean|SlurmOptions

local KEYS = {
  "config",
  "params",
  "minimize",
  "maximize",
  "train",
  "test",
  "use",
  "set",
  "seeds",
  "seconds",
  "evaluations",
  "algorithm",
  "out",
  "workers",
  "slurm",
}
local EVALUATIONS, FAILURE_COST = 60, 1e9
local LOGARITHMIC_RATIO = 100 -- a range so wide is searched by its logarithm

local function declared(config, target)
  local name, key = target:match("^([^.]*)%.(.+)$")
  local plugins, params = {}, {}
  for _, node in ipairs(config:check().nodes) do
    plugins[node.name] = node.plugin
  end
  camber.expect_keys({ [name or target] = true }, camber.keys(plugins), "node")
  for _, param in ipairs(config:params(name)) do
    params[param.name] = (param.kind == "real" or param.kind == "int") and param or nil
  end
  camber.expect_keys({ [key or ""] = true }, camber.keys(params), "numeric parameter")
  return params[key]
end

-- The search sees each parameter as a share of its range.
local function dimension_of(config, given)
  local target, low, high = table.unpack(type(given) == "table" and given or { given })
  local param = declared(config, target)
  low, high = math.max(low or param.min, param.min), math.min(high or param.max, param.max)
  if low >= high or high - low == math.huge then
    camber.fail(("'%s' needs a finite range to be tuned in"):format(target))
  end
  local warp, unwarp = tonumber, tonumber
  if low > 0 and high / low >= LOGARITHMIC_RATIO then
    warp, unwarp = math.log, math.exp
  end
  return {
    target = target,
    before = param.value,
    start = (warp(math.max(low, math.min(param.value, high))) - warp(low)) / (warp(high) - warp(low)),
    value_at = function(share)
      local value = tonumber(("%.6g"):format(unwarp(warp(low) + share * (warp(high) - warp(low)))))
      value = math.max(low, math.min(value, high))
      return param.kind == "int" and math.floor(value + 0.5) or value
    end,
  }
end

local function settings_at(options, dimensions, point)
  local set = {}
  for target, value in pairs(options.set or {}) do
    set[target] = value
  end
  for i, dimension in ipairs(point and dimensions or {}) do
    set[dimension.target] = dimension.value_at(point[i])
  end
  return set
end

local function evaluate(options, folder, inputs, cases)
  return sweep.run {
    config = options.config,
    input = inputs,
    use = options.use,
    cases = cases,
    seeds = options.seeds,
    seconds = options.seconds,
    metrics = { options.minimize or options.maximize, "success" },
    out = folder,
    workers = options.workers,
    slurm = options.slurm,
  }
end

-- A run that fails or misses its goal outweighs any gain in the metric.
local function cost_of(options, results)
  local metric, sign, cost = options.minimize or options.maximize, options.minimize and 1 or -1, 0
  for _, row in ipairs(results.rows) do
    cost = cost
      + sign * (row.metrics[metric] or 0)
      + ((row.metrics.success ~= 1 or not row.metrics[metric]) and FAILURE_COST or 0)
  end
  return cost / #results.rows
end

local function search(options, dimensions, folder)
  local question, best, least = { algorithm = options.algorithm or "subplex", start = {}, costs = {} }, nil, math.huge
  for i, dimension in ipairs(dimensions) do
    question.start[i] = dimension.start
  end
  for _ = 1, options.evaluations or EVALUATIONS do
    local point = camber.call("tool.optimizer.next", question).point
    if #point == 0 then break end
    local cost = cost_of(
      options,
      evaluate(options, folder, options.train, { { name = "trial", set = settings_at(options, dimensions, point) } })
    )
    table.insert(question.costs, cost)
    if cost < least then
      best, least = point, cost
    end
  end
  return best
end

local function literal(value)
  if type(value) == "number" then return camber.json.number(value) end
  if type(value) ~= "table" then return ("%q"):format(value) end
  local parts = {}
  for i, key in ipairs(camber.keys(value)) do
    parts[i] = ("[%s] = %s"):format(literal(key), literal(value[key]))
  end
  return "{ " .. table.concat(parts, ", ") .. " }"
end

local function config_text(options, set)
  local base = camber.kind_of(options.config) == "file" and camber.absolute(options.config) or options.config
  local lines = {
    ("-- Tuned to %s %s."):format(options.minimize and "minimize" or "maximize", options.minimize or options.maximize),
  }
  lines[2] = ("return extend(%s)"):format(literal(base))
  for _, node in ipairs(camber.keys(options.use or {})) do
    lines[#lines + 1] = ("  :use(%q, %q)"):format(node, options.use[node])
  end
  for _, target in ipairs(camber.keys(set)) do
    lines[#lines + 1] = ("  :set(%q, %s)"):format(target, literal(set[target]))
  end
  return table.concat(lines, "\n") .. "\n"
end

local function report_of(tuned)
  local rows = { { "", "before", "after", "paired difference" } }
  for _, dimension in ipairs(tuned.dimensions) do
    rows[#rows + 1] = { dimension.target, literal(dimension.before), literal(tuned.set[dimension.target]) }
  end
  for _, part in ipairs { "train", tuned.test and "test" } do
    local results = tuned[part]
    local before, after = table.unpack(results:groups())
    for _, metric in ipairs(results.metrics) do
      rows[#rows + 1] = {
        ("%s, %s"):format(metric, part),
        stats.show(results:mean(metric, before)),
        stats.show(results:mean(metric, after)),
        stats.show(results:difference(metric, after, before)),
      }
    end
  end
  return camber.columns(rows) .. tuned.file
end

---@param options Tuning
---@return { file: string, set: table<string, any>, train: Results, test?: Results } tuned with the cases "before" and "after"
function tune.run(options)
  camber.expect_keys(options, KEYS, "option")
  if (options.minimize == nil) == (options.maximize == nil) then
    camber.fail "tuning needs either `minimize` or `maximize`"
  end
  if not (options.params and options.params[1]) then camber.fail "tuning needs `params`" end
  local folder, dimensions = options.out or sweep.folder(), {}
  local config = camber.load(options.config, { use = options.use, set = options.set })
  for i, given in ipairs(options.params) do
    dimensions[i] = dimension_of(config, given)
  end

  local set = settings_at(options, dimensions, search(options, dimensions, folder .. "/train"))
  local tuned, cases =
    { file = folder .. "/tuned.lua", set = set, dimensions = dimensions },
    { { name = "before", set = options.set }, { name = "after", set = set } }
  camber.write_file(tuned.file, config_text(options, set))
  tuned.train = evaluate(options, folder .. "/train", options.train, cases)
  tuned.test = options.test and evaluate(options, folder .. "/test", options.test, cases)
  return setmetatable(tuned, { __tostring = report_of })
end

return tune
