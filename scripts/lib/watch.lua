-- camber run --watch: runs again whenever a file that the run depends on is saved.
local camber = require "kernel.api"

local PAUSE = "sleep 0.2"

-- Each look and each run is a process of its own, which loads the plugins as they are now, and may crash.
local function in_child(action, log)
  camber.spawn(action, { log = log })
  camber.wait()
end

-- A config with an error still names the files that hold it.
local function add_sources(files, list_sources)
  local answer, log = os.tmpname(), os.tmpname()
  in_child(function() camber.write_file(answer, table.concat(list_sources(), "\n")) end, log)
  for path in camber.read_text(answer):gmatch "[^\n]+" do files[path] = true end
  for word in camber.read_text(log):gmatch "[^%s:'\"]+" do
    files[word] = files[word] or camber.kind_of(word) == "file" or nil
  end
  os.remove(answer)
  os.remove(log)
end

local function state_of(files)
  local states = {}
  for i, path in ipairs(camber.keys(files)) do states[i] = table.concat({ camber.kind_of(path) }, " ") end
  return table.concat(states, "\n")
end

-- Until the files differ from `before`, and have come to rest. False on Ctrl-C.
local function await_change(files, before)
  local now = before
  repeat
    local last = now
    if not os.execute(PAUSE) then return false end
    now = state_of(files)
  until now ~= before and now == last
  return true
end

---@param config string as it was named
---@param list_sources fun(): string[]
---@param run fun(): integer?
---@return integer status
return function(config, list_sources, run)
  local files = { [config] = true }
  repeat
    add_sources(files, list_sources)
    local before = state_of(files)
    in_child(run)
    io.stderr:write(("camber: watching %d files; Ctrl-C ends\n"):format(#camber.keys(files)))
  until not await_change(files, before)
  return 0
end
