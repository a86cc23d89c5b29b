-- camber script editor-definitions [FILE]
-- Writes LuaLS definitions of all plugins that are found, to camber.d.lua unless given. With that file in a project,
-- an editor completes and checks its configs.
-- Subject: tools
local TYPES = {
  real = "number",
  int = "integer",
  flag = "boolean",
  text = "string",
  path = "string",
  reals = "number[]",
  texts = "string[]",
  table = "table|string",
}

local lines = {
  [[
---@meta
-- Made by `camber script editor-definitions`.

---@class camber.Node
---@class camber.Previous

---@class camber.NodeKeys
---@field from? "*"|table<integer|string, string|camber.Previous|table|false> the nodes that it may read
---@field rate? number Hz
---@field fallback? camber.Node|string takes over when it fails

---@class camber.LuaNode: camber.NodeKeys
---@field summary? string
---@field params? table<string, any>
---@field inputs? table<string, string|table>
---@field outputs? table<string, string>
---@field start? fun(self: table)
---@field advance? fun(self: table): number?
---@field step? fun(self: table, input: table): table?
---@field finish? fun(self: table, input: table)

---@param nodes table<string, camber.Node>
---@return table
function pipeline(nodes) end

---@param base string
---@param nodes? table<string, camber.Node|table|false>
---@return table
function extend(base, nodes) end

---@param definition camber.LuaNode
---@return camber.Node
function node(definition) end

---@param source string "node" or "node.port"
---@return camber.Previous
function previous(source) end

---@param default? string
---@return string
function input(default) end

---@param file string
---@return any
function include(file) end

---@return integer
function seed() end
]],
}

local function add(format, ...)
  lines[#lines + 1] = format:format(...)
end

local function add_param(param)
  local kind = param.kind == "choice" and ('"%s"'):format(table.concat(param.choices, '"|"')) or TYPES[param.kind]
  local unit = (param.unit or "") ~= "" and ("(%s) "):format(param.unit) or ""
  local default = param.required and "" or ("; %s unless given"):format(camber.json.encode(param.default))
  add("---@field %s%s %s # %s%s%s", param.name, param.required and "" or "?", kind, unit, param.doc or "", default)
end

local declared = {}
for _, name in ipairs(camber.plugins()) do
  local plugin, family = camber.describe(name), name:match "^[^.]*"
  if not declared[family] then add("%s = {}\n", family) end
  declared[family] = true
  add("---@class camber.%s: camber.NodeKeys", name)
  for _, param in ipairs(plugin.params) do
    add_param(param)
  end
  add("\n---%s\n---@param keys camber.%s\n---@return camber.Node\nfunction %s(keys) end\n", plugin.summary, name, name)
end

local file = ... or "camber.d.lua"
camber.write_file(file, table.concat(lines, "\n"))
print(file)
