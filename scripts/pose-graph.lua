-- camber script pose-graph IN.g2o OUT.g2o [robust]
-- Optimises a g2o pose graph of the plane or of space. With `robust`, loop closures may be wrong; odometry may not.
-- Subject: tools
local g2o = require "camber.g2o"
local graph_start = require "camber.graph_start"

local TOLERANCE = 1 -- Φ of dynamic covariance scaling, as its authors have it
local OUTLIER = 0.1 -- the scale below which an edge counts as one

local input, output, mode = table.unpack(arg)
if not output or (mode and mode ~= "robust") or arg[4] then
  camber.fail "usage: camber script pose-graph.lua IN.g2o OUT.g2o [robust]"
end
local graph = g2o.read(input)
local solver = graph.in_space and "lane.pose_graph.solve3" or "lane.pose_graph.solve"

local function is_odometry(edge)
  return math.abs(graph.ids[edge.to] - graph.ids[edge.from]) == 1
end

local function solve(tolerance, start)
  local closures, vertices = 0, {}
  for _, edge in ipairs(graph.edges) do
    edge.tolerance, closures = is_odometry(edge) and 0 or tolerance, closures + (is_odometry(edge) and 0 or 1)
  end
  for i, vertex in ipairs(graph.vertices) do
    vertices[i] = { pose = start and start.poses[i] or vertex.pose, fixed = vertex.fixed }
  end
  local solution = camber.call(solver, { vertices = vertices, edges = graph.edges })
  solution.outliers, solution.closures = 0, closures
  for _, scale in ipairs(solution.scales) do
    solution.outliers = solution.outliers + (scale < OUTLIER and 1 or 0)
  end
  return solution
end

local lacks_guess = graph_start.is_missing(graph)
local first = lacks_guess and { poses = graph_start.along_edges(graph, is_odometry) } or nil
local solution = solve(mode and TOLERANCE or 0, first)
if lacks_guess and not mode then
  -- Where odometry drifts far, the shortest ways through the graph are the better start.
  local second = solve(0, { poses = graph_start.along_edges(graph, function()
    return true
  end) })
  solution = second.chi2 < solution.chi2 and second or solution
end
if solution.outliers > solution.closures / 2 then
  -- From a guess that has drifted far, even true closures look wrong. Trusting them all gives a second start.
  local solved, second = pcall(function()
    return solve(TOLERANCE, solve(0, first))
  end)
  solution = solved and second.outliers < solution.outliers / 10 and second or solution
end
g2o.write(output, graph, solution.poses)

print(("%d vertices and %d edges in %d piece(s)"):format(#graph.vertices, #graph.edges, solution.pieces))
print(("chi2 %.4f after %d iterations"):format(solution.chi2, solution.iterations))
if mode then print(("%d of %d closures are outliers"):format(solution.outliers, solution.closures)) end
if not solution.converged then camber.warn "the poses were still moving at the last iteration" end
