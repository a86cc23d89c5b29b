-- results.html: for each metric, a plot and a table of means and paired differences.
local design = require "camber.sweep.design"
local plot = require "camber.plot"
local stats = require "camber.stats"

local page = {}

local MOST_FAILURES_SHOWN = 50

local function numeric_treatment(results)
  for _, name in ipairs(results:treatments()) do
    if type(results.rows[1].levels[name]) == "number" then return name end
  end
end

local function plot_course(results, metric, factor)
  local others, series = {}, {}
  for _, name in ipairs(results:treatments()) do
    others[#others + 1] = name ~= factor and name or nil
  end
  for i, group in ipairs(results:groups(others)) do
    series[i] = { name = others[1] and group.name, points = {} }
    for j, level in ipairs(results.groups(group, { factor })) do
      local estimate = results:estimate(metric, level)
      series[i].points[j] = { level.levels[factor], estimate.mean, estimate.margin or 0, low = estimate.low,
        high = estimate.high }
    end
  end
  return plot.lines { x = factor, y = metric, series = series }
end

local function plot_samples(groups, metric, factor)
  local series = {}
  for i, group in ipairs(groups) do
    series[i] = { name = groups[2] and group.name, style = "dots", points = {} }
    for j, row in ipairs(group.rows) do
      series[i].points[j] = { row.levels[factor], row.metrics[metric] }
    end
  end
  return plot.lines { x = factor, y = metric, series = series }
end

local function change_of(results, metric, group, like)
  if metric ~= "success" then
    local difference = results:difference(metric, group, like)
    return stats.show(difference) .. (difference.margin and math.abs(difference.mean) > difference.margin and " *" or "")
  end
  local gained, lost = 0, 0
  for _, pair in ipairs(results:pairs(group, like)) do
    local change = (pair[1].metrics.success or 0) - (pair[2].metrics.success or 0)
    gained, lost = gained + (change > 0 and 1 or 0), lost + (change < 0 and 1 or 0)
  end
  return ("%d gained, %d lost%s"):format(gained, lost, stats.is_lopsided(gained, lost) and " *" or "")
end

local function add_metric(parts, results, metric)
  local groups, factor, bars = results:groups(), numeric_treatment(results), {}
  local rows = { { "", "runs", metric == "success" and "succeeded" or "mean", groups[2] and "paired difference",
    groups[2] and "from" } }
  for i, group in ipairs(groups) do
    local estimate, like = results:estimate(metric, group), results:like(group, groups)
    bars[i] = { name = group.name, mean = estimate.mean, margin = estimate.margin, low = estimate.low, high = estimate.high }
    rows[i + 1] = { group.name, estimate.count, stats.show(estimate), like and change_of(results, metric, group, like),
      like and like.name }
  end
  parts[#parts + 1] = plot.heading(metric)
  parts[#parts + 1] = factor and plot_course(results, metric, factor) or plot.intervals { x = metric, rows = bars }
  for _, sampled in ipairs(results.factors) do
    parts[#parts + 1] = sampled.sampled and plot_samples(groups, metric, sampled.name) or nil
  end
  parts[#parts + 1] = plot.table(rows)
end

local function add_failures(parts, results)
  local rows, count = { { "outcome", "cause", "to run it again" } }, 0
  for _, row in ipairs(results.rows) do
    count = count + (row.metrics.success == 1 and 0 or 1)
    if row.metrics.success ~= 1 and count <= MOST_FAILURES_SHOWN then
      rows[#rows + 1] = { row.outcome, row.cause or "", design.command(row.job, results.seconds) }
    end
  end
  if count == 0 then return end
  local more = count > MOST_FAILURES_SHOWN and plot.text(("results.csv has all %d."):format(count)) or ""
  parts[#parts + 1] = plot.heading "Runs that failed or missed their goal" .. plot.table(rows) .. more
end

---@param results Results
---@param path string
function page.write(results, path)
  local parts = {
    plot.text(("%d runs, of which %d failed. Intervals are at 95 %%, over inputs, seeds and samples: Clopper and Pearson's "
      .. "for successes, and else Student's. Each row is paired, run by run, with the row that differs from it in one "
      .. "factor; a star marks a difference that chance does not explain."):format(#results.rows, #results.failed)),
  }
  for _, metric in ipairs(results.metrics) do
    if metric == "success" then add_metric(parts, results, metric) end
  end
  add_failures(parts, results)
  for _, metric in ipairs(results.metrics) do
    if metric ~= "success" then add_metric(parts, results, metric) end
  end
  plot.page(path, "Sweep of " .. results.rows[1].job.config, parts)
end

return page
