-- camber verify PLUGIN [--set PARAM=VALUE]...: the plugin only ever runs in child processes.
-- PLUGIN is a file, or a name that is found as in a run.
-- A format reads the file that --set path=FILE names, or else the sample.* beside it.
local formats = require "camber.verify.formats"
local inspect = require "camber.verify.inspect"
local shell = require "camber.shell"
local trial = require "camber.verify.trial"

local named, settings = ..., { select(2, ...) }

local TIME_LIMIT = 30 -- s, for each child
local TOO_SLOW = ("it did not end within %d s"):format(TIME_LIMIT)

-- Returns the function's result, or nil and why there is none, and whether that was a refusal in good order.
local function in_child(action)
  local answer, log = os.tmpname(), os.tmpname()
  camber.spawn(function()
    local done, result = pcall(action)
    camber.write_file(
      answer,
      camber.json.encode { result = done and result or nil, refusal = not done and tostring(result) or nil }
    )
  end, { seconds = TIME_LIMIT, log = log })
  local _, status, killer = camber.wait()
  local told, complaint = status == 0 and camber.json.decode(camber.read_text(answer)), camber.read_text(log)
  os.remove(answer)
  os.remove(log)
  if told then return told.result, told.refusal, true end
  if killer == "timeout" then return nil, TOO_SLOW end
  return nil, killer or (complaint:match("([^\n]*)%s*$"):gsub("^camber: ", ""))
end

local function file_of(name)
  if camber.kind_of(name) == "file" then return camber.absolute(name) end
  if not name:find "^[%w_]+%.?[%w_]*$" then camber.fail(name .. ": no such file") end
  local found, why = in_child(function()
    return camber.describe(name).path
  end)
  return found or camber.fail(why)
end

local path = file_of(named)
local subject = { path = path, folder = os.tmpname() }
os.remove(subject.folder)

local faults, was_run = 0, false

local function report(check, found)
  faults = faults + #found
  print((found[1] and "FAULT  " or "ok     ") .. check)
  for _, fault in ipairs(found) do
    print("         " .. fault)
  end
  io.stdout:flush()
end

local function check_extremes(plugin, given)
  local found = {}
  for _, extreme in ipairs(plugin.extremes) do
    local params = { [extreme.name] = extreme.value }
    for key, value in pairs(given) do
      params[key] = key == extreme.name and extreme.value or value
    end
    local result, why, orderly = in_child(function()
      return trial.alone(subject, params, 1, true)
    end)
    if why == TOO_SLOW then
      print(("slow   with %s = %s, %s"):format(extreme.name, extreme.value, why)) -- as a large budget may be
      why = nil
    end
    why = result and result.nan and result.nan .. " is not a number" or not orderly and why
    found[#found + 1] = why and ("with %s = %s: %s"):format(extreme.name, extreme.value, why) or nil
  end
  report(("extreme parameters (%d runs)"):format(#plugin.extremes), found)
end

local function check_same(check, wanted, difference, action)
  local result, why = in_child(action)
  report(check, { not result and why or result.digest ~= wanted and difference or nil })
end

local function check_runs(plugin, given)
  local first, why, orderly = in_child(function()
    return trial.alone(subject, given, 1)
  end)
  if orderly and not (first and first.steps > 0) then
    return print(
      "skip   running it, as "
        .. (why or "it never had its inputs"):gsub("^%S*trial%.lua:%d+: ", "")
        .. "; --set PARAM=VALUE gives it a parameter"
    )
  end
  was_run = true
  report("a run with its defaults", { why or first.nan and first.nan .. " is not a number" or nil })
  if not first then return end
  check_same(
    "repeatability, with another number of threads",
    first.digest,
    "a second run gave other results",
    function()
      return trial.alone(subject, given, 2)
    end
  )
  check_same("two instances side by side", first.digest, "one instance changed the other's results", function()
    return trial.side_by_side(subject, given)
  end)
  check_extremes(plugin, given)
end

local function check_format(sample)
  sample = sample or formats.sample_beside(path)
  if not sample then return print "skip   reading, as it has no sample; --set path=FILE names one" end
  was_run = true
  for _, check in ipairs(formats.checks) do
    local found, why = in_child(function()
      return check.run(subject, sample)
    end)
    report(check.name, found or { why })
  end
end

local plugin, why = in_child(function()
  return inspect.descriptor(path)
end)
report("the descriptor", plugin and plugin.faults or { why })
if plugin then
  local given, is_format = {}, plugin.name:find "^format%."
  for _, setting in ipairs(settings) do
    local key, text = setting:match "^([^=]+)=(.*)$"
    camber.expect_keys({ [key or setting] = true }, is_format and { "path" } or plugin.params, "parameter")
    given[key] = tonumber(text) or text == "true" or text ~= "false" and text
  end
  if path:find "%.so$" then
    local symbols = inspect.symbols(path)
    report("exported symbols", symbols.exports)
    report("no globals", symbols.globals)
    report("no wall clock and no unseeded randomness", symbols.imports)
  end
  if is_format then
    check_format(given.path)
  else
    check_runs(plugin, given)
  end
  os.execute("rm -rf " .. shell.quote(subject.folder))
end
if faults > 0 then
  print(("%d fault%s."):format(faults, faults == 1 and "" or "s"))
else
  print(plugin.name .. (was_run and " is sound." or " shows no fault, but it was not run."))
end
return faults == 0 and 0 or 1
