-- camber script fis-eval FILE.fis|RULES.lua TABLE.csv
-- Prints a table with the outputs of a fuzzy system recomputed from its inputs.
-- Subject: tools
if #arg ~= 2 then camber.fail "usage: camber script fis-eval FILE.fis|RULES.lua TABLE.csv" end
local file, table_file = arg[1], arg[2]
local system = file:lower():find "%.lua$" and camber.include(file) or file
local variables = camber.call("control.fuzzy.evaluate", { system = system })
local inputs, outputs = variables.input_names, variables.output_names

-- The inputs' names find the header below a title. A table that has none of them starts with its first line.
local function read_table()
  local named, rows = pcall(camber.read_csv, table_file, table.concat(inputs, ","), true)
  if named then return rows end
  if tostring(rows):find "has no column" then error(rows, 0) end
  rows = camber.read_csv(table_file, nil, true)
  local first = { texts = rows.names, line = 1 }
  for column, name in ipairs(rows.names) do
    first[column] = tonumber((name:gsub(",", "."))) or name
  end
  if type(first[1]) ~= "number" then return rows end
  if #first ~= #inputs and #first ~= #inputs + #outputs then
    camber.fail(("%s:1: it needs a header that names %s"):format(table_file, table.concat(inputs, ", ")))
  end
  table.insert(rows, 1, first)
  rows.names = table.move(inputs, 1, #inputs, 1, {})
  return rows
end

local rows = read_table()
local header = rows.names

local taken = {}
local function column_named(name)
  for column, other in ipairs(header) do
    if not taken[column] and other:lower() == name:lower() then
      taken[column] = true
      return column
    end
  end
end

local input_columns, output_columns, unmatched = {}, {}, {}
for i, name in ipairs(inputs) do
  input_columns[i] = column_named(name)
  if not input_columns[i] then unmatched[#unmatched + 1] = name end
end
local by_place = #unmatched == #inputs and (#header == #inputs or #header == #inputs + #outputs)
if by_place then
  camber.warn(("%s: no column is named after an input, so they are taken in order"):format(table_file))
  for i = 1, #inputs do
    input_columns[i] = i
  end
elseif unmatched[1] then
  camber.fail(("%s:1: no column is named '%s'"):format(table_file, unmatched[1]))
end
for i, name in ipairs(outputs) do
  output_columns[i] = by_place and #inputs + i or column_named(name) or #header + 1
  header[output_columns[i]] = header[output_columns[i]] or name
end

local function is_gap(text)
  return ("||nan|na|n/a|null|inf|"):find("|" .. text:lower():gsub("^[-+]", "") .. "|", 1, true) or text:find "^#"
end

local function is_whole(row)
  for i, column in ipairs(input_columns) do
    if type(row[column]) ~= "number" then
      if is_gap(row[column]) then return false end
      camber.fail(("%s:%d: '%s' must be a number, not '%s'"):format(table_file, row.line, inputs[i], row[column]))
    end
  end
  return true
end

local values, lacking = {}, {}
for _, row in ipairs(rows) do
  row.is_whole = is_whole(row)
  for _, column in ipairs(row.is_whole and input_columns or {}) do
    values[#values + 1] = row[column]
  end
  if not row.is_whole then lacking[#lacking + 1] = row.line end
end
local answer = camber.call("control.fuzzy.evaluate", { system = system, inputs = values })

local function print_row(texts)
  local cells = {}
  for column = 1, #header do
    local text = texts[column] or ""
    cells[column] = text:find '[,"\n]' and '"' .. text:gsub('"', '""') .. '"' or text
  end
  print(table.concat(cells, ","))
end

print_row(header)
local printed = 0
for _, row in ipairs(rows) do
  for column, text in ipairs(row.texts) do
    if type(row[column]) == "number" then row.texts[column] = text:gsub(",", ".") end -- commas now part the cells
  end
  for _, column in ipairs(output_columns) do
    printed = printed + (row.is_whole and 1 or 0)
    local value = row.is_whole and answer.outputs[printed]
    row.texts[column] = value and (math.abs(value) < 1e-3 and "%.15f" or "%.9f"):format(value) or ""
  end
  print_row(row.texts)
end
if lacking[1] then
  camber.warn(("%s:%d: %d rows lack an input, and get no output"):format(table_file, lacking[1], #lacking))
end
if answer.silent_rows > 0 then
  camber.warn(("in %d rows no rule fired, and the output is the middle of its range"):format(answer.silent_rows))
end
