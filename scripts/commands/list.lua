-- camber configs, and camber script with no file: what is installed, by subject, a line each.
local kind = ...
local folder = camber.paths[kind]
local WIDEST = 100 -- characters of a description

-- A file's subject is its folder, or else the line "Subject: ..." of its opening comment.
local function describe(path)
  local subject, sentences = path:sub(#folder + 2):match "^(.*)/", {}
  for line in camber.read_text(path):gmatch "([^\n]*)\n" do
    local text = line:match "^%-%- ?(.*)"
    if not text then break end
    subject = subject or text:match "^Subject: (.*)"
    sentences[#sentences + 1] = not (text:find "^Subject: " or text:find "^camber " or text:find "^%s") and text or nil
  end
  local text = table.concat(sentences, " ")
  text = text:match "^(.-[^%u]%.) %u" or text
  if #text > WIDEST then text = text:sub(1, WIDEST):match "^(.*%w)%p? " .. " ..." end
  return subject or "other", text
end

local installed, subjects = camber.installed(folder), {}
for _, name in ipairs(camber.keys(installed)) do
  local subject, text = describe(installed[name])
  subjects[subject] = subjects[subject] or {}
  table.insert(subjects[subject], { name, text })
end
for _, subject in ipairs(camber.keys(subjects)) do io.write(subject, "\n", camber.columns(subjects[subject], "  ")) end

if kind == "scripts" then return io.write "\ncamber script NAME --help says more.\n" and 0 end
local scenes = {}
for name, path in pairs(camber.installed(folder .. "/scenes")) do
  scenes[#scenes + 1] = type(camber.include(path)) == "table" and name or nil
end
table.sort(scenes)
io.write("\nScenes, as INPUT: ", table.concat(scenes, ", "), "\n")
