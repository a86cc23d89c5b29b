local g2o = require "camber.g2o"
local test = require "support.test"

local UNIT = " 1 0 0 1 0 1\n"

local function run(text, ...)
  return test.camber("script", "scripts/pose-graph.lua", test.write("in.g2o", text), "out.g2o", ...)
end

-- Of the poses in out.g2o, under another file's edges.
local function chi2(path)
  local vertices, sum = g2o.read("out.g2o").vertices, 0
  local function seen_from(base, pose)
    local x, y, c, s = pose.x - base.x, pose.y - base.y, math.cos(base.yaw), math.sin(base.yaw)
    return { x = c * x + s * y, y = c * y - s * x, yaw = (pose.yaw - base.yaw + math.pi) % (2 * math.pi) - math.pi }
  end
  for _, edge in ipairs(g2o.read(path).edges) do
    local e, m = seen_from(edge.measured, seen_from(vertices[edge.from].pose, vertices[edge.to].pose)), edge.information
    sum = sum
      + m[1] * e.x ^ 2
      + m[4] * e.y ^ 2
      + m[6] * e.yaw ^ 2
      + 2 * (m[2] * e.x * e.y + m[3] * e.x * e.yaw + m[5] * e.y * e.yaw)
  end
  return sum
end

test.case("each piece is solved by itself, from its first or its fixed vertex", function()
  local result = run(
    "EDGE_SE2 0 1 1 0 0"
      .. UNIT
      .. "EDGE_SE2 0 1 2 0 0 3 0 0 1 0 1\nEDGE_SE2 7 8 1 0 0"
      .. UNIT
      .. "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 5 5 1\nVERTEX_SE2 7 0 0 0\nVERTEX_SE2 8 9 9 1.5707963268\nFIX 8\nVERTEX_SE2 9 4 4 0\n"
  )
  test.contains(test.exits(result, 0).out, "3 piece(s)", "chi2 0.7500")
  local vertices = g2o.read("out.g2o").vertices
  for i, wanted in ipairs { { 0, 0 }, { 1.75, 0 }, { 9, 8 }, { 9, 9 }, { 4, 4 } } do
    test.near(vertices[i].pose.x, wanted[1], 1e-6)
    test.near(vertices[i].pose.y, wanted[2], 1e-6)
  end
end)

test.case("edges alone, a guess of zeros and ids of 64 bits give the ring", function()
  for _, prefix in ipairs { "", "86469112845513523", "180000000000000000" } do
    local vertices, edges = "", ""
    for i = 0, 11 do
      vertices = vertices .. ("VERTEX_SE2 %s%d 0 0 0\n"):format(prefix, 10 + i)
      edges = edges .. ("EDGE_SE2 %s%d %s%d 2 0 %.12f"):format(prefix, 10 + i, prefix, 10 + (i + 1) % 12, math.pi / 6) .. UNIT
    end
    for _, text in ipairs { edges, vertices .. edges } do
      test.contains(test.exits(run(text), 0).out, "12 vertices", "chi2 0.0000")
      test.contains(test.read "out.g2o", ("VERTEX_SE2 %s11 2.000000000"):format(prefix))
    end
  end
end)

test.case("a bad line is named", function()
  local vertices = "VERTEX_SE2 0 0 0 0\nVERTEX_SE2 1 1 0 0\n"
  for line, cause in pairs {
    ["EDGE_SE2 0 5 1 0 0" .. UNIT] = "there is no vertex 5",
    ["EDGE_SE2 0 1 1 0 0 1 2 0 1 0 1"] = "the edge has an information matrix that is not positive definite",
    ["EDGE_SE2 0 1 1 0 0 1 0 0 1 0 0"] = "the edge has an information matrix that is not positive definite",
    ["EDGE_SE2 0 1 1 0 0"] = "EDGE_SE2 takes 11 numbers, not 5",
    ["VERTEX_SE2 1 0 0 0"] = "vertex 1 is there already",
    ["VERTEX_SE2 2 nan 0 0"] = "'nan' is not a number",
    ["VERTEX_SE3:QUAT 2 0 0 0 0 0 0 1"] = "'VERTEX_SE3:QUAT' is none of",
  } do
    test.exits(run(vertices .. line), 2, "in.g2o:3: " .. cause)
  end
end)

test.data_case("the published graphs reach their optimum", function(data)
  for name, optimum in pairs { intel = 546.4611, manhattanOlson3500 = 146.0767, ringCity = 262.8175 } do
    local path = ("%s/pose-graphs/%s.g2o"):format(data, name)
    test.exits(run(test.read(path)), 0)
    test.near(chi2(path), optimum, optimum * 1e-4)
    test.exits(run((test.read(path):gsub("VERTEX[^\n]*\n", ""))), 0)
    test.near(chi2(path), optimum, optimum * 1e-4)
  end
end)

test.data_case("robust switches off 1,000 false closures, and no true ones after a long drift", function(data)
  local manhattan = data .. "/pose-graphs/manhattanOlson3500"
  test.contains(run(test.read(manhattan .. "_false_closures.g2o"), "robust").out, "1000 of")
  test.between(chi2(manhattan .. ".g2o"), 146, 160)
  test.contains(run(test.read(data .. "/pose-graphs/ringCity.g2o"), "robust").out, "\n0 of 901")
end)

test.case("a graph in space is solved from its edges, with g2o's chi2", function()
  local unit = " 1 0 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0 0 1 0 1\n"
  local function edge(from, to, pose)
    return ("EDGE_SE3:QUAT %d %d %s%s"):format(from, to, pose, unit)
  end
  -- Three steps of a third of a turn about (1, 1, 1) go along x, y and z.
  local chain = edge(0, 1, "1 0 0 .5 .5 .5 .5") .. edge(1, 2, "1 0 0 -.5 -.5 -.5 -.5") .. edge(2, 3, "1 0 0 .5 .5 .5 .5")
  test.contains(run(chain .. edge(3, 0, "-1 -1 -1 0 0 0 1")).out, "chi2 0.0000")
  local last = g2o.read("out.g2o").vertices[4].pose
  test.near(last.x * last.y * last.z * last.qw, 1, 1e-6)
  -- Two edges that differ by 2 m and by twice asin(0.6) meet half way: 2 * (1 + 0.36).
  test.contains(run(edge(0, 1, "0 0 0 0 0 .6 .8") .. edge(0, 1, "0 0 2 0 0 -.6 .8")).out, "chi2 2.7200")
  test.exits(run("VERTEX_SE3:QUAT 0 0 0 0 0 0 0 1\n" .. edge(0, 7, "0 0 0 0 0 0 1")), 2, "in.g2o:2: there is no vertex 7")
end)
