-- A pipeline that is set up, and can be stepped, read and changed.
local account = require "kernel.account"
local catalog = require "kernel.catalog"
local core = require "kernel.core"
local instance = require "kernel.instance"
local json = require "kernel.json"
local outputs = require "kernel.outputs"
local params = require "kernel.params"
local problems = require "kernel.problems"
local schedule = require "kernel.schedule"
local settings = require "kernel.settings"

---@class Run
---@field config Config
---@field instances table<string, Instance>
---@field plan Schedule
---@field engine userdata
---@field out? string
---@field outputs Outputs
---@field interrupted? boolean by Ctrl-C, once it has finished
---@field summary? table once it has finished
local Run = {}
Run.__index = Run

local TOPICS = { config = true, events = true, graph = true, summary = true }
local TUNED_IN_PLACE = { real = true, int = true, flag = true, choice = true }

local function raise_failure(failure, when)
  problems.raise(("node '%s' (%s) %s: %s"):format(failure.node, failure.plugin,
    when or ("failed at tick %d"):format(failure.tick), failure.cause), failure.status)
end

local function start_node(one)
  for _, started in ipairs { one, one.standby } do
    local done, failure = started.node:start()
    if not done then raise_failure(failure, "cannot start") end
  end
end

-- Calls a function; if that raises, cleans up before passing the error on.
local function guarded(action, clean_up)
  local done, failure = pcall(action)
  if done then return end
  clean_up()
  error(failure, 0)
end

-- A plugin that nothing can read, in the place of one that was read, would leave its stage undone without a word.
local function check_swap(instances, new, plan, run, report)
  if not new.entry.replaces or schedule.reader_of(plan, new) then return end
  local before, ignored = {}, problems.report()
  local old = instance.create(new.entry.replaces, run.engine, run.config.context, ignored)
  for name, one in pairs(instances) do before[name] = one == new and old or one end
  local reader, port = schedule.reader_of(schedule.plan(before, run.config.place, ignored), old)
  instance.destroy(old)
  if not reader then return end
  report:add(new.entry.place, "node '%s': %s puts out nothing that another node reads; '%s' read %s from %s", new.name,
    new.plugin.name, reader.name, port.type.name, old.plugin.name)
end

---Makes and checks the nodes, and reads no input file.
---@param config Config
---@param options { out?: string, threads?: integer, pace?: number, unwatched?: boolean } the last if no script reads it
---@return Run
function Run.assemble(config, options)
  local self = setmetatable({ config = config:copy(), out = options.out, instances = {}, swaps = {}, started = core.now() }, Run)
  self.outputs = outputs.new(self)
  self.engine = core.new_run(catalog.serving {
    seed = config.context.seed, threads = options.threads or settings.threads, out = options.out,
    unwatched = options.unwatched and 1, pace = options.pace,
    describe = function(topic, asker) return TOPICS[topic] and json.encode(account[topic](self, asker)) end,
    announce = function(name, asker) self.outputs:announce(name, asker) end,
    reads = function(path) self.outputs:protect(path) end,
    create = function(name, asker) return self.outputs:create(name, asker) end,
  })
  guarded(function()
    local report = problems.report(config.report)
    for _, name in ipairs(problems.sorted_keys(config.entries)) do
      self.instances[name] = instance.create(config.entries[name], self.engine, config.context, report)
    end
    self.plan = schedule.plan(self.instances, config.place, report)
    report:raise_if_any()
    for _, one in pairs(self.instances) do check_swap(self.instances, one, self.plan, self, report) end
    report:raise_if_any()
    schedule.apply(self.plan, self.engine)
  end, function() self:close() end)
  return self
end

---Lets the nodes read their files.
---@return Run self
function Run:begin()
  guarded(function()
    if self.config.context.needs_input then
      problems.raise(("%s: this config needs an INPUT, a file or folder after its name"):format(
        self.config.file or self.config.name))
    end
    self.engine:hold(true)
    for _, one in ipairs(self.plan.order) do start_node(one) end
    self.outputs:check()
    if self.out then problems.check(core.make_folder(self.out)) end
  end, function() self:close() end)
  return self
end

local function expect_unfinished(self)
  if self.over then problems.raise("the run is over") end
  if self.busy then problems.raise("a node cannot drive or change its own run") end
end

local function tick(self, count, seconds)
  expect_unfinished(self)
  self.busy = true
  local done, failure = self.engine:tick(count, seconds)
  self.busy = false
  if not done then
    self.over = true
    self.outputs:warn_of_earlier()
    raise_failure(failure)
  end
  return self.engine:state() == "going"
end

---@param count? integer of ticks, 1 unless given
---@return boolean ran false once the run has ended and no tick is left
function Run:step(count)
  local before = self:ticks()
  tick(self, count or 1)
  return self:ticks() > before
end

