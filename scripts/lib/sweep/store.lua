-- A sweep's folder. Each result is one file, runs/KEY.json, whose key is a hash of all that the result depends on.
local design = require "camber.sweep.design"
local shell = require "camber.shell"

---@class Record
---@field format integer
---@field outcome string a summary's, or "failed" or "timeout"
---@field cause? string the verdict or the error
---@field metrics? table<string, number|false> false where it is not finite
---@field data? table

---@class Store
---@field folder string
local Store = {}
Store.__index = Store

local FORMAT, HASH_DIGITS = 1, 16

---@param folder string
---@return Store
function Store.open(folder)
  camber.make_folder(folder .. "/runs")
  return setmetatable({ folder = folder, hashes = {} }, Store)
end

-- FNV-1a.
local function hash_text(text)
  local hash = 0xcbf29ce484222325
  for i = 1, #text do
    hash = (hash ~ text:byte(i)) * 0x100000001b3
  end
  return ("%016x"):format(hash)
end

-- One process for them all, as starting it costs more than a plugin's hash.
local function hash_files(hashes, paths)
  local files, words = {}, {}
  for _, path in ipairs(paths) do
    if not hashes[path] and camber.kind_of(path) == "file" then
      files[#files + 1], words[#words + 1] = path, shell.quote(camber.absolute(path))
    end
  end
  if not files[1] then return end
  local sums, complaint = shell.capture("sha256sum -z " .. table.concat(words, " "))
  local next_sum = (sums or camber.fail(complaint)):gmatch "(%x+)  [^\0]*\0"
  for _, path in ipairs(files) do
    hashes[path] = next_sum():sub(1, HASH_DIGITS)
  end
end

---The start of a file's SHA-256, or of the one of a folder's list of them.
---@param path string
---@return string
function Store:hash_of(path)
  hash_files(self.hashes, { path })
  if not self.hashes[path] and camber.kind_of(path) then
    local command = "cd %s && find -L . -type f ! -name '.*' -print0 | LC_ALL=C sort -z | xargs -0r sha256sum | sha256sum"
    local sum, complaint = shell.capture(command:format(shell.quote(camber.absolute(path))))
    self.hashes[path] = (sum or camber.fail(complaint)):match("(%x+)%s+%-$"):sub(1, HASH_DIGITS)
  end
  return self.hashes[path] or "missing"
end

function Store:hash_of_all(paths)
  local hashes = {}
  hash_files(self.hashes, paths)
  for i, path in ipairs(paths) do
    hashes[i] = self:hash_of(path)
  end
  table.sort(hashes)
  return hash_text(table.concat(hashes))
end

-- A function's code and the values that it captured.
local function describe(value, seen)
  if type(value) ~= "function" and type(value) ~= "table" then
    return type(value) == "userdata" and "" or tostring(value)
  end
  if seen[value] then return "" end
  seen[value] = true
  local parts = {}
  if type(value) == "table" then
    for i, key in ipairs(camber.keys(value)) do
      parts[i] = describe(key, seen) .. "=" .. describe(value[key], seen)
    end
  elseif debug.getinfo(value, "S").what ~= "C" then
    parts[1] = string.dump(value, true)
    for i = 1, debug.getinfo(value, "u").nups do
      parts[i + 1] = describe(select(2, debug.getupvalue(value, i)), seen)
    end
  end
  return table.concat(parts, ",")
end

local function fingerprint_of(measure)
  local libraries = {}
  for _, library in pairs(package.loaded) do
    libraries[library] = true
  end
  return hash_text(describe(measure, libraries))
end

---Checks each job's config, so that a typo is refused before the first run; and gives it its `key`,
---`overrides`, `plugins_hash` and `input_hash`.
---@param jobs Job[]
---@param options Sweep
function Store:identify(jobs, options)
  local known = {}
  local common = ("%s %s %s %s"):format(
    self:hash_of(camber.paths.program),
    fingerprint_of(options.measure),
    options.seconds,
    options.keep
  )
  for _, job in ipairs(jobs) do
    job.overrides = camber.json.encode {
      use = next(job.use) and job.use,
      set = next(job.set) and job.set,
      without = job.without[1] and job.without,
    }
    local variant = ("%s\0%s\0%s"):format(job.config, job.input, job.overrides)
    if not known[variant] then
      local sources = design.load(job):sources()
      local plugins = self:hash_of_all(sources.plugins)
      known[variant] =
        { plugins = plugins, all = hash_text(variant .. common .. plugins .. self:hash_of_all(sources.files)) }
    end
    job.plugins_hash, job.input_hash = known[variant].plugins, job.input and self:hash_of(job.input) or ""
    job.key = hash_text(known[variant].all .. job.input_hash .. job.seed .. (job.levels.case or ""))
  end
end

---@param job Job
---@param suffix string
---@return string
function Store:path(job, suffix)
  return ("%s/runs/%s%s"):format(self.folder, job.key, suffix)
end

---@param job Job
---@return Record? record nil too if it was damaged, as by a power cut
function Store:read(job)
  local file <close> = io.open(self:path(job, ".json"))
  local readable, record = pcall(camber.json.decode, file and file:read "a" or "")
  return readable and type(record) == "table" and record.format == FORMAT and record or nil
end

---@param job Job
---@param record Record
function Store:write(job, record)
  record.format = FORMAT
  camber.write_file(self:path(job, ".json"), camber.json.encode(record) .. "\n")
end

---@param jobs Job[]
---@return boolean
function Store:is_complete(jobs)
  for _, job in ipairs(jobs) do
    if not self:read(job) then return false end
  end
  return true
end

---The jobs that have no result. One that failed is tried again, since the cause may have passed.
---@param jobs Job[]
---@param on_record fun(record: Record)
---@return Job[]
function Store:pending(jobs, on_record)
  local pending, listed = {}, {}
  for _, job in ipairs(jobs) do
    local record = self:read(job)
    if record and record.metrics then
      on_record(record)
    elseif not listed[job.key] then
      os.remove(self:path(job, ".json"))
      pending[#pending + 1], listed[job.key] = job, true
    end
  end
  return pending
end

return Store
