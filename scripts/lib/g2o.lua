-- Pose graphs of the plane in g2o's text format: VERTEX_SE2, EDGE_SE2 and FIX.
local g2o = {}

local NUMBERS = { VERTEX_SE2 = 4, EDGE_SE2 = 11 }

---@class PoseGraph
---@field vertices { pose: table, fixed: boolean? }[]
---@field edges table[] as lane.pose_graph.solve takes them
---@field ids integer[] the vertices' own
---@field others string[] the lines that are no vertex

local function refuse(place, format, ...)
  camber.fail(("%s: " .. format):format(place, ...))
end

local function parse_line(line, place)
  local tag, rest = line:gsub("#.*", ""):match "^%s*(%S*)(.*)$"
  if tag == "" then return end
  if not NUMBERS[tag] and tag ~= "FIX" then refuse(place, "'%s' is none of VERTEX_SE2, EDGE_SE2 and FIX", tag) end
  local numbers = {}
  for word in rest:gmatch "%S+" do
    local number = not word:find "[xX]" and tonumber(word)
    if not (number and number > -1e18 and number < 1e18) then
      refuse(place, "'%s' is not a number within ±1e18", word)
    end
    numbers[#numbers + 1] = number
  end
  if NUMBERS[tag] and #numbers ~= NUMBERS[tag] then
    refuse(place, "%s takes %d numbers, not %d", tag, NUMBERS[tag], #numbers)
  end
  return { tag = tag, place = place, table.unpack(numbers) }
end

local function add_vertex(graph, by_id, record)
  local id = math.tointeger(record[1]) or refuse(record.place, "the id %s is not a whole number", record[1])
  if by_id[id] then refuse(record.place, "vertex %d is there already", id) end
  table.insert(graph.vertices, { pose = { x = record[2], y = record[3], yaw = record[4] } })
  table.insert(graph.ids, id)
  by_id[id] = #graph.ids
end

local function add_link(graph, by_id, record)
  local function vertex(id)
    return by_id[id] or refuse(record.place, "there is no vertex %s", id)
  end
  if record.tag == "FIX" then
    for _, id in ipairs(record) do
      graph.vertices[vertex(id)].fixed = true
    end
    return
  end
  table.insert(graph.edges, {
    from = vertex(record[1]),
    to = vertex(record[2]),
    measured = { x = record[3], y = record[4], yaw = record[5] },
    information = { table.unpack(record, 6) },
    place = record.place,
  })
end

---Edges may come before their vertices.
---@param path string
---@return PoseGraph
function g2o.read(path)
  local graph, by_id, links, number = { vertices = {}, edges = {}, ids = {}, others = {} }, {}, {}, 0
  for line in camber.read_text(path):gmatch "[^\n]*" do
    number = number + 1
    local record = parse_line(line, ("%s:%d"):format(path, number))
    if record and record.tag == "VERTEX_SE2" then
      add_vertex(graph, by_id, record)
    elseif line:find "%S" then
      graph.others[#graph.others + 1], links[#links + 1] = line, record
    end
  end
  if #graph.vertices == 0 then refuse(path, "holds no VERTEX_SE2") end
  for _, record in ipairs(links) do
    add_link(graph, by_id, record)
  end
  return graph
end

---Writes the graph with other poses, and its other lines as they were.
---@param path string
---@param graph PoseGraph
---@param poses table[]
function g2o.write(path, graph, poses)
  local lines = {}
  for i, pose in ipairs(poses) do
    lines[i] = ("VERTEX_SE2 %d %.9f %.9f %.9f"):format(graph.ids[i], pose.x, pose.y, pose.yaw)
  end
  table.move(graph.others, 1, #graph.others, #lines + 1, lines)
  camber.write_file(path, table.concat(lines, "\n") .. "\n")
end

return g2o
