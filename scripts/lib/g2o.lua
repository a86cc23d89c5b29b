-- Pose graphs of the plane in g2o's text format: VERTEX_SE2, EDGE_SE2 and FIX.
local g2o = {}

local NUMBERS = { VERTEX_SE2 = 4, EDGE_SE2 = 11 }
local IDS = { VERTEX_SE2 = 1, EDGE_SE2 = 2, FIX = math.huge } -- how many of those are ids

---@class PoseGraph
---@field vertices { pose: table, fixed: boolean? }[]
---@field edges table[] as lane.pose_graph.solve takes them
---@field ids integer[] the vertices' own; from 2^63 on they wrap, as Lua's integers do
---@field names string[] the ids as text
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
  if not NUMBERS[tag] and tag ~= "FIX" then refuse(place, "'%s' is none of VERTEX_SE2, EDGE_SE2 and FIX", tag) end
  local numbers, words = {}, {}
  for word in rest:gmatch "%S+" do
    words[#words + 1] = word
    numbers[#words] = (#words <= IDS[tag] and parse_id or parse_number)(word, place)
  end
  if NUMBERS[tag] and #numbers ~= NUMBERS[tag] then
    refuse(place, "%s takes %d numbers, not %d", tag, NUMBERS[tag], #numbers)
  end
  return { tag = tag, place = place, words = words, table.unpack(numbers) }
end

local function add_vertex(graph, by_id, record)
  local id = record[1]
  if by_id[id] then refuse(record.place, "vertex %s is there already", record.words[1]) end
  table.insert(graph.vertices, { pose = { x = record[2], y = record[3], yaw = record[4] } })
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
    measured = { x = record[3], y = record[4], yaw = record[5] },
    information = { table.unpack(record, 6) },
    place = record.place,
  })
end

local function add_implied_vertices(graph, by_id, links)
  local records, met = {}, {}
  for _, link in ipairs(links) do
    for at = 1, link.tag == "EDGE_SE2" and 2 or 0 do
      if not met[link[at]] then records[#records + 1] = { link[at], 0, 0, 0, words = { link.words[at] } } end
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
    if record and record.tag == "VERTEX_SE2" then
      add_vertex(graph, by_id, record)
    elseif line:find "%S" then
      graph.others[#graph.others + 1], links[#links + 1] = line, record
    end
  end
  if #graph.vertices == 0 then add_implied_vertices(graph, by_id, links) end
  if #graph.vertices == 0 then refuse(path, "holds no VERTEX_SE2 and no EDGE_SE2") end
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
    lines[i] = ("VERTEX_SE2 %s %.9f %.9f %.9f"):format(graph.names and graph.names[i] or graph.ids[i], pose.x, pose.y, pose.yaw)
  end
  table.move(graph.others, 1, #graph.others, #lines + 1, lines)
  camber.write_file(path, table.concat(lines, "\n") .. "\n")
end

return g2o
