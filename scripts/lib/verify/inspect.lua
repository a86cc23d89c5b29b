-- What can be said of a plugin without running it.
local inspect = {}

local function check_param(param, add)
  if param.doc == nil or param.doc == "" and not param.unit then
    add("the parameter '%s' has no help text", param.name)
  end
  if param.name == "from" or param.name == "rate" or param.name == "fallback" then
    add("the parameter '%s' has a name that belongs to the node", param.name)
  end
  if type(param.default) == "number" and (param.default < param.min or param.default > param.max) then
    add("the default of '%s' lies outside its range", param.name)
  end
  if
    param.choices
    and param.default
    and not (("|%s|"):format(table.concat(param.choices, "|"))):find(("|%s|"):format(param.default), 1, true)
  then
    add("the default of '%s' is none of its choices", param.name)
  end
end

local function extremes_of(param)
  if param.kind == "flag" then return { not param.default } end
  if param.kind == "real" or param.kind == "int" then
    return { math.max(param.min, -1e300), math.min(param.max, 1e300) }
  end
  return param.choices or {}
end

---Loads the plugin.
---@param path string
---@return { name: string, faults: string[], params: string[], extremes: { name: string, value: any }[] }
function inspect.descriptor(path)
  local plugin = camber.describe(path)
  local found = { name = plugin.name, faults = {}, params = {}, extremes = {} }
  local function add(format, ...)
    table.insert(found.faults, format:format(...))
  end
  if not plugin.name:find "^[%a_][%w_]*%.[%a_][%w_]*$" then add("its name, '%s', is not FAMILY.NAME", plugin.name) end
  if path:match "([^/]*)%.%a+$" ~= plugin.name then add("it is found only if its file is named %s.so", plugin.name) end
  if plugin.summary == "" then add "it has no summary" end
  for _, side in ipairs { "params", "inputs", "outputs" } do
    local met = {}
    for _, item in ipairs(plugin[side]) do
      if met[item.name] then add("two of its %s are named '%s'", side, item.name) end
      met[item.name] = true
    end
  end
  for name in pairs(plugin.types) do
    if not name:find "^[%w_]+%.[%w_.]+/%d+$" then add("the type '%s' is not named OWNER.NAME/VERSION", name) end
  end
  for i, param in ipairs(plugin.params) do
    check_param(param, add)
    found.params[i] = param.name
    for _, value in ipairs(extremes_of(param)) do
      found.extremes[#found.extremes + 1] = value ~= param.default and { name = param.name, value = value } or nil
    end
  end
  return found
end

local SYMBOLS, DYNAMIC_SYMBOLS, GLOBAL_BINDING, OBJECT, THREAD_LOCAL = 2, 11, 1, 1, 6
local SYMBOL_SIZE = 24
local WRITABLE = { [".data"] = true, [".bss"] = true, [".tdata"] = true, [".tbss"] = true }
local COMPILERS_OWN = { "^completed%.", "^__", "^DW%.ref%.", "^_ZSt", "^_ZGV", "^%." }
local UNREPEATABLE = {
  "^time$",
  "^clock$",
  "^clock_gettime$",
  "^gettimeofday$",
  "^timespec_get$",
  "^_ZNSt6chrono.*now",
  "^s?rand$",
  "^s?random$",
  "^[dlm]rand48$",
  "^getrandom$",
  "^getentropy$",
  "^arc4random",
  "random_device",
}

local function matches_any(name, patterns)
  for _, pattern in ipairs(patterns) do
    if name:find(pattern) then return true end
  end
end

-- The layout is ELF64's, little-endian.
local function each_symbol(bytes, visit)
  local table_at, entry_size, count, names =
    string.unpack("<I8 c10 I2 I2 I2", bytes, 41), string.unpack("<I2 I2 I2", bytes, 59)
  local sections = {}
  for i = 0, count - 1 do
    local name, kind, _, _, offset, size, link =
      string.unpack("<I4 I4 I8 I8 I8 I8 I4", bytes, 1 + table_at + i * entry_size)
    sections[i] = { name = name, kind = kind, offset = offset, size = size, link = link }
  end
  local function text(section, at)
    return (string.unpack("z", bytes, 1 + sections[section].offset + at))
  end
  for i = 0, count - 1 do
    local section = sections[i]
    local size = (section.kind == SYMBOLS or section.kind == DYNAMIC_SYMBOLS) and section.size or 0
    for at = section.offset, section.offset + size - SYMBOL_SIZE, SYMBOL_SIZE do
      local name, info, _, home = string.unpack("<I4 B B I2", bytes, 1 + at)
      visit {
        name = text(section.link, name),
        dynamic = section.kind == DYNAMIC_SYMBOLS,
        binding = info >> 4,
        kind = info & 15,
        section = home > 0 and (sections[home] and text(names, sections[home].name) or "") or nil,
      }
    end
  end
end

---@param path string
---@return { exports: string[], globals: string[], imports: string[] } faults
function inspect.symbols(path)
  local file <close> = assert(io.open(path, "rb"))
  local bytes, found = file:read "a", { exports = {}, globals = {}, imports = {} }
  if bytes:sub(1, 6) ~= "\127ELF\2\1" then return found end -- a plugin in Lua
  each_symbol(bytes, function(symbol)
    local name = symbol.name
    if symbol.dynamic and not symbol.section and matches_any(name, UNREPEATABLE) then
      table.insert(found.imports, ("it calls %s; take the time and the seed from the host"):format(name))
    elseif
      symbol.dynamic
      and symbol.section
      and symbol.binding == GLOBAL_BINDING
      and name ~= "camber_plugin"
      and not name:find "^_[^Z]"
    then
      table.insert(found.exports, ("it exports %s; build with -fvisibility=hidden"):format(name))
    elseif
      not symbol.dynamic
      and WRITABLE[symbol.section]
      and (symbol.kind == OBJECT or symbol.kind == THREAD_LOCAL)
      and name ~= "camber_plugin"
      and not matches_any(name, COMPILERS_OWN)
    then
      table.insert(
        found.globals,
        ("%s is a global that can change; move it into the state"):format(name:match "^[^.]*")
      )
    end
  end)
  return found
end

return inspect
