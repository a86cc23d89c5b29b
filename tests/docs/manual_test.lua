-- The manual's examples. A Lua block that starts with "-- NAME.lua" is saved under that name, and `sh` blocks are run.
-- Commands that are only indented need data or take long, so only their config, flags and script are checked.
local test = require "support.test"

local pages = { "README.md" }
for _, folder in ipairs { "docs/", "docs/methods/" } do
  for _, file in ipairs(camber.list(test.source .. "/" .. folder, "\\.md$")) do
    pages[#pages + 1] = folder .. file
  end
end

local function check_command(line)
  local script, config = line:match "^camber script ([%w-]+)%f[%s%z]", line:match "^camber run ([%w-]+)%f[%s%z]"
  if script then test.exits(test.camber("script", script, "--help"), 0) end
  local words = { "check", config }
  for flag, value in line:gmatch "(%-%-%l+) ([%w_.]+=[%l%d_.-]+)%f[%s%z]" do
    table.move({ flag, value }, 1, 2, #words + 1, words)
  end
  if config then test.exits(test.camber("graph", table.unpack(words, 2)), 0) end
end

local function run_examples(text)
  for language, block in text:gmatch "\n```(%l+)\n(.-)\n```" do
    local name = block:match "^%-%- (%S+%.lua)\n"
    if language == "sh" and not block:find "^scripts/" then
      test.exits(test.shell(("set -e; PATH=%s:$PATH\n%s\n"):format(test.quote(test.build), block)), 0)
    elseif language == "lua" and name then
      test.write(name, block)
    elseif language == "lua" and (block:find "^return pipeline" or block:find "^return extend") then
      local checked = test.camber("graph", test.write("example.lua", block))
      assert(checked.status == 0 or checked.err:find "/INPUT", checked.err) -- a bag's ports depend on the bag
    elseif language == "lua" then
      assert(load(block) or load("return {" .. block .. "\n}"))
    end
  end
  for line in text:gmatch "\n    (camber [^\n]*)" do
    check_command(line)
  end
end

for _, page in ipairs(pages) do
  test.plain_case(page .. ": its examples work, and its links lead somewhere", function()
    local text = test.read(test.source .. "/" .. page)
    run_examples(text)
    for target in text:gmatch "%]%(([^)#:]+)[)#]" do
      assert(camber.kind_of(("%s/%s%s"):format(test.source, page:match "^.*/" or "", target)), target)
    end
  end)
end

test.case("the reference is what the descriptors say", function()
  test.needs(pcall(camber.describe, "output.road_trainer"), "XGBoost")
  test.exits(test.shell("CAMBER_PLUGIN_PATH= " .. test.command("script", "plugin-reference", "reference")), 0)
  for _, file in ipairs(camber.list "reference") do
    test.equal(
      { file, test.read("reference/" .. file) == test.read(test.source .. "/docs/reference/" .. file) },
      { file, true }
    )
  end
end)

test.case("the editor's definitions are Lua, and name each parameter", function()
  test.exits(test.camber("script", "editor-definitions"), 0)
  local defined = {}
  assert(load(test.read "camber.d.lua", "camber.d.lua", "t", defined))()
  test.equal(type(defined.control.stanley), "function")
  test.contains(test.read "camber.d.lua", '---@field model? "lane"|"thesis"', "---@field path string")
end)
