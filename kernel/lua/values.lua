-- A Lua value as a tree for kernel/binding/convert.c, in which each part knows where it was written.
local origins = require "kernel.origins"
local problems = require "kernel.problems"

local values = {}

local KINDS = { boolean = 0, number = 1, string = 2, table = 3 }
local DEEPEST, MOST_PARTS = 64, 5000000

---Stands for a global that a config never defined, which may yet be a plugin's family.
---@type table<table, string>
values.undefined = setmetatable({}, { __mode = "k" })

local function grow(value, key, place, depth, size)
  local function refuse(cause) problems.raise(("%s: '%s' %s"):format(problems.where(place), key, cause)) end
  if values.undefined[value] then refuse(("names '%s', which is not defined"):format(values.undefined[value])) end
  if not KINDS[type(value)] then refuse("cannot be a " .. type(value)) end
  if depth > DEEPEST then refuse(("is nested more than %d deep, or contains itself"):format(DEEPEST)) end
  size.parts = size.parts + 1
  if size.parts > MOST_PARTS then refuse(("has more than %d parts"):format(MOST_PARTS)) end

  local tree = { kind = KINDS[type(value)], key = key, file = place.file, line = place.line }
  if type(value) ~= "table" then
    tree.text = type(value) == "string" and value or nil
    tree.number = type(value) == "number" and value or value == true and 1 or 0
    return tree
  end
  tree.items, tree.members = {}, {}
  for i, item in ipairs(value) do
    tree.items[i] = grow(item, key, origins.place(value, i, place), depth + 1, size)
  end
  local names = {}
  for name in pairs(value) do
    if type(name) == "string" then
      names[#names + 1] = name
    elseif not tree.items[name] then
      refuse("has a gap in its list, or a key that is not a name")
    end
  end
  table.sort(names)
  for i, name in ipairs(names) do
    tree.members[i] = grow(value[name], name, origins.place(value, name, place), depth + 1, size)
  end
  return tree
end

---@param value any
---@param key string
---@param place Place
---@return table
function values.tree(value, key, place)
  return grow(value, key, origins.place(value, nil, place), 0, { parts = 0 })
end

---The same for the argument of a plugin's function; its errors are texts.
---@param value any
---@param key string
---@return table
function values.argument(value, key)
  local grown, tree = pcall(values.tree, value, key, origins.caller())
  return grown and tree or error(tostring(tree), 0)
end

return values
