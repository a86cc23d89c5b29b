-- camber inspect BAG: its topics and frames, what Camber can use, and a config to start from.
local path = ...
local bag = camber.call("source.bag.inspect", { path = path })

local function counted(count, noun)
  return ("%d %s%s"):format(count, noun, count == 1 and "" or "s")
end

local function use_of(topic)
  if topic.problem ~= "" then return "nothing: " .. topic.problem end
  if topic.count == 0 then return "" end
  local is_tree = topic.type:find "/[Tt][Ff]Message$"
  local what = topic.becomes ~= "" and topic.becomes or is_tree and "frames" or "its own fields, in Lua"
  return topic.roles ~= "" and ("%s: bag.%s"):format(what, topic.roles:gsub(" ", ", bag.")) or what
end

local function print_topics()
  local rows = { { "topic", "type", "count", "Hz", "frame", "Camber reads it as" } }
  for _, topic in ipairs(bag.topics) do
    local rate = topic.rate > 0 and ("%.1f"):format(topic.rate) or ""
    rows[#rows + 1] = { topic.name, topic.type, tostring(topic.count), rate, topic.frame, use_of(topic) }
  end
  io.write("\n", camber.columns(rows))
end

local function print_frames()
  local below, has_parent, shown = {}, {}, {}
  table.sort(bag.links, function(a, b) return a.child < b.child end)
  for _, link in ipairs(bag.links) do
    below[link.parent] = below[link.parent] or {}
    table.insert(below[link.parent], link)
    has_parent[link.child] = true
  end
  local function print_below(frame, indent)
    if shown[frame] then return end
    shown[frame] = true
    for _, link in ipairs(below[frame] or {}) do
      print(("%s%s (%s)"):format(indent, link.child, link.is_static and "static" or counted(link.count, "transform")))
      print_below(link.child, indent .. "  ")
    end
  end
  print(#bag.links > 0 and "\nFrames:" or "\nIt has no transforms.")
  for _, in_cycles in ipairs { false, true } do
    for _, frame in ipairs(camber.keys(below)) do
      if not shown[frame] and (in_cycles or not has_parent[frame]) then
        print("  " .. frame)
        print_below(frame, "    ")
      end
    end
  end
end

local function print_config()
  local lines = {}
  for _, topic in ipairs(bag.topics) do
    for role in topic.roles:gmatch "%S+" do
      lines[#lines + 1] = ("    %s = %q,\n"):format(role, topic.name)
    end
  end
  if #lines == 0 then return print "\nNo topic is an ego or a sensor that Camber's stages can use." end
  table.sort(lines)
  print "\n-- A config to start from; `camber run bag BAG` does the same."
  print(('return extend("bag", {\n  bag = {\n%s  },\n})'):format(table.concat(lines)))
end

table.sort(bag.topics, function(a, b) return a.name < b.name or a.name == b.name and a.type < b.type end)
print(("%s: %s, %s, %s in %.3f s"):format(path, bag.container, counted(bag.files, "file"),
  counted(bag.messages, "message"), bag.seconds))
print_topics()
print_frames()
print_config()
