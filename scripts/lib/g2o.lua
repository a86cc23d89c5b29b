-- Pose graphs in g2o's text format: VERTEX_SE2 and EDGE_SE2, or VERTEX_SE3:QUAT and EDGE_SE3:QUAT; and FIX.
local g2o = {}

local PLANE = { vertex = "VERTEX_SE2", fields = { "x", "y", "yaw" }, origin = { 0, 0, 0 } }
local SPACE = {
  vertex = "VERTEX_SE3:QUAT",
  fields = { "x", "y", "z", "qx", "qy", "qz", "qw" },
  origin = { 0, 0, 0, 0, 0, 0, 1 },
}
local TAGS = {
  VERTEX_SE2 = { numbers = 4, ids = 1, world = PLANE },
  EDGE_SE2 = { numbers = 11, ids = 2, world = PLANE },
  ["VERTEX_SE3:QUAT"] = { numbers = 8, ids = 1, world = SPACE },
  ["EDGE_SE3:QUAT"] = { numbers = 30, ids = 2, world = SPACE },
  FIX = { ids = math.huge },
}

---@class PoseGraph
---@field vertices { pose: table, fixed: boolean? }[]
---@field edges table[] as lane.pose_graph.solve takes them
---@field ids integer[] the vertices' own; from 2^63 on they wrap, as Lua's integers do
---@field names string[] the ids as text
---@field in_space boolean? its poses have x, y, z, qx, qy, qz and qw
---@field others string[] the lines that are no vertex

local function refuse(place, format, ...)
  camber.fail(("%s: " .. format):format(place, ...))
end

-- Ids may have all 64 bits, as GTSAM's symbols do, which no double holds.
local function parse_id(word, place)
  local digits, id = word:match "^0*(%d+)$", 0
  if not digits then
    return math.tointeger(tonumber(word) or 0.5) or refuse(place, "the id %s is not a whole number", word)
  end
  if #digits > 20 or #digits == 20 and digits > "18446744073709551615" then
    refuse(place, "the id %s has over 64 bits", word)
  end
  for digit in digits:gmatch "." do
    id = 10 * id + tonumber(digit)
  end
  return id
end

local function parse_number(word, place)
  local number = not word:find "[xX]" and tonumber(word)
  if not (number and number > -1e18 and number < 1e18) then refuse(place, "'%s' is not a number within ±1e18", word) end
  return number
end

local function parse_line(line, place)
  local tag, rest = line:gsub("#.*", ""):match "^%s*(%S*)(.*)$"
  if tag == "" then return end
  local kind = TAGS[tag] or refuse(place, "'%s' is none of %s", tag, table.concat(camber.keys(TAGS), ", "))
  local numbers, words = {}, {}
  for word in rest:gmatch "%S+" do
    words[#words + 1] = word
    numbers[#words] = (#words <= kind.ids and parse_id or parse_number)(word, place)
  end
  if kind.numbers and #numbers ~= kind.numbers then
    refuse(place, "%s takes %d numbers, not %d", tag, kind.numbers, #numbers)
  end
  return { tag = tag, world = kind.world, place = place, words = words, table.unpack(numbers) }
end

local function pose_at(record, first)
  local pose = {}
  for i, field in ipairs(record.world.fields) do
    pose[field] = record[first + i - 1]
  end
  if pose.qw then
    local length = math.sqrt(pose.qx ^ 2 + pose.qy ^ 2 + pose.qz ^ 2 + pose.qw ^ 2)
    if length == 0 then refuse(record.place, "the quaternion is 0") end
    pose.qx, pose.qy, pose.qz, pose.qw = pose.qx / length, pose.qy / length, pose.qz / length, pose.qw / length
  end
  return pose
end

local function add_vertex(graph, by_id, record)
  local id = record[1]
  if by_id[id] then refuse(record.place, "vertex %s is there already", record.words[1]) end
  table.insert(graph.vertices, { pose = pose_at(record, 2) })
  table.insert(graph.ids, id)
  table.insert(graph.names, tonumber(record.words[1]) >= 2 ^ 63 and record.words[1] or tostring(id))
  by_id[id] = #graph.ids
end

local function add_link(graph, by_id, record)
  local function vertex(at)
    return by_id[record[at]] or refuse(record.place, "there is no vertex %s", record.words[at])
  end
  if record.tag == "FIX" then
    for at = 1, #record do
      graph.vertices[vertex(at)].fixed = true
    end
    return
  end
  table.insert(graph.edges, {
    from = vertex(1),
    to = vertex(2),
    measured = pose_at(record, 3),
    information = { table.unpack(record, 3 + #record.world.fields) },
    place = record.place,
  })
end

local function add_implied_vertices(graph, by_id, links)
  local records, met = {}, {}
  for _, link in ipairs(links) do
    for at = 1, link.world and 2 or 0 do
      if not met[link[at]] then
        records[#records + 1] = { link[at], words = { link.words[at] }, world = link.world, table.unpack(link.world.origin) }
      end
      met[link[at]] = true
    end
  end
  table.sort(records, function(a, b)
    return a[1] < b[1]
  end)
  for _, record in ipairs(records) do
    add_vertex(graph, by_id, record)
  end
end

---Edges may come before their vertices. A file with edges alone gets its vertices at 0.
---@param path string
---@return PoseGraph
function g2o.read(path)
  local graph, by_id, links, number = { vertices = {}, edges = {}, ids = {}, names = {}, others = {} }, {}, {}, 0
  for line in camber.read_text(path):gmatch "[^\n]*" do
    number = number + 1
    local record = parse_line(line, ("%s:%d"):format(path, number))
    if record and record.world then
      if graph.in_space == (record.world == PLANE) then
        local world = graph.in_space and "space" or "the plane"
        refuse(record.place, "'%s' is none of this graph's, which lies in %s", record.tag, world)
      end
      graph.in_space = record.world == SPACE
    end
    if record and record.tag:find "^VERTEX" then
      add_vertex(graph, by_id, record)
    elseif line:find "%S" then
      graph.others[#graph.others + 1], links[#links + 1] = line, record
    end
  end
  if #graph.vertices == 0 then add_implied_vertices(graph, by_id, links) end
  if #graph.vertices == 0 then refuse(path, "holds no vertex and no edge") end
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
  local lines, world = {}, graph.in_space and SPACE or PLANE
  for i, pose in ipairs(poses) do
    local words = { world.vertex, graph.names and graph.names[i] or graph.ids[i] }
    for _, field in ipairs(world.fields) do
      words[#words + 1] = ("%.9f"):format(pose[field])
    end
    lines[i] = table.concat(words, " ")
  end
  table.move(graph.others, 1, #graph.others, #lines + 1, lines)
  camber.write_file(path, table.concat(lines, "\n") .. "\n")
end

return g2o
