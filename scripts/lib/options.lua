-- A script's command line: words, and options written as `--name VALUE`.
local options = {}

---@param usage string shown for --help and after a wrong call
---@param defaults table<string, string|number|false> by option; a number makes it numeric, false has no default
---@param fewest? integer words
---@param most? integer words
---@return table chosen the words as a list, and the options by name
function options.parse(usage, defaults, fewest, most)
  local function refuse(cause, ...) camber.fail(cause:format(...) .. "\nusage: " .. usage) end
  local chosen, at = {}, 1
  for name, value in pairs(defaults) do chosen[name] = value end
  while arg[at] do
    local name = arg[at]:match "^%-%-(.*)"
    if name == "help" then
      print("usage: " .. usage)
      os.exit(0, true)
    elseif not name then
      chosen[#chosen + 1] = arg[at]
    elseif defaults[name] == nil then
      refuse("unknown option --%s", name)
    else
      at = at + 1
      chosen[name] = arg[at] or refuse("--%s needs a value", name)
      if type(defaults[name]) == "number" then
        chosen[name] = tonumber(arg[at]) or refuse("--%s takes a number, not '%s'", name, arg[at])
      end
    end
    at = at + 1
  end
  if #chosen < (fewest or 0) then refuse("an argument is missing") end
  if #chosen > (most or fewest or 0) then refuse("unexpected argument '%s'", chosen[#chosen]) end
  return chosen
end

return options
