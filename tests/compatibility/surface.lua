-- All that a release promises, as lines of "subject: fact fact ...". As a script, it prints them.
local shell = require "camber.shell"

local function capture(command)
  return assert(shell.capture(command))
end

local facts = {}

local function note(subject, ...)
  facts[subject] = facts[subject] or {}
  for _, fact in ipairs { ... } do
    facts[subject][(tostring(fact):gsub(" ", "_"))] = true
  end
end

local function note_message(described)
  note("message " .. described.name, ("%016x"):format(described.fingerprint))
  for _, field in ipairs(described.fields) do
    if field.type then note_message(field.type) end
  end
end

local function note_plugin(plugin)
  local subject, required = "plugin " .. plugin.name, {}
  for _, param in ipairs(plugin.params) do
    local range = (param.kind == "real" or param.kind == "int") and ("[%.9g,%.9g]"):format(param.min, param.max) or ""
    note(subject, ("%s:%s%s"):format(param.name, param.kind, range))
    for _, choice in ipairs(param.choices or {}) do
      note(subject, param.name .. "=" .. choice)
    end
    required[#required + 1] = param.required and param.name or nil
  end
  for mark, ports in pairs { ["<"] = plugin.inputs, [">"] = plugin.outputs } do
    for _, port in ipairs(ports) do
      note(subject, port.name .. mark .. (port.type and port.type.name or "any"))
      if port.type then note_message(port.type) end
      required[#required + 1] = mark == "<" and port.flags & 3 == 0 and port.name or nil
    end
  end
  table.sort(required)
  note(subject, ("requires(%s)"):format(table.concat(required, ",")))
  for _, exported in ipairs(plugin.functions) do
    for mark, described in pairs { ["<"] = exported.argument, [">"] = exported.result } do
      for _, field in ipairs(described.fields) do
        note(("function %s.%s"):format(plugin.name, exported.name), field.name .. mark .. field.kind)
      end
    end
  end
end

-- From the debugging information: each entry's tag, attributes and children.
local function dwarf_entries(object)
  local entries, parents, entry = {}, {}, nil
  for line in capture("readelf --debug-dump=info " .. object):gmatch "[^\n]+" do
    local depth, place, tag = line:match "^ <(%d+)><(%x+)>.*DW_TAG_([%w_]+)"
    if tag then
      entry = { tag = tag }
      entries[place], parents[tonumber(depth)] = entry, entry
      table.insert(parents[tonumber(depth) - 1] or {}, entry)
    elseif entry and line:find "DW_AT_" then
      entry[line:match "DW_AT_([%w_]+)"] = line:match "(%S+)%s*$"
    end
  end
  return entries
end

local GROWING = { cmb_host = true, cmb_plugin = true }

local function note_layouts(entries)
  for _, entry in pairs(entries) do
    local target = entry.tag == "typedef" and entry.name:find "^cmb_" and entries[(entry.type or ""):match "0x(%x+)"]
    if target and target.tag == "structure_type" and target.byte_size then
      note("struct " .. entry.name, not GROWING[entry.name] and "size=" .. target.byte_size or nil)
      for _, member in ipairs(target) do
        note("struct " .. entry.name, ("%s@%s"):format(member.name, member.data_member_location))
      end
    end
    for _, value in ipairs(entry.tag == "enumeration_type" and entry or {}) do
      if value.name:find "^CMB_" then note("enum " .. entry[1].name, value.name .. "=" .. value.const_value) end
    end
  end
end

local function note_sdk()
  local include, scratch, lines = camber.paths.prefix .. "/include/", os.tmpname(), {}
  for _, folder in ipairs { "camber/", "camber/msg/" } do
    for _, header in ipairs(camber.list(include .. folder, "\\.h$")) do
      note("headers " .. folder, header)
      lines[#lines + 1] = ("#include <%s%s>\n"):format(folder, header)
    end
  end
  camber.write_file(scratch, table.concat(lines))
  local compiler = ("gcc -x c -I%s %s "):format(shell.quote(include), scratch)
  for name in capture(compiler .. "-dM -E"):gmatch "#define (CMB_[%w_]*%w)[ (]" do
    note("macros", name)
  end
  capture(compiler .. ("-c -g -fno-eliminate-unused-debug-types -o %s.o -aux-info %s.aux"):format(scratch, scratch))
  local prototype = "/include/camber/([%w_/]+%.h):%d+:N%u %*/ %a+ ([^\n]-)(cmb_[%w_]*%w) (%b())"
  for header, result, name, taken in camber.read_text(scratch .. ".aux"):gmatch(prototype) do
    note("functions of " .. header, ((result .. name .. taken):gsub(", ", ",")))
  end
  note_layouts(dwarf_entries(scratch .. ".o"))
  capture(("rm %s %s.o %s.aux"):format(scratch, scratch, scratch))
end

local PRIVATE = { assemble = true, begin = true, edit = true }

-- By their bare names, wherever they lie.
local function lua_files(folder)
  local files = camber.keys(camber.installed(folder))
  for i, name in ipairs(files) do files[i] = name .. ".lua" end
  return files
end

local function note_lua()
  local config = camber.load "demo"
  local run <close> = config:start()
  local modules = { camber = camber, json = camber.json, Config = getmetatable(config), Run = getmetatable(run) }
  for _, name in ipairs { "sweep", "tune", "replay", "plot", "stats", "shell" } do
    modules[name] = require("camber." .. name)
  end
  for name, module in pairs(modules) do
    for _, key in ipairs(camber.keys(module)) do
      note("lua " .. name, not key:find "^__" and not PRIVATE[key] and key or nil)
    end
  end
  for _, file in ipairs(lua_files(camber.paths.scripts)) do
    note("scripts", file)
  end
  for _, file in ipairs(lua_files(camber.paths.configs)) do
    note("config " .. file, table.unpack(camber.keys(camber.load(file).entries)))
  end
  local help = capture(shell.quote(camber.paths.program, "--help"))
  for flag in help:gmatch "%-%-[%l-]+" do
    note("flags", flag)
  end
  for command in help:gmatch "\n  (%l+) " do
    note("commands", command)
  end
end

for _, file in ipairs(camber.list(camber.paths.prefix .. "/lib/camber", "\\.(so|lua)$")) do
  note_plugin(camber.describe(file:match "^(.*)%."))
end
note_sdk()
note_lua()

if ... == "compatibility.surface" then return facts end
for _, subject in ipairs(camber.keys(facts)) do
  print(("%s: %s"):format(subject, table.concat(camber.keys(facts[subject]), " ")))
end
