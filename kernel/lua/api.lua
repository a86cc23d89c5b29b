-- The module `camber`, which scripts get. docs/scripts.md describes it.
local account = require "kernel.account"
local catalog = require "kernel.catalog"
local config = require "kernel.config"
local core = require "kernel.core"
local json = require "kernel.json"
local origins = require "kernel.origins"
local paths = require "kernel.paths"
local problems = require "kernel.problems"
local reference = require "camber.reference"
local Run = require "kernel.run"
local sandbox = require "kernel.sandbox"
local settings = require "kernel.settings"

local camber = {
  version = core.version,
  paths = { program = paths.program, prefix = paths.prefix, configs = paths.configs, scripts = paths.scripts },
  json = { encode = json.encode, decode = json.decode, list = json.list, number = json.number },
  plugin = config.spec,
  node = config.node,
  previous = config.previous,
  fail = problems.raise,
  copy = core.copy,
  random = sandbox.random,
  now = core.now,
  cores = core.cores,
  wait = core.wait,
  progress = core.progress,
  kind_of = core.kind_of,
  installed = paths.installed,
  plugins = catalog.names,
  describe = catalog.find,
  types = catalog.types,
  columns = reference.columns,
  sections = reference.sections,
  field_rows = reference.field_rows,
  keys = problems.sorted_keys,
  absolute = paths.absolute,
}

local DEFAULT_SEED = 1
local Config = config.Config

---@class LoadOptions
---@field input? string
---@field seed? integer
---@field use? table<string, string|table> plugins by node
---@field set? table<string, any> values by "node.param"
---@field without? string[] nodes to leave out

---@class RunOptions
---@field out? string the folder for files; with none, no file is written
---@field seconds? number at which to stop
---@field threads? integer

local LOAD_KEYS, RUN_KEYS = { "input", "seed", "use", "set", "without" }, { "out", "seconds", "threads" }

local function seed_of(options)
  return math.tointeger(options.seed or DEFAULT_SEED) or problems.raise("the seed must be a whole number")
end

local function change(loaded, options)
  for _, name in ipairs(problems.sorted_keys(options.use or {})) do loaded:use(name, options.use[name]) end
  for _, target in ipairs(problems.sorted_keys(options.set or {})) do loaded:set(target, options.set[target]) end
  for _, name in ipairs(options.without or {}) do loaded:remove(name) end
  return loaded
end

---@param name string a file, or an installed config
---@param options? LoadOptions
---@return Config
function camber.load(name, options)
  options = options or {}
  problems.expect_keys(options, LOAD_KEYS, "option")
  return change(config.load(name, options.input, seed_of(options)), options)
end

---@param nodes table<string, table>
---@param options? { seed?: integer }
---@return Config
function camber.pipeline(nodes, options)
  problems.expect_keys(options or {}, { "seed" }, "option")
  return config.pipeline(nodes, { seed = seed_of(options or {}) })
end

---Raises all that is wrong with a config, and reads no input.
---@return { nodes: table[], edges: table[] } graph
function Config:check()
  local run <close> = Run.assemble(self, {})
  return run:graph()
end

---@param name string a node
---@return Param[] params as its plugin declares them, each with its `value` here
function Config:params(name)
  local run <close> = Run.assemble(self, {})
  problems.expect_keys({ [name] = true }, problems.sorted_keys(run.instances), "node")
  local one, list = run.instances[name], {}
  for i, param in ipairs(one.plugin.params) do
    list[i] = setmetatable({ value = one.settled.shown[param.name] }, { __index = param })
  end
  return list
end

---Checks the config too.
---@return { files: string[], plugins: string[] } paths all that a run's result depends on, but for Camber itself
function Config:sources()
  local run <close> = Run.assemble(self, {})
  return account.sources(run)
end

local function begin(self, options)
  if options.threads and not (math.tointeger(options.threads) and options.threads >= 1) then
    problems.raise("threads must be a whole number from 1")
  end
  return Run.assemble(self, options):begin()
end

---@param options? { out?: string, threads?: integer }
---@return Run
function Config:start(options)
  problems.expect_keys(options or {}, { "out", "threads" }, "option")
  return begin(self, options or {})
end

