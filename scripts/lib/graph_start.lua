-- A first guess for a pose graph that has none, from its edges along a spanning tree.
local start = {}

---Whether most vertices lie at one pose, as when they are all 0.
---@param graph PoseGraph
---@return boolean
function start.is_missing(graph)
  local counts = {}
  for _, vertex in ipairs(graph.vertices) do
    local pose = vertex.pose
    local key = ("%.9f %.9f %.9f %.9f"):format(pose.x + 0.0, pose.y + 0.0, (pose.z or 0) + 0.0, (pose.yaw or pose.qw) + 0.0)
    counts[key] = (counts[key] or 0) + 1
    if counts[key] > math.max(#graph.vertices / 2, 1) then return true end
  end
  return false
end

local function compose(a, b)
  local x, y, z = 2 * (a.qy * b.z - a.qz * b.y), 2 * (a.qz * b.x - a.qx * b.z), 2 * (a.qx * b.y - a.qy * b.x)
  return {
    x = a.x + b.x + a.qw * x + a.qy * z - a.qz * y,
    y = a.y + b.y + a.qw * y + a.qz * x - a.qx * z,
    z = a.z + b.z + a.qw * z + a.qx * y - a.qy * x,
    qx = a.qw * b.qx + a.qx * b.qw + a.qy * b.qz - a.qz * b.qy,
    qy = a.qw * b.qy - a.qx * b.qz + a.qy * b.qw + a.qz * b.qx,
    qz = a.qw * b.qz + a.qx * b.qy - a.qy * b.qx + a.qz * b.qw,
    qw = a.qw * b.qw - a.qx * b.qx - a.qy * b.qy - a.qz * b.qz,
  }
end

local function inverse(a)
  return compose(
    { x = 0, y = 0, z = 0, qx = -a.qx, qy = -a.qy, qz = -a.qz, qw = a.qw },
    { x = -a.x, y = -a.y, z = -a.z, qx = 0, qy = 0, qz = 0, qw = 1 }
  )
end

-- The pose at an edge's other end.
local function across(edge, vertex, pose)
  local step, sign = edge.measured, edge.from == vertex and 1 or -1
  if step.qw then return compose(pose, sign == 1 and step or inverse(step)) end
  local yaw = pose.yaw + sign * step.yaw
  local frame = sign == 1 and pose.yaw or yaw
  local cos, sin = sign * math.cos(frame), sign * math.sin(frame)
  return { x = pose.x + cos * step.x - sin * step.y, y = pose.y + sin * step.x + cos * step.y, yaw = yaw }
end

---Fixed vertices stay, and so does the first of each piece that has none.
---@param graph PoseGraph
---@param is_trusted fun(edge: table): boolean other edges are taken only where no trusted one leads
---@return table[] poses
function start.along_edges(graph, is_trusted)
  local edges_at, poses = {}, {}
  for vertex = 1, #graph.vertices do
    edges_at[vertex] = {}
  end
  for _, edge in ipairs(graph.edges) do
    table.insert(edges_at[edge.from], edge)
    table.insert(edges_at[edge.to], edge)
  end

  local trusted, doubted = { next = 1 }, { next = 1 }
  local function place(vertex, pose)
    if poses[vertex] then return end
    poses[vertex] = pose
    for _, edge in ipairs(edges_at[vertex]) do
      table.insert(is_trusted(edge) and trusted or doubted, { edge, vertex })
    end
  end
  local function spread()
    while trusted[trusted.next] or doubted[doubted.next] do
      local queue = trusted[trusted.next] and trusted or doubted
      local edge, vertex = table.unpack(queue[queue.next])
      queue.next = queue.next + 1
      place(edge.from == vertex and edge.to or edge.from, across(edge, vertex, poses[vertex]))
    end
  end

  for number, vertex in ipairs(graph.vertices) do
    if vertex.fixed then place(number, vertex.pose) end
  end
  for number, vertex in ipairs(graph.vertices) do
    spread()
    place(number, vertex.pose)
  end
  return poses
end

return start
