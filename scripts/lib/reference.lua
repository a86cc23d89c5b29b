-- What `camber plugins`, `graph` and `run` print.
local catalog = require "kernel.catalog"
local core = require "kernel.core"
local problems = require "kernel.problems"
local params = require "kernel.params"
local types = require "kernel.types"

local reference = {}

---Rows of texts, in aligned columns.
---@param rows string[][]
---@param indent? string
---@return string
function reference.columns(rows, indent)
  local widths, lines = {}, {}
  for _, row in ipairs(rows) do
    for i = 1, #row - 1 do widths[i] = math.max(widths[i] or 0, utf8.len(row[i]) or #row[i]) end
  end
  for number, row in ipairs(rows) do
    local cells = {}
    for i, cell in ipairs(row) do cells[i] = cell .. (" "):rep((widths[i] or 0) - (utf8.len(cell) or #cell)) end
    lines[number] = ((indent or "") .. table.concat(cells, "  ")):gsub("%s+$", "") .. "\n"
  end
  return table.concat(lines)
end

local function show_default(param)
  if param.required then return "required" end
  if type(param.default) ~= "table" then return params.show(param.default) end
  local items = {}
  for i, item in ipairs(param.default) do items[i] = params.show(item) end
  return #items > 0 and "{ " .. table.concat(items, ", ") .. " }" or "{}"
end

local KIND_WORDS = { flag = "true or false", text = "text", path = "path", texts = "texts", table = "table or file" }

local function show_range(param)
  if param.kind == "choice" then return table.concat(param.choices, ", ") end
  local range = param.min == param.max and ("%g"):format(param.min) or ("%g to %g"):format(param.min, param.max)
  if param.kind == "reals" then range = range .. " numbers" .. (param.unit ~= "" and "," or "") end
  return KIND_WORDS[param.kind] or (range .. " " .. param.unit):gsub(" $", "")
end

local function port_row(port)
  local notes = {}
  for _, flag in ipairs { "OPTIONAL", "MANY", "TRUTH", "PRIVILEGED" } do
    notes[#notes + 1] = port.flags & types[flag] ~= 0 and flag:lower() or nil
  end
  return { port.name, port.type and port.type.name or "any", table.concat(notes, ", "), port.type and port.type.doc or "" }
end

---@param described Type
---@return string[][] rows of name, type, unit and meaning
function reference.field_rows(described)
  local rows = {}
  for i, field in ipairs(described.fields) do
    local shape = field.shape == "counted" and "[]" or field.shape == "fixed" and ("[%d]"):format(field.extent) or ""
    local kind = field.choices and field.choices:gsub("|", ", ") or field.type and field.type.name or field.kind
    rows[i] = { field.name, kind .. shape, field.unit or "", field.doc or "" }
  end
  return rows
end

---A plugin's parameters, ports, metrics and functions, as titled tables.
---@param plugin Plugin
---@return { title: string, rows: string[][] }[]
function reference.sections(plugin)
  local sections = {}
  local function add(title, items, row_of)
    local rows = {}
    for i, item in ipairs(items) do rows[i] = row_of and row_of(item) or item end
    sections[#sections + 1] = #rows > 0 and { title = title, rows = rows } or nil
  end
  add("Parameters", plugin.params, function(param) return { param.name, show_default(param), show_range(param), param.doc } end)
  add("Inputs", plugin.inputs, port_row)
  add("Outputs", plugin.outputs, port_row)
  add("Metrics", plugin.metrics, function(metric) return { metric.name, "number", metric.unit, metric.doc } end)
  for _, exported in ipairs(plugin.functions) do
    add(("Function %s.%s: %s It takes"):format(plugin.name, exported.name, exported.doc), reference.field_rows(exported.argument))
    add("and returns", reference.field_rows(exported.result))
  end
  return sections
end

---@param plugin Plugin
---@return string
function reference.plugin(plugin)
  local parts = { ("%s: %s\n%s\n"):format(plugin.name, plugin.summary, plugin.path) }
  if plugin.owns_clock then parts[2] = "It owns the clock.\n" end
  for _, section in ipairs(reference.sections(plugin)) do
    parts[#parts + 1] = ("\n%s\n%s"):format(section.title, reference.columns(section.rows, "  "))
  end
  return table.concat(parts)
end

local function marks(edge)
  local words = {}
  for _, mark in ipairs { "previous", "truth", "privileged", "fallback" } do
    words[#words + 1] = edge[mark] and "[" .. mark .. "]" or nil
  end
  return table.concat(words, " ")
end

---@param graph { nodes: table[], edges: table[] }
---@return string
function reference.graph(graph)
  local parts = {}
  for _, node in ipairs(graph.nodes) do
    local rows = {}
    for _, edge in ipairs(graph.edges) do
      if edge.to == node.name then
        rows[#rows + 1] = { edge.input, "<- " .. edge.from .. "." .. edge.output, edge.type, marks(edge) }
      end
    end
    parts[#parts + 1] = ("%s = %s%s%s%s\n%s"):format(node.name, node.plugin, node.clock and ", the clock" or "",
      node.rate and (", at %g Hz"):format(node.rate) or "", node.fallback and ", else " .. node.fallback or "",
      reference.columns(rows, "    "))
  end
  return table.concat(parts)
end

---The same for Graphviz.
---@param graph { nodes: table[], edges: table[] }
---@return string
function reference.dot(graph)
  local lines = { "digraph camber {", "  rankdir = LR; node [shape = box];" }
  for _, node in ipairs(graph.nodes) do
    lines[#lines + 1] = ('  "%s" [label = "%s\\n%s"];'):format(node.name, node.name, node.plugin)
  end
  for _, edge in ipairs(graph.edges) do
    lines[#lines + 1] = ('  "%s" -> "%s" [label = "%s %s"%s%s];'):format(edge.from, edge.to, edge.output, marks(edge),
      edge.previous and ", style = dashed" or "", edge.truth and ", color = red" or edge.privileged and ", color = orange" or "")
  end
  return table.concat(lines, "\n") .. "\n}\n"
end

local function list_plugins(pattern)
  local rows = {}
  for _, name in ipairs(catalog.names()) do
    if name == pattern then return io.write(reference.plugin(catalog.find(name))) end
    if problems.check(core.matches(pattern, name)) then
      local found, plugin = pcall(catalog.find, name)
      rows[#rows + 1] = { name, found and plugin.summary or tostring(plugin) }
    end
  end
  io.write(#rows > 0 and reference.columns(rows) or reference.plugin(catalog.find(pattern)))
end

---Prints a message type, a plugin, or the plugins that match.
---@param name string
function reference.show(name)
  if name:find("^[%w_.]+/%d+$") then
    local described = catalog.type(name)
    io.write(described.name, ": ", described.doc, "\n", reference.columns(reference.field_rows(described), "  "))
  elseif name:find("%.so$") or name:find("/.*%.lua$") or name:find("%.py$") then
    io.write(reference.plugin(catalog.find(name)))
  else
    list_plugins(name)
  end
end

---@param summary table
---@param out string
function reference.print_summary(summary, out)
  local rows = {}
  for i, name in ipairs(problems.sorted_keys(summary.metrics)) do rows[i] = { name, ("%.6g"):format(summary.metrics[name]) } end
  io.write(("%s: %s after %.6g s (%d ticks in %.2f s)%s\n"):format(summary.config, summary.outcome, summary.seconds,
    summary.ticks, summary.wall_seconds, summary.status == 0 and summary.verdict and ": " .. summary.verdict or ""))
  io.write(reference.columns(rows, "  "))
  local pace = summary.realtime
  if pace then io.write(("  missed deadlines: %d, by at most %.1f ms\n"):format(pace.missed, pace.worst_ms)) end
  if summary.privileged[1] then io.write("  told the truth: ", table.concat(summary.privileged, ", "), "\n") end
  io.write(summary.nodes.report and core.kind_of(out .. "/report.html") and out .. "/report.html" or out, "\n")
end

return reference