---Runs to the end. A missed goal is a result; a failure and Ctrl-C are raised.
---@param options? RunOptions
---@return table summary
function Config:run(options)
  options = options or {}
  problems.expect_keys(options, RUN_KEYS, "option")
  local run <close> = begin(self, { out = options.out, threads = options.threads, unwatched = true })
  run:advance(options.seconds)
  local summary = run:finish()
  if run.interrupted then problems.raise("interrupted", 1) end
  return summary
end

local function pick(options, keys)
  local picked = {}
  for _, key in ipairs(keys) do picked[key] = options[key] end
  return picked
end

---camber.load and Config:run in one.
---@param name string
---@param options? LoadOptions|RunOptions
---@return table summary
function camber.run(name, options)
  options = options or {}
  problems.expect_keys(options, table.move(RUN_KEYS, 1, #RUN_KEYS, #LOAD_KEYS + 1, { table.unpack(LOAD_KEYS) }), "option")
  return camber.load(name, pick(options, LOAD_KEYS)):run(pick(options, RUN_KEYS))
end

---Calls a function that a plugin exports.
---@param name string "family.name.function"
---@param argument? table
---@param options? { seed?: integer, threads?: integer }
---@return table
function camber.call(name, argument, options)
  options = options or {}
  problems.expect_keys(options, { "seed", "threads" }, "option")
  local exported = catalog.exported(name)
  local engine = core.new_run(catalog.serving {
    seed = seed_of(options), threads = math.max(1, options.threads or settings.threads), out = ".",
  })
  local result, failure = engine:call(exported, name, argument)
  local written, cause
  if result then written, cause = engine:commit() end
  engine:close()
  if not result then problems.raise(("%s: %s"):format(name, failure.cause), failure.status) end
  return written and result or problems.raise(cause, 1)
end

---The value of a Lua file that is run as a scene is; its tables remember their lines.
---@param file string
---@param options? { seed?: integer }
---@return any
function camber.include(file, options)
  return sandbox.run_file(paths.find_lua(file, nil, paths.configs) or file, { seed = seed_of(options or {}) })
end

---Calls a function in a copy of this process, which ends with it. camber.wait() gives the next one to end.
---@param action fun(): integer? its exit status; an error is printed, and gives its own
---@param options? { seconds?: number, log?: string } a time limit, and a file for its stderr
---@return integer process
function camber.spawn(action, options)
  options = options or {}
  problems.expect_keys(options, { "seconds", "log" }, "option")
  return problems.check(core.spawn(function()
    local finished, result = pcall(action)
    if finished then return result end
    io.stderr:write("camber: ", tostring(result), "\n")
    return problems.is_failure(result) and result.status or 1
  end, options.seconds or 0, options.log))
end

---@param text string
function camber.warn(text)
  core.log("warning", text)
end

---@param path string
---@return string text in UTF-8 with \n line ends, however it was saved
function camber.read_text(path)
  return problems.check(core.read_text(path))
end

---@param path string
---@param required? string columns, as in "t,x|x_m"
---@param with_texts? boolean each row also gets `texts`: its cells as they were written
---@return table rows lists of numbers or texts, each with its `line`; and the header's `names`
function camber.read_csv(path, required, with_texts)
  return problems.check(core.read_csv(path, required, with_texts))
end

---Writes a file whole or not at all, and makes its folder.
---@param path string
---@param bytes string
function camber.write_file(path, bytes)
  local written, cause = core.write_file(path, bytes)
  if not written then problems.raise(cause, 1) end
end

---@param path string
function camber.make_folder(path)
  problems.check(core.make_folder(path))
end

---@param folder string
---@param pattern? string PCRE2
---@return string[] names sorted, less hidden ones
function camber.list(folder, pattern)
  local names = {}
  for _, name in ipairs(problems.check(core.list_folder(folder))) do
    names[#names + 1] = (not pattern or problems.check(core.matches(pattern, name))) and name or nil
  end
  table.sort(names)
  return names
end

---Raises if a table has a key that is not among the names, and names the nearest.
---@param given table
---@param names string[]
---@param what? string
function camber.expect_keys(given, names, what)
  local known, failure = pcall(problems.expect_keys, given, names, what or "key")
  if not known then problems.raise(("%s: %s"):format(problems.where(origins.caller()), failure)) end
end

return camber
