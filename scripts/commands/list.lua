-- camber configs, and camber script with no file: what is installed, by subject.
local kind = ...
local folder = camber.paths[kind]
local WIDEST = 78 -- characters of a description in a line

---@param text string
---@return string[] lines
local function wrapped(text)
  local lines = {}
  for word in text:gmatch "%S+" do
    local joined = lines[1] and lines[#lines] .. " " .. word
    if joined and #joined <= WIDEST then lines[#lines] = joined else lines[#lines + 1] = word end
  end
  return lines
end

-- A file's subject is its folder, or else the line "Subject: ..." of its opening comment. Its description is that
-- comment's first sentence, and the one that starts "INPUT is".
local function describe(path)
  local subject, sentences = path:sub(#folder + 2):match "^(.*)/", {}
  for line in camber.read_text(path):gmatch "([^\n]*)\n" do
    local text = line:match "^%-%- ?(.*)"
    if not text then break end
    subject = subject or text:match "^Subject: (.*)"
    sentences[#sentences + 1] = not (text:find "^Subject: " or text:find "^camber " or text:find "^%s") and text or nil
  end
  local text = table.concat(sentences, " ") .. " "
  local first = text:match "^(.-[^%u]%.) [%u`]" or text
  return subject or "other", first .. " " .. (text:match("INPUT is .-%. ", #first) or "")
end

local installed, subjects = camber.installed(folder), {}
for _, name in ipairs(camber.keys(installed)) do
  local subject, text = describe(installed[name])
  subjects[subject] = subjects[subject] or {}
  for number, line in ipairs(wrapped(text)) do table.insert(subjects[subject], { number == 1 and name or "", line }) end
end
for _, subject in ipairs(camber.keys(subjects)) do io.write(subject, "\n", camber.columns(subjects[subject], "  ")) end

if kind == "scripts" then return io.write "\ncamber script NAME --help says more.\n" and 0 end
local scenes = {}
for name, path in pairs(camber.installed(folder .. "/scenes")) do
  scenes[#scenes + 1] = type(camber.include(path)) == "table" and name or nil
end
table.sort(scenes)
io.write("\nScenes, as INPUT\n  ", table.concat(wrapped(table.concat(scenes, ", ")), "\n  "), "\n")
