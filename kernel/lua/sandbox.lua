-- The Lua that configs, scenes and Lua plugins get: no files, no clock, a budget, and repeatable results.
local core = require "kernel.core"
local origins = require "kernel.origins"
local paths = require "kernel.paths"
local problems = require "kernel.problems"

local sandbox = {}

local DEEPEST_INCLUDE = 30
local PLAIN = {
  "assert", "error", "ipairs", "next", "pcall", "rawequal", "rawget", "rawlen", "select", "tonumber", "tostring",
  "type",
}
local BANNED = { "os", "io", "load", "loadfile", "dofile", "require", "debug", "package", "coroutine" }

-- Stands for INPUT where a config is checked without one.
sandbox.NO_INPUT = "/INPUT"

---What the files of one config share.
---@class Context
---@field input? string
---@field seed integer
---@field takes_input? boolean
---@field needs_input? boolean
---@field uses_seed? boolean
---@field files? string[] all that were read

---A generator with the arguments of math.random: SplitMix64.
---@param state integer
---@return fun(low?: integer, high?: integer): number
function sandbox.random(state)
  return function(low, high)
    state = state + 0x9e3779b97f4a7c15
    local bits = (state ~ state >> 30) * 0xbf58476d1ce4e5b9
    bits = (bits ~ bits >> 27) * 0x94d049bb133111eb
    local share = ((bits ~ bits >> 31) >> 11) * 2.0 ^ -53
    if not low then return share end
    if not high then low, high = 1, low end
    return low + math.floor(share * (high - low + 1))
  end
end

-- Lua's own order changes from one process to the next.
local function ordered_pairs(map)
  if type(map) ~= "table" then return pairs(map) end
  local keys, place = {}, 0
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys, function(a, b)
    if type(a) ~= type(b) then return type(a) < type(b) end
    if type(a) == "number" then return a < b end
    return tostring(a) < tostring(b)
  end)
  return function()
    place = place + 1
    if keys[place] ~= nil then return keys[place], map[keys[place]] end
  end
end

local function copy_of(library)
  local copy = {}
  for name, value in pairs(library) do copy[name] = value end
  return copy
end

local function new_environment(context, folder)
  local environment = { pairs = ordered_pairs, copy = core.copy }
  for _, name in ipairs(PLAIN) do environment[name] = _G[name] end
  for _, name in ipairs { "math", "string", "table", "utf8" } do environment[name] = copy_of(_G[name]) end

  context.random = context.random or sandbox.random(context.seed)
  environment.math.randomseed = nil
  function environment.math.random(...)
    context.uses_seed = true
    return context.random(...)
  end
  function environment.seed()
    context.uses_seed = true
    return context.seed
  end
  function environment.input(standard)
    context.takes_input = true
    context.needs_input = context.needs_input or not (context.input or standard)
    return context.input or standard or sandbox.NO_INPUT
  end
  function environment.include(file)
    return sandbox.run_file(paths.find_lua(file, folder, paths.configs) or paths.join(folder, file), context)
  end
  -- A finalizer would run outside the budget.
  function environment.setmetatable(value, metatable)
    if metatable and rawget(metatable, "__gc") ~= nil then error("a config has no finalizers", 2) end
    return setmetatable(value, metatable)
  end
  function environment.print(...)
    local words = table.pack(...)
    for i = 1, words.n do words[i] = tostring(words[i]) end
    core.log("info", table.concat(words, "\t"), problems.where(origins.caller()))
  end
  return environment
end

local function undefined(environment, name)
  for _, banned in ipairs(BANNED) do
    if name == banned then return ("a config has no '%s'; a script has all of Lua"):format(name) end
  end
  local nearest = problems.nearest(tostring(name), problems.sorted_keys(environment))
  return ("'%s' is not defined%s"):format(name, nearest and ("; did you mean '%s'?"):format(nearest) or ""), true
end

local depth = 0

---@param source string
---@param place Place
---@param context Context
---@param furnish? fun(environment: table): (fun(name: string): any)? adds globals, and may resolve unknown ones
---@return any
function sandbox.run_text(source, place, context, furnish)
  if depth >= DEEPEST_INCLUDE then problems.raise(place.file .. ": it includes or extends itself") end
  local environment = new_environment(context, place.folder)
  local resolve = furnish and furnish(environment)
  setmetatable(environment, {
    __index = function(_, name)
      local message, harmless = undefined(environment, name)
      return harmless and resolve and resolve(name) or error(message, 2)
    end,
  })
  local chunk, message = origins.compile(source, place.file, place.folder, environment)
  if not chunk then problems.raise(origins.unabridged(message, place.file)) end
  depth = depth + 1
  local finished, result = core.limited(true, chunk)
  depth, resolve = depth - 1, nil
  if not finished then problems.raise(origins.unabridged(result, place.file)) end
  return result
end

---@param file string
---@param context Context
---@param furnish? function as for run_text
---@return any
function sandbox.run_file(file, context, furnish)
  local source = problems.check(core.read_text(file)):gsub("^#![^\n]*", "")
  context.files = context.files or {}
  table.insert(context.files, file)
  local result = sandbox.run_text(source, { file = file, folder = paths.folder_of(file) }, context, furnish)
  if result == nil then problems.raise(file .. ": it returns nothing; its last statement must be `return ...`") end
  return result
end

return sandbox
