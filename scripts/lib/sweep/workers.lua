-- Runs jobs in child processes on this machine.
local design = require "camber.sweep.design"

local workers = {}

---@class Pool
---@field store Store
---@field options Sweep
---@field count integer of workers
---@field on_record fun(record: Record) may raise, which ends the sweep

local TIME_LIMIT = 600 -- s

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
  if summary.outcome == "interrupted" then return 1 end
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

local function collect(pool, running)
  local process, status, killer = camber.wait()
  local job, store = running[process], pool.store
  running[process] = nil
  if not job then return collect(pool, running) end
  local record, log = status == 0 and store:read(job), store:path(job, ".log")
  if killer == "timeout" then
    record = { outcome = "timeout", cause = ("it took over %g s"):format(pool.options.limit or TIME_LIMIT) }
  end
  record = record or { outcome = "failed", cause = killer and "it was killed: " .. killer or complaint_in(log) }
  if not record.metrics then store:write(job, record) end
  if select(2, camber.kind_of(log)) == 0 then os.remove(log) end
  pool.on_record(record)
end

---@param pool Pool
---@param jobs Job[]
function workers.run(pool, jobs)
  local running, started = {}, 0
  collectgarbage() -- or each child would do it
  for done = 0, #jobs - 1 do
    camber.progress(("%d of %d runs"):format(done, #jobs), done / #jobs)
    while started < #jobs and started - done < pool.count do
      started = started + 1
      local job = jobs[started]
      local limits = { seconds = pool.options.limit or TIME_LIMIT, log = pool.store:path(job, ".log") }
      running[camber.spawn(function()
        return work(pool, job)
      end, limits)] = job
    end
    collect(pool, running)
  end
  camber.progress()
end

return workers
