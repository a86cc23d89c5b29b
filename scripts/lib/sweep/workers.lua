-- Runs jobs in child processes on this machine.
local design = require "camber.sweep.design"

local workers = {}

---@class Pool
---@field store Store
---@field options Sweep
---@field count integer of workers
---@field on_record fun(record: Record) may raise, which ends the sweep

local TIME_LIMIT = 600 -- s
local BATCH_SECONDS = 0.2 -- a new process costs as much as a short run, so short runs share one

local function record_of(summary, measured)
  local record = { outcome = summary.outcome, cause = summary.verdict, metrics = summary.metrics, data = {} }
  record.metrics.seconds, record.metrics.success = summary.seconds, summary.status == 0 and 1 or 0
  for name, value in pairs(measured or {}) do
    record[type(value) == "number" and "metrics" or "data"][name] = value
  end
  for name, value in pairs(record.metrics) do
    record.metrics[name] = math.abs(value) < math.huge and value
  end
  return record
end

local function work(pool, job)
  local options = pool.options
  local run <close> = design.load(job):start { threads = 1, out = options.keep and pool.store:path(job, "") or nil }
  local measured = options.measure and options.measure(run, job)
  if not run.summary then run:advance(options.seconds) end
  local summary = run.summary or run:finish()
  if summary.outcome == "interrupted" then camber.fail("interrupted", 1) end
  pool.store:write(job, record_of(summary, measured))
end

local function complaint_in(log)
  local file <close> = io.open(log)
  local lines = {}
  for line in (file and file:read "a" or ""):gmatch("[^\n]+") do
    lines[#lines + 1] = not line:find("^camber: warning") and line:gsub("^camber: ", "") or nil
  end
  return table.concat(lines, " ", math.max(1, #lines - 2))
end

local function failure_of(pool, killer, log)
  if killer == "timeout" then
    return { outcome = "timeout", cause = ("it took over %g s"):format(pool.options.limit or TIME_LIMIT) }
  end
  return { outcome = "failed", cause = killer and "it was killed: " .. killer or complaint_in(log) }
end

local function launch(pool, batch)
  batch.log, batch.start = pool.store:path(batch[1], ".log"), camber.now()
  return camber.spawn(function()
    for _, job in ipairs(batch) do
      work(pool, job)
    end
  end, { seconds = pool.options.limit or TIME_LIMIT, log = batch.log })
end

-- A run is blamed only for the end of a process that it had to itself. Returns the jobs to run again, each alone.
local function settle(pool, batch, killer)
  local again, records = {}, {}
  for _, job in ipairs(batch) do
    local record = pool.store:read(job)
    if not record and #batch == 1 then
      record = failure_of(pool, killer, batch.log)
      pool.store:write(job, record)
    end
    table.insert(record and records or again, record or job)
  end
  if select(2, camber.kind_of(batch.log)) == 0 then os.remove(batch.log) end
  for _, record in ipairs(records) do
    pool.on_record(record)
  end
  return again
end

---@param pool Pool
---@param jobs Job[]
function workers.run(pool, jobs)
  local running, alone, busy, started, done, size = {}, {}, 0, 0, 0, 1
  collectgarbage() -- or each child would do it
  while done < #jobs do
    camber.progress(("%d of %d runs"):format(done, #jobs), done / #jobs)
    while busy < pool.count and (alone[1] or started < #jobs) do
      local batch = { table.remove(alone) }
      if not batch[1] then
        local count = math.min(size, math.ceil((#jobs - started) / pool.count / 2))
        batch, started = table.move(jobs, started + 1, started + count, 1, {}), started + count
      end
      running[launch(pool, batch)], busy = batch, busy + 1
    end
    local process, _, killer = camber.wait()
    local batch = running[process]
    if batch then
      local again = settle(pool, batch, killer)
      table.move(again, 1, #again, #alone + 1, alone)
      running[process], busy, done = nil, busy - 1, done + #batch - #again
      size = math.max(1, math.min(2 * #batch, math.floor(BATCH_SECONDS * #batch / (camber.now() - batch.start))))
    end
  end
  camber.progress()
end

return workers
