-- A sweep as a Slurm job array. Each task runs the same script, takes its share of the runs that are listed in
-- the sweep's folder, and ends. The folder, the script and Camber must have the same paths on every machine.
local shell = require "camber.shell"
local workers = require "camber.sweep.workers"

local slurm = {}

---@class SlurmOptions
---@field array_size? integer the most tasks; 100 unless given, and never more than the cluster allows
---@field retries? integer for runs whose task was lost; 2 unless given
---@field options? string[] for sbatch, such as "--partition=short"

local ARRAY_SIZE, RETRIES, POLL_SECONDS = 100, 2, 1
local LONGEST_WAIT, PATIENCE = 60, 3600 -- s, between two tries at a controller that is away; and in all

local function file_in(store, name)
  return camber.absolute(store.folder) .. "/slurm/" .. name
end

local function read(path)
  local file <close> = io.open(path)
  return file and file:read "a"
end

local function sleep(seconds)
  if not os.execute("sleep " .. seconds) then camber.fail("interrupted", 1) end
end

-- `attempt` gives an answer; or nil, a complaint, and whether to ask again.
local function persist(name, attempt)
  local wait, waited = POLL_SECONDS, 0
  while true do
    local answer, complaint, may_pass = attempt()
    if answer ~= nil then return answer end
    if not may_pass or waited > PATIENCE then camber.fail(("%s failed: %s"):format(name, complaint), 1) end
    if waited == 0 then camber.warn(("%s failed, and is tried again: %s"):format(name, complaint)) end
    sleep(wait)
    wait, waited = math.min(2 * wait, LONGEST_WAIT), waited + wait
  end
end

-- Only a command that never reached the controller is repeated: after a time-out, sbatch may have queued its job.
local function command(...)
  local line = shell.quote(...)
  return persist(..., function()
    local output, complaint = shell.capture(line)
    return output, complaint, complaint and complaint:find "Unable to contact"
  end)
end

---@return boolean
function slurm.is_task()
  return os.getenv "CAMBER_SWEEP" ~= nil
end

