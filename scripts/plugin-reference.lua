-- camber script plugin-reference FOLDER
-- Writes the reference of all plugins and message types that are found, as Markdown: a page for each family.
-- Subject: tools
local folder = ... or camber.fail "usage: camber script plugin-reference FOLDER"

local NOTE = "<!-- Made from the descriptors by `camber script plugin-reference docs/reference`. -->\n"
local HEADERS = {
  Parameters = { "parameter", "default", "range", "" },
  Metrics = { "metric", "type", "unit", "" },
  Inputs = { "input", "type", "", "" },
  Outputs = { "output", "type", "", "" },
}
local FIELDS = { "field", "type", "unit", "" }

local function escape(text)
  return (text:gsub("[|<*]", "\\%0"))
end

local function markdown_table(header, rows)
  local lines = { "| " .. table.concat(header, " | ") .. " |", ("|---"):rep(#header) .. "|" }
  for i, row in ipairs(rows) do
    lines[i + 2] = ("| `%s` | %s | %s | %s |"):format(row[1], escape(row[2]), escape(row[3]), escape(row[4]))
  end
  return table.concat(lines, "\n") .. "\n"
end

local function describe(plugin)
  local parts = {
    "## " .. plugin.name .. "\n",
    escape(plugin.summary) .. (plugin.owns_clock and " It can own the clock.\n" or "\n"),
  }
  for _, section in ipairs(camber.sections(plugin)) do
    parts[#parts + 1] = not HEADERS[section.title] and escape(section.title) .. ":\n" or nil
    parts[#parts + 1] = markdown_table(HEADERS[section.title] or FIELDS, section.rows)
  end
  return table.concat(parts, "\n")
end

local pages, index, on_ports = {}, { "# Reference\n", "| plugin | |\n|---|---|" }, {}

local function note_type(described)
  on_ports[described.name] = described
  for _, field in ipairs(described.fields) do
    if field.type then note_type(field.type) end
  end
end

for _, name in ipairs(camber.plugins()) do
  local plugin, family = camber.describe(name), name:match "^[^.]*"
  pages[family] = pages[family] or { "# The family " .. family .. "\n" }
  table.insert(pages[family], describe(plugin))
  index[#index + 1] = ("| [%s](%s.md#%s) | %s |"):format(name, family, name:gsub("%.", ""), escape(plugin.summary))
  for _, port in ipairs(plugin.outputs) do
    note_type(port.type)
  end
  for _, port in ipairs(plugin.inputs) do
    if port.type then note_type(port.type) end
  end
end

pages.messages = { "# Message types\n" }
for _, name in ipairs(camber.keys(on_ports)) do
  local described = on_ports[name]
  local doc = escape(described.doc) .. (described.truth and " Ground truth." or "")
  table.insert(
    pages.messages,
    ("**%s**: %s\n\n%s"):format(name, doc, markdown_table(FIELDS, camber.field_rows(described)))
  )
end
pages.README = index
table.insert(index, "\nThe ports' types are in [messages.md](messages.md).\n")
for name, parts in pairs(pages) do
  camber.write_file(("%s/%s.md"):format(folder, name), NOTE .. table.concat(parts, "\n"))
end
