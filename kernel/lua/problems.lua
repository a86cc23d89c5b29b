-- Errors that a user can mend: where, why, and the exit status.
local core = require "kernel.core"

local problems = {}

---@class Place
---@field file string a file, or the flag that was given
---@field line? integer
---@field folder? string against which paths written there are resolved

---@class Failure
---@field status integer 1 for a failed run, 2 for a wrong call, config or input
---@field message string
local Failure = { __tostring = function(self) return self.message end }

---@param message string
---@param status? integer 2 unless given
function problems.raise(message, status)
  error(setmetatable({ message = message, status = status or 2 }, Failure), 0)
end

---@param value any
---@return boolean
function problems.is_failure(value)
  return getmetatable(value) == Failure
end

---Passes on a result, or raises the message that came in its place.
---@generic T
---@param result T?
---@param message? string
---@return T
function problems.check(result, message)
  if result == nil then problems.raise(message) end
  return result
end

---@param map table<string, any>
---@return string[]
function problems.sorted_keys(map)
  local keys = {}
  for key in pairs(map) do keys[#keys + 1] = key end
  table.sort(keys, function(a, b) return tostring(a) < tostring(b) end)
  return keys
end

---@param name string
---@param names string[]
---@return string? nearest
function problems.nearest(name, names)
  local best, fewest = nil, 2 + #name // 3
  for _, other in ipairs(names) do
    local edits = other:match "%.(.*)" == name and 1 or core.name_distance(name, other)
    if edits < fewest then best, fewest = other, edits end
  end
  return best
end

---"; did you mean 'x'?", or else the names that there are.
---@param name string
---@param names string[]
---@return string
function problems.hint(name, names)
  local nearest = problems.nearest(name, names)
  if nearest then return ("; did you mean '%s'?"):format(nearest) end
  return #names == 0 and "; there are none" or "; there are " .. table.concat(names, ", ")
end

---Raises if a table has a key that is not among the names.
---@param given table
---@param names string[]
---@param what string
function problems.expect_keys(given, names, what)
  local known = {}
  for _, name in ipairs(names) do known[name] = true end
  for _, key in ipairs(problems.sorted_keys(given)) do
    if not known[key] then
      problems.raise(("unknown %s '%s'%s"):format(what, key, problems.hint(tostring(key), names)))
    end
  end
end

---@param place Place
---@return string
function problems.where(place)
  return place.line and ("%s:%d"):format(place.file, place.line) or place.file
end

---Collects problems, so that all are reported together.
---@class Report
local Report = {}
Report.__index = Report

---@param earlier? Report
---@return Report
function problems.report(earlier)
  return setmetatable(table.move(earlier or {}, 1, #(earlier or {}), 1, {}), Report)
end

---@param place Place
---@param format string
function Report:add(place, format, ...)
  self[#self + 1] = { place = place, text = format:format(...), order = #self }
end

---Calls a function, and adds the failure that it raises, if any.
---@param place Place
---@param prefix string
---@param action function
---@return any ... its results
function Report:try(place, prefix, action, ...)
  local results = table.pack(pcall(action, ...))
  if results[1] then return table.unpack(results, 2, results.n) end
  if not problems.is_failure(results[2]) then error(results[2], 0) end
  self:add(place, "%s%s", prefix, results[2].message)
end

function Report:raise_if_any()
  if #self == 0 then return end
  table.sort(self, function(a, b)
    if a.place.file ~= b.place.file then return a.place.file < b.place.file end
    if a.place.line ~= b.place.line then return (a.place.line or 0) < (b.place.line or 0) end
    return a.order < b.order
  end)
  local lines = {}
  for i, problem in ipairs(self) do lines[i] = problems.where(problem.place) .. ": " .. problem.text end
  problems.raise(table.concat(lines, "\n"))
end

return problems
