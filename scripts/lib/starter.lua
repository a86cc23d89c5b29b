-- The start of a plugin in Lua or Python. It has the ports of the family's template in C, so it fits the same slot.
local starter = {}

local sdk = camber.paths.prefix .. "/share/camber/sdk"

local function ports_of(family)
  local source, ports = camber.read_text(("%s/template/%s/plugin.c"):format(sdk, family)), {}
  for _, side in ipairs { "INPUTS", "OUTPUTS" } do
    ports[side] = {}
    local declared = source:match("CMB_" .. side .. "(%b())") or ""
    for macro, name, type in declared:gmatch "CMB_([%u_]+)%(%w+, ([%w_]+), cmb_([%w_]+)" do
      table.insert(ports[side], {
        name = name, type = type, optional = macro:find "OPTIONAL", many = macro:find "MANY", truth = macro:find "TRUTH",
      })
    end
  end
  ports.owns_clock = source:find "%.advance ="
  return ports
end

local function listed(ports, show)
  local words = {}
  for i, port in ipairs(ports) do words[i] = show(port) end
  return table.concat(words, ", ")
end

local function flags_of(port, format)
  local text = ""
  for _, flag in ipairs { "optional", "many", "truth" } do text = text .. (port[flag] and format:format(flag) or "") end
  return text
end

local LANGUAGES = {
  lua = {
    suffix = ".lua",
    controller = "/template/control.lua",
    declare = function(port) return ('%s = { "%s"%s }'):format(port.name, port.type, flags_of(port, ", %s = true")) end,
    give = function(port) return port.name .. " = {}" end,
    clock = "  advance = function(self) return self.tick < 100 and self.tick / 10 or nil end,\n",
  },
  python = {
    suffix = ".py",
    controller = "/examples/control.aim.py",
    declare = function(port) return ('"%s": camber.Port("%s"%s)'):format(port.name, port.type, flags_of(port, ", %s=True")) end,
    give = function(port) return ('"%s": {}'):format(port.name) end,
    clock = "\n    def advance(self) -> Any:\n        return self.tick / 10 if self.tick < 100 else None\n",
  },
}

---@param name string FAMILY.NAME
---@param language "lua"|"python"
---@return string file its name
---@return string text
function starter.write(name, language)
  local family, style = name:match "^[^.]*", LANGUAGES[language]
  if family == "control" then
    return name .. style.suffix, (camber.read_text(sdk .. style.controller):gsub("control%.aim", name))
  end
  if family == "format" then camber.fail "a format exports functions, so it is written in C" end
  local ports = ports_of(family)
  return name .. style.suffix, (camber.read_text(("%s/template/%s.template"):format(sdk, language)):gsub("@(%u+)@", {
    INPUTS = listed(ports.INPUTS, style.declare),
    OUTPUTS = listed(ports.OUTPUTS, style.declare),
    RESULT = listed(ports.OUTPUTS, style.give),
    CLOCK = ports.owns_clock and style.clock or "",
  }))
end

return starter
