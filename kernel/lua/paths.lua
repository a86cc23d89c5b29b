-- Where Camber's own files are, and paths in general.
local core = require "kernel.core"

local paths = {}

---@param path string
---@return string
function paths.folder_of(path)
  return path:match("^(.+)/[^/]*$") or path:match("^/") or "."
end

---@param folder? string nil for the working directory
---@param path string
---@return string
function paths.join(folder, path)
  if path:sub(1, 1) == "/" or not folder or folder == "." then return path end
  return folder:gsub("/+$", "") .. "/" .. path
end

---@param path string
---@return string
function paths.absolute(path)
  return path == "." and core.real_path "." or paths.join(core.real_path ".", (path:gsub("^%./", ""):gsub("(.)/+$", "%1")))
end

paths.program = core.real_path "/proc/self/exe"

-- The program lies at the top of a build folder, or in the bin of an installation.
local home = paths.folder_of(paths.program)
paths.prefix = core.kind_of(home .. "/lib/camber") and home or paths.folder_of(home)
paths.plugins = paths.prefix .. "/lib/camber"

local function shared(name)
  local path = paths.prefix .. "/share/camber/" .. name
  return core.real_path(path) or path
end
paths.configs, paths.scripts = shared "configs", shared "scripts"

---The names of a folder's Lua files, less .lua.
---@param folder string
---@return string[]
function paths.lua_names(folder)
  local names = {}
  for _, file in ipairs(core.list_folder(folder) or {}) do names[#names + 1] = file:match("^(.*)%.lua$") end
  table.sort(names)
  return names
end

---A Lua file as it was named, or else among the installed ones, where .lua may be left out.
---@param name string
---@param folder? string
---@param installed string
---@param except? string a file that is not meant
---@return string?
function paths.find_lua(name, folder, installed, except)
  local file = name:find("%.lua$") and name or name .. ".lua"
  local candidates = { paths.join(installed, file), paths.join(folder, file) }
  if file == name or name:find("/") then table.insert(candidates, 1, paths.join(folder, name)) end
  for _, path in ipairs(candidates) do
    if core.kind_of(path) == "file" and not (except and core.real_path(path) == core.real_path(except)) then
      return path
    end
  end
end

return paths
