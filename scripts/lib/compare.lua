-- camber compare: runs side by side, as a table and as one report page.
local config = require "kernel.config"
local core = require "kernel.core"
local json = require "kernel.json"
local problems = require "kernel.problems"
local reference = require "camber.reference"

local compare = {}

local MOST_RUNS = 15 -- the report has so many colours
local PAGE_SIZE = 40 -- MB
local RUN_BEGINS, RUN_ENDS = '<script type="text/plain" class="frames">', "<script>\n"

---@class Variant
---@field name string
---@field flags table<string, string[]> the values of --use and --set

-- The alternatives for each node or parameter, in the order of the call.
local function factors_of(given)
  local factors, by_target = {}, {}
  for _, flag in ipairs { "--use", "--set" } do
    for _, text in ipairs(given[flag]) do
      local target, values = text:match "^([^=]+)=(.+)$"
      if not target then problems.raise(("%s %s: expected a name, '=' and a value"):format(flag, text)) end
      if not by_target[target] then
        by_target[target] = { flag = flag, target = target }
        factors[#factors + 1] = by_target[target]
      end
      for value in values:gmatch(flag == "--use" and "[^,]+" or ".+") do table.insert(by_target[target], value) end
    end
  end
  return factors
end

---Every combination of the plugins that a --use lists, and of the values of a --set that is repeated.
---@param given table<string, string[]> by flag
---@return Variant[]
function compare.variants(given)
  local variants = { { flags = { ["--use"] = {}, ["--set"] = {} } } }
  for _, factor in ipairs(factors_of(given)) do
    local longer = {}
    for _, variant in ipairs(variants) do
      for _, value in ipairs(factor) do
        local flags, text = {}, factor.target .. "=" .. value
        for flag, texts in pairs(variant.flags) do flags[flag] = { table.unpack(texts) } end
        table.insert(flags[factor.flag], text)
        local name = factor[2] and (variant.name and variant.name .. " " or "") .. (factor.flag == "--use" and value or text)
        longer[#longer + 1] = { name = name or variant.name, flags = flags }
      end
    end
    variants = longer
    if #variants > MOST_RUNS then problems.raise(("that is over %d runs; a sweep takes any number"):format(MOST_RUNS)) end
  end
  if not variants[2] then
    problems.raise "nothing to compare: give --use NODE=PLUGIN,PLUGIN, or --set twice for one parameter, or the folders of runs"
  end
  return variants
end

---Gives a config a report if it has none, and its share of the page's size.
---@param loaded Config
---@param count integer of runs
function compare.give_report(loaded, count)
  for name, entry in pairs(loaded.entries) do
    if entry.plugin == "output.report" then
      return not entry.params.size and loaded:set(name .. ".size", PAGE_SIZE / count, entry.place)
    end
  end
  local spec = config.spec("output.report", { from = "*", size = PAGE_SIZE / count })
  spec.place = { file = "compare" }
  loaded:extend { report = spec }
end

local function read_bytes(path)
  local file <close> = core.kind_of(path) == "file" and io.open(path, "rb")
  return file and file:read "a" or problems.raise(path .. ": no such file; is its folder that of a finished run with a report?")
end

local function write_page(runs, path)
  local parts, names, tail = {}, {}, nil
  for i, run in ipairs(runs) do
    local file = run.folder .. "/report.html"
    local page = read_bytes(file)
    local first = page:find(RUN_BEGINS, 1, true)
    local after = first and page:find(RUN_ENDS, first, true)
    if not after then problems.raise(file .. ": this is no whole report of this version of Camber; run it again") end
    parts[i], names[i], tail = page:sub(i == 1 and 1 or first, after - 1), run.name, tail or page:sub(after)
  end
  parts[#parts + 1] = ('<script type="application/json" class="names">%s</script>\n'):format(json.encode(names):gsub("<",
    "\\u003c"))
  problems.check(core.write_file(path, table.concat(parts) .. tail))
end

local function shown(value)
  return type(value) == "number" and ("%.4g"):format(value) or value or "–"
end

local function table_of(runs)
  local rows, metrics = { { "" }, { "outcome" }, { "seconds" } }, {}
  for i, run in ipairs(runs) do
    rows[1][i + 1], rows[2][i + 1], rows[3][i + 1] = run.name, run.summary.outcome, shown(run.summary.seconds)
    for name in pairs(run.summary.metrics) do metrics[name] = true end
  end
  for _, name in ipairs(problems.sorted_keys(metrics)) do
    rows[#rows + 1] = { name }
    for i, run in ipairs(runs) do rows[#rows][i + 1] = shown(run.summary.metrics[name]) end
  end
  return reference.columns(rows)
end

---@class ComparedRun
---@field name string
---@field folder string
---@field summary table

---Prints the table, and writes report.html with all the runs that did not fail.
---@param runs ComparedRun[]
---@param out string
---@return integer status
function compare.show(runs, out)
  local finished = {}
  io.write(table_of(runs))
  for _, run in ipairs(runs) do
    local outcome = run.summary.outcome
    if outcome == "missed" or outcome == "failed" then io.write(("%s: %s\n"):format(run.name, run.summary.verdict)) end
    finished[#finished + 1] = outcome ~= "failed" and run or nil
  end
  if finished[1] then
    problems.check(core.make_folder(out))
    write_page(finished, out .. "/report.html")
    io.write(out, "/report.html\n")
  end
  return #finished == #runs and 0 or 1
end

---@param folders string[] of finished runs
---@param out string
---@return ComparedRun[]
function compare.stored(folders, out)
  local runs = {}
  if #folders > MOST_RUNS then problems.raise(("that is over %d runs"):format(MOST_RUNS)) end
  for i, folder in ipairs(folders) do
    if core.real_path(folder) == core.real_path(out) then problems.raise(out .. ": --out would replace that run's report") end
    local path = folder .. "/summary.json"
    local is_json, summary = pcall(json.decode, read_bytes(path))
    if not (is_json and type(summary) == "table" and summary.metrics) then
      problems.raise(path .. ": this is no run's summary")
    end
    runs[i] = { name = folder, folder = folder, summary = summary }
  end
  return runs
end

return compare
