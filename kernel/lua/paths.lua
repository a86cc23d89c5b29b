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

-- `require "camber.name"` finds the installed scripts/lib/name.lua.
table.insert(package.searchers, 2, function(module)
  local name = module:match("^camber%.(.+)$")
  local file = name and ("%s/lib/%s.lua"):format(paths.scripts, (name:gsub("%.", "/")))
  if file and core.kind_of(file) then return assert(loadfile(file)), file end
  return file and ("no file '%s'"):format(file)
end)

-- What these hold is not called by its bare name.
local NO_SUBJECT = { scenes = true, vehicles = true, models = true, lib = true, build = true, commands = true }

---The Lua files of a folder and of its folders by subject.
---@param folder string
---@return table<string, string> paths by their names, less .lua
function paths.installed(folder)
  local found = {}
  for _, entry in ipairs(core.list_folder(folder) or {}) do
    local path, name = folder .. "/" .. entry, entry:match("^(.*)%.lua$")
    for inner, inner_path in pairs(not name and not NO_SUBJECT[entry] and paths.installed(path) or {}) do
      found[inner] = found[inner] or inner_path
    end
    if name then found[name] = path end
  end
  return found
end

---@param folder string
---@return string[] names of paths.installed
function paths.lua_names(folder)
  local names = {}
  for name in pairs(paths.installed(folder)) do names[#names + 1] = name end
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
  local function fits(path)
    return path and core.kind_of(path) == "file" and not (except and core.real_path(path) == core.real_path(except))
  end
  for _, path in ipairs(candidates) do
    if fits(path) then return path end
  end
  local by_subject = paths.installed(installed)[file:sub(1, -5)]
  return fits(by_subject) and by_subject or nil
end

return paths
