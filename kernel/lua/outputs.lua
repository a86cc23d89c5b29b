-- Keeps a run from replacing what it reads, and an earlier run's files from passing for its own.
local account = require "kernel.account"
local core = require "kernel.core"
local json = require "kernel.json"
local paths = require "kernel.paths"
local problems = require "kernel.problems"

local outputs = {}

---@class Outputs
---@field run Run
---@field announced { path: string, node?: string }[]
---@field extra string[] files that nodes said they read
---@field written table<string, true> by their names in the output folder
local Outputs = {}
Outputs.__index = Outputs

local DEEPEST_FOLDER = 4 -- below an input; links may lead in circles
local MOST_NAMED = 8

---@param run Run
---@return Outputs
function outputs.new(run)
  return setmetatable({ run = run, announced = {}, extra = {}, written = {} }, Outputs)
end

-- Calls visit(identity, path, whether it lies in a folder) for a file, or for the files in a folder.
local function each_file(path, visit, depth)
  local kind, _, identity = core.kind_of(path)
  if kind == "file" then return visit(identity, path, depth ~= nil) end
  for _, name in ipairs(kind and (depth or 0) < DEEPEST_FOLDER and core.list_folder(path) or {}) do
    each_file(path .. "/" .. name, visit, (depth or 0) + 1)
  end
end

local function earlier_summary(self)
  local text = self.run.out and core.read_text(self.run.out .. "/summary.json")
  local read, summary = pcall(json.decode, text)
  return read and type(summary) == "table" and summary.ticks and summary or nil
end

local function listed_in(summary)
  local names = {}
  for _, name in ipairs(summary and type(summary.files) == "table" and summary.files or {}) do
    names[#names + 1] = type(name) == "string" and not ("/" .. name .. "/"):find("/%.?%.?/") and name or nil
  end
  return names
end

-- All of an input folder counts as read, less what the same config made of that very folder.
local function files_read(self)
  local run, read, own = self.run, {}, {}
  local earlier = earlier_summary(self)
  if earlier and earlier.config == run.config.name and earlier.input == run.config.context.input then
    for _, name in ipairs { "summary.json", table.unpack(listed_in(earlier)) } do
      each_file(run.out .. "/" .. name, function(identity) own[identity] = true end)
    end
  end
  local function add(files, node)
    for _, file in ipairs(files) do
      each_file(file, function(identity, path, in_folder)
        if in_folder and own[identity] then return end
        local shared = read[identity] and read[identity].node ~= node
        read[identity] = { path = path, node = not shared and node or nil }
      end)
    end
  end
  add(self.extra)
  add(run.config.context.files or {})
  for _, one in ipairs(run.plan.readers) do add(account.paths_of(one), one.name) end
  return read
end

-- A node may write to the path that it was given for that.
local function objection(self, path, node)
  local found
  each_file(path, function(identity)
    self.read = self.read or files_read(self)
    local read = self.read[identity]
    local is_its_own = read and node and read.node == node and paths.absolute(read.path) ~= self.run.config.context.input
    if read and not is_its_own then found = ("it would replace %s, which is the run's input"):format(read.path) end
  end)
  return found
end

---@param name string as a plugin gave it
---@param node string
function Outputs:announce(name, node)
  local path = self.run.out and paths.join(self.run.out, name)
  for _, given in ipairs(account.paths_of(self.run.instances[node])) do path = given == name and name or path end
  self.announced[#self.announced + 1] = path and { path = path, node = node } or nil
end

---@param path string a file that a node reads
function Outputs:protect(path)
  self.extra[#self.extra + 1], self.read = path, nil
end

---Raises if an announced output would replace an input.
function Outputs:check()
  self.announced[#self.announced + 1] = self.run.out and { path = self.run.out .. "/summary.json" } or nil
  for _, output in ipairs(self.announced) do
    local cause = objection(self, output.path, output.node)
    if cause then problems.raise(("%s cannot be written: %s; choose another place"):format(output.path, cause)) end
  end
end

---@param name string
---@param node string
---@return string? objection
function Outputs:create(name, node)
  local cause = objection(self, paths.join(self.run.out, name), node)
  self.written[name] = not cause and name:sub(1, 1) ~= "/" or nil
  return cause
end

---Notes this run's files in its summary.
---@param summary table
---@return table? earlier the summary that it is about to replace
function Outputs:list_in(summary)
  if not self.run.out then return nil end
  summary.files, summary.input = json.list(problems.sorted_keys(self.written)), self.run.config.context.input
  local earlier = earlier_summary(self)
  if earlier then earlier.changed = select(4, core.kind_of(self.run.out .. "/summary.json")) end
  return earlier
end

---Removes what an earlier run listed and this one did not write. What it did not list, what was edited since, and
---what this run read stays, with a warning.
---@param earlier? table
function Outputs:clear_away(earlier)
  local out, left = self.run.out, {}
  for _, name in ipairs(earlier and (earlier.files and listed_in(earlier) or core.list_folder(out)) or {}) do
    local kind, _, _, changed = core.kind_of(out .. "/" .. name)
    local stale = kind == "file" and not self.written[name] and name ~= "summary.json"
    if stale and not objection(self, out .. "/" .. name) then
      local removed = earlier.files and changed <= earlier.changed and os.remove(out .. "/" .. name)
      left[#left + 1] = not removed and name or nil
    end
  end
  if #left == 0 then return end
  table.sort(left)
  core.log("warning", ("%s also holds files that are not this run's: %s%s"):format(out,
    table.concat(left, ", ", 1, math.min(#left, MOST_NAMED)), #left > MOST_NAMED and " and more" or ""))
end

---For a run that writes nothing.
function Outputs:warn_of_earlier()
  if earlier_summary(self) then core.log("warning", self.run.out .. " still holds the files of an earlier run") end
end

return outputs
