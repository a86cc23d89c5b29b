-- What a plugin of the family `format` must bear. Each check returns its faults.
local shell = require "camber.shell"

local formats = {}

local HEAD_SIZE, VARIANTS = 1 << 16, 40
local VEHICLE = { wheelbase = 2.7, width = 1.8, max_steer = 0.6, max_speed = 15, max_deceleration = 6 }

---@alias FormatSubject { path: string, folder: string } the plugin, and a place for files

---@param path string of the plugin
---@return string? sample
function formats.sample_beside(path)
  local folder = path:match "^(.*)/"
  local name = camber.list(folder, "^sample\\.")[1]
  return name and folder .. "/" .. name
end

local function bytes_of(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

local function confidence(subject, name, bytes)
  local head = { path = name, bytes = {}, text = bytes:find "\0" and "" or bytes:sub(1, HEAD_SIZE) }
  for i = 1, math.min(#bytes, HEAD_SIZE) do
    head.bytes[i] = bytes:byte(i)
  end
  return camber.call(subject.path .. ".recognise", head).confidence
end

local function read(subject, file)
  return camber.call(subject.path .. ".read", { path = file, vehicle = VEHICLE })
end

local function recognition(subject, sample)
  local own, found = confidence(subject, sample, bytes_of(sample)), {}
  if not (own > 0 and own <= 1) then found[1] = ("its confidence in %s is %g"):format(sample, own) end
  for _, foreign in ipairs { "Dear reader,\n", "<html></html>\n", "\0\1\2\3" } do
    if confidence(subject, "other", foreign) >= 0.5 then found[#found + 1] = ("it claims %q"):format(foreign) end
  end
  return found
end

-- The config `map` checks the scene as every reader does.
local function soundness(subject, sample)
  local config = camber.paths.configs .. "/maps/map.lua"
  local words = { camber.paths.program, "run", config, sample, "--out", subject.folder, "--log-level", "error" }
  table.move({ "--plugin-path", subject.path:match "^(.*)/" }, 1, 2, #words + 1, words)
  for i, word in ipairs(words) do
    words[i] = shell.quote(word)
  end
  local pipe = assert(io.popen(table.concat(words, " ") .. " 2>&1 >/dev/null"))
  local complaint = pipe:read "a"
  return { not pipe:close() and complaint:match "[^\n]*" or nil }
end

local function repeatability(subject, sample)
  local same = camber.json.encode(read(subject, sample)) == camber.json.encode(read(subject, sample))
  return { not same and "a second reading gave another scene" or nil }
end

local function damage(subject, sample)
  local bytes, copy = bytes_of(sample), subject.folder .. "/" .. sample:match "[^/]*$"
  for i = 0, VARIANTS - 1 do
    local at = #bytes * i // VARIANTS
    for _, variant in ipairs { bytes:sub(1, at), bytes:sub(1, at) .. "-" .. bytes:sub(at + 2) } do
      camber.write_file(copy, variant)
      local taken, why = pcall(read, subject, copy)
      if not taken and not tostring(why):find(copy, 1, true) then
        return { "a refusal does not name the file: " .. tostring(why) }
      end
    end
  end
  return {}
end

---@type { name: string, run: fun(subject: FormatSubject, sample: string): string[] }[]
formats.checks = {
  { name = "it knows its own file from others", run = recognition },
  { name = "a sound scene", run = soundness },
  { name = "repeatability", run = repeatability },
  { name = "cut and damaged files", run = damage },
}

return formats
