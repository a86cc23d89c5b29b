-- results.html: for each metric, a plot and a table of means and paired differences.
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
      local estimate = results:mean(metric, level)
      series[i].points[j] = { level.levels[factor], estimate.mean, estimate.margin or 0 }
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

local function add_metric(parts, results, metric)
  local groups, factor, bars = results:groups(), numeric_treatment(results), {}
  local rows = { { "", "runs", "mean", groups[2] and "paired difference from " .. groups[1].name } }
  for i, group in ipairs(groups) do
    local estimate, difference = results:mean(metric, group), results:difference(metric, group, groups[1])
    local clear = difference.margin and math.abs(difference.mean) > difference.margin
    bars[i] = { name = group.name, mean = estimate.mean, margin = estimate.margin }
    rows[i + 1] = {
      group.name,
      estimate.count,
      stats.show(estimate),
      i > 1 and stats.show(difference) .. (clear and " *" or "") or groups[2] and "",
    }
  end
  parts[#parts + 1] = plot.heading(metric)
  parts[#parts + 1] = factor and plot_course(results, metric, factor) or plot.intervals { x = metric, rows = bars }
  for _, sampled in ipairs(results.factors) do
    parts[#parts + 1] = sampled.sampled and plot_samples(groups, metric, sampled.name) or nil
  end
  parts[#parts + 1] = plot.table(rows)
end

---@param results Results
---@param path string
function page.write(results, path)
  local parts = {
    plot.text(
      (
        "%d runs, of which %d failed. Intervals are Student's, at 95 %%, over inputs, seeds and samples; "
        .. "a star marks a difference whose interval excludes zero."
      ):format(#results.rows, #results.failed)
    ),
  }
  for _, metric in ipairs(results.metrics) do
    add_metric(parts, results, metric)
  end
  if results.failed[1] then
    local rows = { { "input", "seed", "overrides", "cause" } }
    for i, row in ipairs(table.move(results.failed, 1, MOST_FAILURES_SHOWN, 1, {})) do
      rows[i + 1] = { row.job.input or "", row.job.seed, row.job.overrides, row.cause }
    end
    parts[#parts + 1] = plot.heading "Failed runs" .. plot.table(rows)
  end
  plot.page(path, "Sweep of " .. results.rows[1].job.config, parts)
end

return page
