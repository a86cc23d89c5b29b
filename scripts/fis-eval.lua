-- camber script fis-eval FILE.fis|RULES.lua TABLE.csv
-- Prints a table with the outputs of a fuzzy system recomputed from its inputs.
-- Subject: tools
if #arg ~= 2 then camber.fail "usage: camber script fis-eval FILE.fis|RULES.lua TABLE.csv" end
local file, table_file = arg[1], arg[2]
local system = file:lower():find "%.lua$" and camber.include(file) or file
local variables = camber.call("control.fuzzy.evaluate", { system = system })
local inputs, outputs = variables.input_names, variables.output_names
local rows = camber.read_csv(table_file)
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

local values = {}
for _, row in ipairs(rows) do
  for i, column in ipairs(input_columns) do
    if type(row[column]) ~= "number" then
      camber.fail(("%s:%d: '%s' must be a number, not '%s'"):format(table_file, row.line, inputs[i], row[column] or ""))
    end
    values[#values + 1] = row[column]
  end
end
local answer = camber.call("control.fuzzy.evaluate", { system = system, inputs = values })

local function cell(value)
  if type(value) == "number" then return (math.abs(value) < 1e-3 and "%.15f" or "%.9f"):format(value) end
  return value:find '[,"\n]' and '"' .. value:gsub('"', '""') .. '"' or value
end

local function print_row(row)
  local cells = {}
  for column = 1, #header do
    cells[column] = cell(row[column] or "")
  end
  print(table.concat(cells, ","))
end

print_row(header)
for number, row in ipairs(rows) do
  for i, column in ipairs(output_columns) do
    row[column] = answer.outputs[(number - 1) * #outputs + i]
  end
  print_row(row)
end
if answer.silent_rows > 0 then
  camber.warn(("in %d rows no rule fired, and the output is the middle of its range"):format(answer.silent_rows))
end