---@param seconds? number since the first tick; with none, to the end
---@return boolean going whether the run can go on
function Run:advance(seconds)
  return tick(self, nil, seconds)
end

---@return integer
function Run:ticks()
  return (select(2, self.engine:state()))
end

---@return number seconds the last tick's time
function Run:time()
  return (select(3, self.engine:state()))
end

---@return table<string, number> by "node.metric"
function Run:metrics()
  return self.engine:metrics()
end

---@return RunEvent[]
function Run:events()
  return account.events(self)
end

---@return { nodes: table[], edges: table[] }
function Run:graph()
  return account.graph(self)
end

local function find_output(self, target)
  local name, port = target:match("^([^.]*)%.?(.*)$")
  problems.expect_keys({ [name] = true }, problems.sorted_keys(self.instances), "node")
  local one, names = self.instances[name], {}
  for number, output in ipairs(one.outputs) do
    if output.name == port or port == "" and #one.outputs == 1 then return one.node, number end
    names[number] = output.name
  end
  problems.raise(("node '%s' has no output '%s'%s"):format(name, port, problems.hint(port, names)))
end

---A copy of a message as plain tables; nil until it is first written.
---@param target string "node.port", or "node" if it has one output
---@return table?
function Run:read(target)
  local node, number = find_output(self, target)
  return node:read(number, false)
end

---The same in place, which costs nothing and holds until the next step.
---@param target string
---@return userdata?
function Run:view(target)
  local node, number = find_output(self, target)
  return node:read(number, true)
end

local function replace(self, changed, name)
  local report, instances, old = problems.report(changed.report), {}, self.instances[name]
  report:raise_if_any()
  if old == self.plan.clock then problems.raise(("node '%s' owns the clock, so it cannot start anew"):format(name)) end
  local new, plan = instance.create(changed.entries[name], self.engine, changed.context, report), nil
  for other, one in pairs(self.instances) do instances[other] = other == name and new or one end
  guarded(function()
    plan = schedule.plan(instances, changed.place, report)
    report:raise_if_any()
    check_swap(instances, new, plan, self, report)
    report:raise_if_any()
    start_node(new)
  end, function() instance.destroy(new) end)
  for number, port in ipairs(old.outputs) do
    local heir = instance.output_like(new, port)
    if heir then new.node:inherit(heir, old.node, number) end
  end
  schedule.apply(plan, self.engine)
  instance.destroy(old)
  table.insert(self.swaps, { node = name, tick = self:ticks(), from = old.plugin.name, to = new.plugin.name })
  self.config, self.instances, self.plan = changed, instances, plan
end

---Replaces a node between ticks. If this raises, the old node goes on.
---@param name string
---@param plugin string|table as for Config:use
function Run:use(name, plugin)
  expect_unfinished(self)
  replace(self, self.config:copy():use(name, plugin), name)
end

---Changes a parameter between ticks: in place where the plugin allows, and else by starting the node anew.
---@param target string "node.param"
---@param value any
function Run:set(target, value)
  expect_unfinished(self)
  local changed = self.config:copy():set(target, value)
  local report = problems.report(changed.report)
  report:raise_if_any()
  local name, key = target:match("^([^.]*)%.(.+)$")
  local one = self.instances[name]
  local param = params.find(one.plugin, key)
  local in_place = param and one.plugin.tunable and not one.entry.isolate and TUNED_IN_PLACE[param.kind]
  if not in_place then return replace(self, changed, name) end
  local settled = instance.settle(one.plugin, changed.entries[name], changed.context, report)
  report:raise_if_any()
  for place, other in ipairs(one.plugin.params) do
    if other == param then one.node:tune { [place] = settled.for_c[place] } end
  end
  if one.state then one.state[key] = settled.for_lua[key] end
  self.config, one.entry, one.settled = changed, changed.entries[name], settled
end

---Finishes the nodes and writes the outputs. Messages can still be read.
---@return table summary as in summary.json, with the exit `status`
function Run:finish()
  expect_unfinished(self)
  self.over = true
  local done, failure = self.engine:finish()
  if not done then raise_failure(failure, ("failed to finish, after tick %d"):format(failure.tick)) end
  local summary = account.summary(self)
  local earlier = self.outputs:list_in(summary)
  local text = self.out and json.encode(summary, true) .. "\n"
  local written, cause = self.engine:commit(text and self.out .. "/summary.json", text)
  if not written then problems.raise(cause, 1) end
  self.outputs:clear_away(earlier)
  self.interrupted = self.engine:hold(false)
  summary.status = (summary.outcome == "missed" or summary.outcome == "interrupted") and 1 or 0
  self.summary = summary
  return summary
end

---Frees the nodes. Outputs of a run that was not finished are dropped.
function Run:close()
  if self.busy then expect_unfinished(self) end
  self.over = true
  for _, one in pairs(self.instances) do instance.destroy(one) end
  self.engine:close()
end

Run.__close = Run.close

return Run
