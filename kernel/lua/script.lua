-- Runs a user's script, which has all of Lua and the module `camber`.
local core = require "kernel.core"
local origins = require "kernel.origins"
local paths = require "kernel.paths"
local problems = require "kernel.problems"

local function with_traceback(failure)
  if problems.is_failure(failure) then return failure end
  return (debug.traceback(tostring(failure), 2):gsub("\n%s*%[C%]: in function 'xpcall'.*", ""))
end

local function asks_for_help(arguments)
  for _, argument in ipairs(arguments) do
    if argument == "--help" or argument == "-h" then return true end
  end
end

local function opening_comment(source)
  return (source:match("^(.-\n)[^-]"):gsub("%-%- Subject:[^\n]*\n", ""):gsub("%-%- ?([^\n]*\n)", "%1"))
end

---@param name string a file, or an installed script
---@param arguments string[]
---@return integer status what the script returns, if that is a whole number
return function(name, arguments)
  local file = paths.find_lua(name, nil, paths.scripts) or paths.find_lua(name:gsub("^scripts/", ""), nil, paths.scripts)
  if not file then
    problems.raise(("%s: no such file, and no installed script of that name%s"):format(
      name, problems.hint(name:match("([^/]-)%.lua$") or name, paths.lua_names(paths.scripts))))
  end
  local source = problems.check(core.read_text(file)):gsub("^#![^\n]*", "")
  if asks_for_help(arguments) and core.real_path(file):find(paths.scripts, 1, true) == 1 then
    return io.write(opening_comment(source)) and 0
  end
  local chunk, message = load(source, "@" .. file, "t")
  if not chunk then problems.raise(origins.unabridged(message, file)) end

  package.path = paths.folder_of(file) .. "/?.lua;" .. package.path
  package.loaded.camber = require "kernel.api"
  _G.camber, _G.arg, arguments[0] = package.loaded.camber, arguments, file
  local finished, result = xpcall(chunk, with_traceback, table.unpack(arguments))
  if finished then return math.type(result) == "integer" and result or 0 end
  if problems.is_failure(result) then error(result, 0) end
  problems.raise(origins.unabridged(result, file), 1)
end
