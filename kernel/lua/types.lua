-- Message types, as the plugins describe them. The kernel has none of its own.
local core = require "kernel.core"

local types = { OPTIONAL = 1, MANY = 2, TRUTH = 4, PRIVILEGED = 8, ADDED = 16 }

---@class Type
---@field name string "owner.name/version"
---@field doc string
---@field truth boolean
---@field fingerprint integer
---@field fields table[]
---@field handle lightuserdata

---@class Port
---@field name string
---@field type? Type none takes any
---@field flags integer

local described = {}

---@param handle? lightuserdata
---@return Type?
function types.of(handle)
  if handle and not described[handle] then
    described[handle] = core.describe_type(handle)
    for _, field in ipairs(described[handle].fields) do field.type = types.of(field.type) end
  end
  return described[handle]
end

---A node may have made types of its own, whose addresses others will take once it is gone.
function types.forget()
  described = {}
end

---Adds a type and those within it to a map by name.
---@param known table<string, Type>
---@param added? Type
function types.collect(known, added)
  if not added or known[added.name] then return end
  known[added.name] = added
  for _, field in ipairs(added.fields) do types.collect(known, field.type) end
end

---Turns the handles in ports from C into types.
---@param ports table[]
---@return Port[]
function types.describe_ports(ports)
  for _, port in ipairs(ports) do port.type = types.of(port.type) end
  return ports
end

---"ego" is short for "camber.ego/1", and always will be.
---@param name string
---@return string
function types.full_name(name)
  return (name:find(".", 1, true) and "" or "camber.") .. name .. (name:find("/") and "" or "/1")
end

return types
