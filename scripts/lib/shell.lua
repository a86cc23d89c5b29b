-- Commands whose words reach the program as they are, whatever they contain.
local shell = {}

---@param ... string|number
---@return string
function shell.quote(...)
  local words = {}
  for i, word in ipairs { ... } do
    words[i] = "'" .. tostring(word):gsub("'", "'\\''") .. "'"
  end
  return table.concat(words, " ")
end

---@param command string
---@return string? output nil if it failed
---@return string? complaint what it then printed
function shell.capture(command)
  local pipe = assert(io.popen(("(%s) 2>&1"):format(command)))
  local output = pipe:read("a"):gsub("%s+$", "")
  if pipe:close() then return output end
  return nil, output
end

return shell
