-- camber new FAMILY.NAME DIR [--language c|lua|python]: copies a family's template.
local shell = require "camber.shell"

local name, folder, language = ...
camber.expect_keys({ [language or "c"] = true }, { "c", "lua", "python" }, "language")
local templates = camber.paths.prefix .. "/share/camber/sdk/template"
local family = name:match "^([%a_][%w_]*)%.[%a_][%w_]*$"
if not family then
  camber.fail(("'%s' must be FAMILY.NAME, of letters, digits and _, as in control.mine"):format(name))
end

local families = camber.list(templates, "^[a-z]+$")
if not camber.kind_of(templates .. "/" .. family .. "/plugin.c") then
  camber.fail(("there is no template for the family '%s'; there are %s"):format(family, table.concat(families, ", ")))
end

local function for_make(path)
  return (shell.quote(path):gsub("%$", "$$"):gsub("#", "\\#"))
end

local fields = {
  NAME = name,
  PROGRAM = for_make(camber.paths.program),
  PKG_CONFIG_PATH = for_make(camber.paths.prefix .. "/lib/pkgconfig"),
}
local files = {
  Makefile = camber.read_text(templates .. "/Makefile.template"):gsub("@([%u_]+)@", fields),
  ["test_main.c"] = camber.read_text(templates .. "/test_main.c"),
}
for _, file in ipairs(camber.list(templates .. "/" .. family)) do
  files[file] = camber.read_text(("%s/%s/%s"):format(templates, family, file)):gsub(family .. "%.example", name)
end

local source = "plugin.c"
if language and language ~= "c" then
  local text
  source, text = require("camber.starter").write(name, language)
  local config = files["config.lua"]:gsub(name:gsub("%.", "%%.") .. " %b{}", function(spec)
    return ("%s {%s}"):format(name, spec:match " from = %b{}" and spec:match " from = %b{}" .. " " or "")
  end)
  files = { [source] = text, ["config.lua"] = config }
end

for _, file in ipairs(camber.keys(files)) do
  if camber.kind_of(folder .. "/" .. file) then
    camber.fail(("%s/%s exists already; nothing was written"):format(folder, file))
  end
end
for file, text in pairs(files) do
  camber.write_file(folder .. "/" .. file, text)
end

local place = folder:find "^[%w_./-]+$" and folder or shell.quote(folder)
local check = files.Makefile and ("make -C %s check verify"):format(place) or ("camber verify %s/%s"):format(place, source)
print(([[
%s is in %s/%s. Next:
  %s
  camber run %s/config.lua --plugin-path %s]]):format(name, folder, source, check, place, place))
