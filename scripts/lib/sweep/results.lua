-- A sweep's rows, their statistics, and its two files.
local page = require "camber.sweep.page"
local stats = require "camber.stats"

---@class Row
---@field job Job
---@field levels table<string, any> by factor
---@field outcome string
---@field cause? string
---@field metrics table<string, number> empty if the run failed
---@field data table what `measure` gave besides numbers
---@field folder string its files, if they were kept

---@class Group
---@field name string
---@field levels table<string, any>
---@field rows Row[]

---@class Results
---@field rows Row[]
---@field failed Row[] those that crashed, were refused or ran out of time
---@field factors Factor[]
---@field metrics string[]
---@field folder string
---@field seconds? number after which each run was stopped
local Results = {}
Results.__index = Results

local REPLICATES = { input = true, seed = true }

---@param store Store
---@param jobs Job[]
---@param factors Factor[]
---@param metrics? string[]
---@return Results
function Results.gather(store, jobs, factors, metrics)
  local rows, failed, met = {}, {}, {}
  for i, job in ipairs(jobs) do
    local record = store:read(job) or { outcome = "failed", cause = "it left no result" }
    rows[i] = {
      job = job,
      levels = job.levels,
      outcome = record.outcome,
      cause = record.cause,
      metrics = {},
      data = record.data or {},
      folder = store:path(job, ""),
    }
    for name, value in pairs(record.metrics or {}) do
      rows[i].metrics[name], met[name] = value or nil, true
    end
    failed[#failed + 1] = not record.metrics and rows[i] or nil
  end
  return setmetatable(
    { rows = rows, failed = failed, factors = factors, metrics = metrics or camber.keys(met), folder = store.folder },
    Results
  )
end

local function show(level)
  return type(level) == "string" and level or camber.json.encode(level)
end

---The factors that are compared: all but the inputs, the seeds and random samples, over which means are taken.
---@return string[]
function Results:treatments()
  local names = {}
  for _, factor in ipairs(self.factors) do
    names[#names + 1] = not REPLICATES[factor.name] and not factor.sampled and factor.name or nil
  end
  return names
end

---@param by? string[] factors; the treatments unless given
---@return Group[]
function Results:groups(by)
  local groups, by_name = {}, {}
  by = by or self:treatments()
  for _, row in ipairs(self.rows) do
    local parts, levels = {}, {}
    for i, factor in ipairs(by) do
      levels[factor] = row.levels[factor]
      if levels[factor] == nil then camber.expect_keys({ [factor] = true }, camber.keys(row.levels), "factor") end
      parts[i] = (type(levels[factor]) == "string" and "" or factor .. " ") .. show(levels[factor])
    end
    local name = parts[1] and table.concat(parts, ", ") or "all"
    if not by_name[name] then
      by_name[name] = { name = name, levels = levels, rows = {} }
      groups[#groups + 1] = by_name[name]
    end
    table.insert(by_name[name].rows, row)
  end
  return groups
end

---The mean over the rows that have the metric.
---@param metric string
---@param group? Group all rows unless given
---@return Estimate
function Results:mean(metric, group)
  local values = {}
  for _, row in ipairs((group or self).rows) do
    values[#values + 1] = row.metrics[metric]
  end
  return stats.estimate(values)
end

---How many runs succeeded, with a binomial interval. One that crashed did not.
---@param group? Group all rows unless given
---@return Estimate
function Results:successes(group)
  local rows, count = (group or self).rows, 0
  for _, row in ipairs(rows) do count = count + (row.metrics.success == 1 and 1 or 0) end
  return stats.share(count, #rows)
end

---The mean of a metric; of `success`, the count.
---@param metric string
---@param group? Group
---@return Estimate
function Results:estimate(metric, group)
  return metric == "success" and self:successes(group) or self:mean(metric, group)
end

---The rows of two groups that share their input, seed and sample.
---@param group Group
---@param baseline Group
---@return { [1]: Row, [2]: Row }[]
function Results:pairs(group, baseline)
  local function key_of(row)
    local parts = {}
    for i, factor in ipairs(self.factors) do
      parts[i] = group.levels[factor.name] == nil and show(row.levels[factor.name]) or ""
    end
    return table.concat(parts, "\0")
  end
  local base, found = {}, {}
  for _, row in ipairs(baseline.rows) do base[key_of(row)] = row end
  for _, row in ipairs(group.rows) do found[#found + 1] = base[key_of(row)] and { row, base[key_of(row)] } end
  return found
end

---The mean of the differences within those pairs.
---@param metric string
---@param group Group
---@param baseline Group
---@return Estimate
function Results:difference(metric, group, baseline)
  local differences = {}
  for _, pair in ipairs(self:pairs(group, baseline)) do
    local value, other = pair[1].metrics[metric], pair[2].metrics[metric]
    differences[#differences + 1] = value and other and value - other
  end
  return stats.estimate(differences)
end

---The group that differs from this one in one factor alone: the first that is not at its first level.
---@param group Group
---@param groups Group[] of all the treatments
---@return Group? like none for the first group
function Results:like(group, groups)
  local wanted, is_found = {}, false
  for _, name in ipairs(self:treatments()) do
    local first, own = show(groups[1].levels[name]), show(group.levels[name])
    wanted[name], is_found = is_found and own or first, is_found or own ~= first
  end
  for _, other in ipairs(is_found and groups or {}) do
    local fits = true
    for name, level in pairs(wanted) do fits = fits and show(other.levels[name]) == level end
    if fits then return other end
  end
end

---Means and their 95 % intervals, a row for each group, for camber.columns or plot.table.
---@param metrics? string[]
---@param by? string[]
---@return string[][]
function Results:table(metrics, by)
  metrics = metrics or self.metrics
  local rows = { { "", "runs", table.unpack(metrics) } }
  for i, group in ipairs(self:groups(by)) do
    rows[i + 1] = { group.name, tostring(#group.rows) }
    for j, metric in ipairs(metrics) do
      rows[i + 1][j + 2] = stats.show(self:estimate(metric, group))
    end
  end
  return rows
end

function Results:__tostring()
  local failures = self.failed[1] and ("%d runs failed, the first as %s\n"):format(#self.failed, self.failed[1].cause)
    or ""
  return camber.columns(self:table()) .. failures .. self.folder .. "/results.html"
end

local function cell(value)
  if math.type(value) == "float" and tonumber(("%.6f"):format(value)) == value then return ("%.6f"):format(value) end
  if type(value) == "number" then return camber.json.number(value) end
  local text = value == nil and "" or show(value)
  if text:find("^[=+@\t\r-]") then text = "'" .. text end -- or a spreadsheet would run it
  return text:find('[",;\n\r]') and '"' .. text:gsub('"', '""') .. '"' or text
end

local function columns_of(self)
  local columns = {}
  local function add(name, value_of)
    columns[#columns + 1] = { name = name, value_of = value_of }
  end
  for _, name in ipairs { "config", "input", "seed" } do
    add(name, function(row)
      return row.job[name]
    end)
  end
  for _, factor in ipairs(self.factors) do
    if not REPLICATES[factor.name] and factor.name ~= "config" then
      add(factor.name, function(row)
        return row.levels[factor.name]
      end)
    end
  end
  add("outcome", function(row)
    return row.outcome
  end)
  for _, metric in ipairs(self.metrics) do
    add(metric, function(row)
      return row.metrics[metric] and row.metrics[metric] + 0.0
    end)
  end
  add("cause", function(row)
    return row.cause
  end)
  add("overrides", function(row)
    return row.job.overrides
  end)
  add("version", function()
    return camber.version
  end)
  for _, name in ipairs { "plugins_hash", "input_hash", "key" } do
    add(name, function(row)
      return row.job[name]
    end)
  end
  return columns
end

function Results:write()
  local columns, lines = columns_of(self), {}
  for number = 0, #self.rows do
    local cells = {}
    for i, column in ipairs(columns) do
      cells[i] = cell(number == 0 and column.name or column.value_of(self.rows[number]))
    end
    lines[number + 1] = table.concat(cells, ",") .. "\n"
  end
  camber.write_file(self.folder .. "/results.csv", table.concat(lines))
  page.write(self, self.folder .. "/results.html")
end

return Results