---In a task: passes over the script's earlier sweeps, and ends the process after its share of the one meant.
---@param pool Pool
---@param jobs Job[]
function slurm.work(pool, jobs)
  local by_key, share = {}, {}
  local listing, wanted = os.getenv("CAMBER_SWEEP"):match("^(.*):(.*)$")
  for _, job in ipairs(jobs) do
    by_key[job.key] = job
  end
  if listing ~= file_in(pool.store, "keys") or not by_key[wanted] then return end
  local place, task = 0, tonumber(os.getenv "SLURM_ARRAY_TASK_ID")
  local tasks, keys = read(listing):match("^(%d+)(.*)$")
  for key in keys:gmatch("%x+") do
    share[#share + 1] = place % tonumber(tasks) == task
        and by_key[key]
        and not pool.store:read(by_key[key])
        and by_key[key]
      or nil
    place = place + 1
  end
  pool.count = tonumber(os.getenv "SLURM_CPUS_PER_TASK") or 1
  workers.run(pool, share)
  os.exit(0)
end

local function submit(store, jobs, options)
  local allowed = tonumber(command("scontrol", "show", "config"):match("MaxArraySize%s*=%s*(%d+)"))
  local tasks, keys = math.min(#jobs, options.array_size or ARRAY_SIZE, allowed or math.huge), {}
  for i, job in ipairs(jobs) do
    keys[i] = job.key
  end
  camber.write_file(file_in(store, "keys"), tasks .. "\n" .. table.concat(keys, "\n") .. "\n")
  camber.write_file(
    file_in(store, "task.sh"),
    ('#!/bin/sh\nexec >>%s"$SLURM_ARRAY_TASK_ID.log" 2>&1\ncd %s && CAMBER_SWEEP=%s exec %s\n'):format(
      shell.quote(file_in(store, "task-")),
      shell.quote(camber.absolute "."),
      shell.quote(file_in(store, "keys:" .. keys[1])),
      shell.quote(camber.paths.program, "script", table.unpack(arg, 0))
    )
  )
  local words = {
    "sbatch",
    "--parsable",
    "--job-name=camber",
    "--output=/dev/null",
    ("--array=0-%d"):format(tasks - 1),
    table.unpack(options.options or {}),
  }
  words[#words + 1] = file_in(store, "task.sh")
  camber.write_file(file_in(store, "job"), command(table.unpack(words)):match("(%d+)[^\n]*$"))
end

local function unfinished(pool, jobs)
  local left = {}
  for _, job in ipairs(jobs) do
    local record = camber.kind_of(pool.store:path(job, ".json")) and pool.store:read(job)
    if record then
      pool.on_record(record)
    else
      left[#left + 1] = job
    end
  end
  return left
end

-- Nil and a complaint while Slurm does not say.
local function is_queued(job)
  local listed, complaint = shell.capture(shell.quote("squeue", "--noheader", "--jobs=" .. job))
  if listed or complaint:find "Invalid job id" then return listed ~= nil and listed ~= "" end
  return nil, complaint, complaint ~= "" and not complaint:find "not found"
end

-- A single task that was cancelled while others ran on is only lost.
local function ended_by_scancel(job)
  local listed = shell.capture(shell.quote("squeue", "--noheader", "--states=all", "--format=%T %e", "--jobs=" .. job))
  if not listed or listed == "" then
    listed = shell.capture(shell.quote("sacct", "--noheader", "-X", "-P", "--format=State,End", "--jobs=" .. job))
  end
  local cancelled, last = nil, ""
  for line in (listed or ""):gmatch "[^\n]+" do
    local time = line:match "%d+%-%d+%-%d+T[%d:]+" or ""
    if line:find "^%s*CANCELLED" and time >= (cancelled or "") then cancelled = time end
    if time > last then last = time end
  end
  return cancelled == last
end

-- The job's file stays until the job is known to be over, so that a later start can wait for it or cancel it.
local function withdraw(store)
  local job = read(file_in(store, "job"))
  if job and is_queued(job) ~= false then
    local cancelled, complaint = shell.capture(shell.quote("scancel", job))
    if not cancelled then return job, complaint end
  end
  os.remove(file_in(store, "job"))
  return job
end

-- Also for a job that an earlier, killed start of the script left in the queue.
local function await(pool, jobs, total, is_own)
  local job = read(file_in(pool.store, "job"))
  local function ask()
    return is_queued(job)
  end
  while job and persist("squeue", ask) do
    jobs, is_own = unfinished(pool, jobs), true
    camber.progress(("%d of %d runs, in job %s"):format(total - #jobs, total, job), 1 - #jobs / total)
    sleep(POLL_SECONDS)
  end
  local withdrawn = job and not os.remove(file_in(pool.store, "job"))
  jobs = unfinished(pool, jobs)
  if withdrawn or is_own and #jobs > 0 and ended_by_scancel(job) then camber.fail("the sweep was cancelled", 1) end
  return jobs
end

---@param pool Pool
---@param jobs Job[]
---@param options SlurmOptions
function slurm.run(pool, jobs, options)
  camber.expect_keys(options, { "array_size", "retries", "options" }, "Slurm option")
  local finished, left = pcall(function()
    local left = await(pool, jobs, #jobs)
    for _ = 0, options.retries or RETRIES do
      if #left == 0 then break end
      submit(pool.store, left, options)
      left = await(pool, left, #jobs, true)
    end
    return left
  end)
  camber.progress()
  if not finished then
    local _, job, complaint = pcall(withdraw, pool.store)
    if complaint then camber.warn(("job %s may still run; start again to wait for it, or with --cancel"):format(job)) end
    error(left, 0)
  end
  for _, job in ipairs(left) do
    pool.store:write(
      job,
      { outcome = "failed", cause = "its Slurm task was lost; see " .. file_in(pool.store, "task-*.log") }
    )
  end
end

---Cancels the job of the sweep in this folder, and ends the script. Results so far are kept.
---@param store Store
function slurm.cancel(store)
  local job, complaint = withdraw(store)
  if not job then return end
  if complaint then camber.fail("scancel failed: " .. complaint, 1) end
  print(("Job %s is cancelled."):format(job))
  os.exit(0)
end

return slurm
