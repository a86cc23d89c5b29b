-- Settings: camber.ini in the XDG folders, then CAMBER_PLUGIN_PATH, then flags. The later wins.
local core = require "kernel.core"
local paths = require "kernel.paths"
local problems = require "kernel.problems"

local settings = { threads = core.cores, plugin_folders = { paths.plugins } }

local MOST_THREADS = 1024
local LOG_LEVELS = { "error", "warning", "info", "debug" }

local setters = {}

-- An empty entry means the working directory in PATH, and nothing here.
function setters.plugin_path(value, folder)
  local place = 1
  for entry in value:gmatch("[^:]+") do
    entry = entry:gsub("^~%f[/%z]", function() return os.getenv "HOME" end)
    table.insert(settings.plugin_folders, place, paths.absolute(paths.join(folder, entry)))
    place = place + 1
  end
end

function setters.threads(value)
  local count = math.tointeger(tonumber(value))
  if not count or count < 1 or count > MOST_THREADS then
    problems.raise(("threads must be a whole number from 1 to %d, not '%s'"):format(MOST_THREADS, value))
  end
  settings.threads = count
end

function setters.log_level(value)
  problems.expect_keys({ [value:lower()] = true }, LOG_LEVELS, "log level")
  core.set_log_level(value:lower())
end

---@param key "plugin_path"|"threads"|"log_level"
---@param value string
---@param folder? string against which a relative plugin folder is resolved
function settings.set(key, value, folder)
  problems.expect_keys({ [key] = true }, problems.sorted_keys(setters), "setting")
  setters[key](value, folder)
end

local function variable(name, standard)
  local value = os.getenv(name)
  return value ~= "" and value or standard
end

-- From the least important to the most. The XDG specification ignores relative folders.
local function ini_files()
  local files = {}
  local folders = variable("XDG_CONFIG_HOME", variable("HOME", "") .. "/.config")
    .. ":" .. variable("XDG_CONFIG_DIRS", "/etc/xdg")
  for folder in folders:gmatch("%f[^:%z]/[^:]*") do
    table.insert(files, 1, folder .. "/camber/camber.ini")
    table.insert(files, 1, folder .. "/camber.ini")
  end
  return files
end

function settings.load()
  local report = problems.report()
  for _, file in ipairs(ini_files()) do
    for _, entry in ipairs(core.kind_of(file) and problems.check(core.read_ini(file)) or {}) do
      report:try({ file = file, line = entry.line }, "", settings.set, entry.key:lower(), entry.value,
        paths.folder_of(file))
    end
  end
  report:raise_if_any()
  settings.set("plugin_path", variable("CAMBER_PLUGIN_PATH", ""))
end

return settings
