local sites = require "support.sites"
local test = require "support.test"

local function forest(count, side)
  local random, trees = camber.random(7), {}
  for id = 1, count do
    trees[id] = { id, 5e6 + side * random(), side * random() }
  end
  return trees
end

-- Rows of views.csv: the landmarks within 25 m of a pose.
local function view(rows, number, map, x, y, yaw, mirror)
  for _, tree in ipairs(map) do
    local dx, dy = tree[2] - x, tree[3] - y
    if dx ^ 2 + dy ^ 2 < 25 ^ 2 then
      local left = dy * math.cos(yaw) - dx * math.sin(yaw)
      rows[#rows + 1] = { number, #rows, dx * math.cos(yaw) + dy * math.sin(yaw), (mirror or 1) * left }
    end
  end
  return rows
end

local function recognise(map, views, ...)
  test.write("in/map.csv", sites.table("id,x,y", map))
  test.write("in/views.csv", sites.table("view,id,x,y", views))
  local result = test.exits(test.camber("run", "landmark-places", "in", "--out", "out", ...), 0)
  return camber.read_csv "out/places.csv", camber.read_csv "out/cliques.csv", result.err
end

test.case("a view is found; its mirror image and a view of two are not", function()
  local map = forest(150, 150)
  local seen = view({}, 0, map, 5e6 + 60, 70, 2.5)
  local size, views = #seen, view(seen, 1, map, 5e6 + 60, 70, 2.5, -1)
  table.move({ { 2, 0, 1, 1 }, { 2, 1, 5, 1 }, { 3, 0, 1, 1 } }, 1, 3, #views + 1, views)
  for _, setting in ipairs { "partitions=true", "partitions=false", "grouping=greedy" } do
    local places, pairs = recognise(map, views, "--set", "places." .. setting)
    test.equal({ #places, #pairs }, { 1, 2 * size })
    test.near(places[1][2] - 5e6, 60, 1e-3)
    test.near(places[1][4], 2.5, 1e-4)
  end
end)

test.case("a row of posts is placed if it is irregular, and not if it repeats", function()
  local irregular, regular = {}, {}
  for i = 1, 20 do
    irregular[i], regular[i] = { i, i ^ 2 / 4 + i, 0 }, { i, 5 * i, 0 }
  end
  test.near(recognise(irregular, view({}, 0, irregular, 30, 4, 1))[1][3], 4, 1e-3)
  local places, _, said = recognise(regular, view({}, 0, regular, 50, 4, 1))
  test.equal(#places, 0)
  test.contains(said, "1 fit several places")
end)

test.case("a search that runs out of steps on a lattice says so", function()
  local lattice = {}
  for i = 0, 99 do
    lattice[i + 1] = { i, 9 * (i % 10), 9 * (i // 10) }
  end
  local places, _, said = recognise(lattice, view({}, 0, lattice, 40, 40, 0), "--set", "places.steps=10")
  test.equal(#places, 0)
  test.contains(said, "view 0: the search ran out of steps")
end)

test.case("a map that grows closes a loop of a drifting odometry", function()
  local map, views = forest(250, 160), {}
  local function truth(t)
    return 80 + 50 * math.cos(t / 5), 80 + 50 * math.sin(t / 5), t / 5
  end
  for t = 0, 33 do
    local x, y, yaw = truth(t)
    view(views, t, map, 5e6 + x, y, yaw)
  end
  test.write("loop/views.csv", sites.table("view,id,x,y", views))
  test.write("loop/map.csv", "id,x,y\n")
  local wheels = camber.node {
    outputs = { ego = "camber.ego/1" },
    step = function(self)
      local x, y, yaw = truth(self.time)
      return { ego = { time = self.time, pose = { x = x + math.max(self.time - 10, 0) / 4, y = y, yaw = yaw } } }
    end,
  }
  local run <close> = camber.pipeline({
    seen = camber.plugin("source.landmarks", { path = "loop" }),
    wheels = wheels,
    ego = camber.plugin("locate.cliques", { from = { view = "seen.view", odometry = "wheels" }, grow = true }),
  }):start()
  run:step(21)
  test.near(run:read("ego.ego").pose.x, truth(20) + 2.5, 1e-3)
  run:step(13)
  test.near(run:read("ego.ego").pose.x, truth(33), 0.05)
end)

test.case("the clique is as large as the largest subset that an exhaustive search finds", function()
  local random = camber.random(3)
  for _ = 1, 60 do
    local count, density, edges, joined = random(12), random(), {}, {}
    for a = 1, count do
      joined[a] = 1 << a
      for b = 1, a - 1 do
        if random() < density then
          table.move({ a, b, b, a }, 1, 4, #edges + 1, edges)
          joined[a], joined[b] = joined[a] | 1 << b, joined[b] | 1 << a
        end
      end
    end
    local function size_of(set)
      local size = 0
      for a = 1, count do
        if set >> a & 1 == 1 then size = joined[a] & set == set and size + 1 or -math.huge end
      end
      return size
    end
    local largest, found = 0, 0
    for set = 0, 2 << count, 2 do
      largest = math.max(largest, size_of(set))
    end
    for _, vertex in ipairs(camber.call("locate.cliques.maximum", { vertices = count, edges = edges }).vertices) do
      found = found | 1 << vertex
    end
    test.equal(size_of(found), largest)
  end
end)

test.case("a bad graph is refused with its line", function()
  for text, cause in pairs {
    ["p edge 3 1\ne 1 4\n"] = ":2: the edge names a missing vertex",
    ["p edge 3 3\ne 1 2\ne 1"] = ":3: an edge needs two whole numbers",
    ["p edge 3 3\ne 1 2"] = ":2: ends after 1 of its 3 edges",
  } do
    test.exits(test.camber("script", "clique", test.write("bad.clq", text), "out.csv"), 2, "bad.clq" .. cause)
  end
end)

test.data_case("the DIMACS graphs and the views have Cliquer's clique numbers", function(data)
  for name, size in test.read(data .. "/cliques/truth.csv"):gmatch "([^\n,]+),(%d+)" do
    test.exits(test.camber("script", "clique", ("%s/cliques/%s.clq"):format(data, name), "out.csv"), 0)
    test.equal(#camber.read_csv "out.csv", tonumber(size))
  end
  for _, site in ipairs { "campus", "park" } do
    local folder, sizes, wrong = data .. "/landmarks/" .. site, {}, 0
    camber.run("landmark-places", { input = folder, out = "out" })
    local truth, places = camber.read_csv(folder .. "/truth.csv"), camber.read_csv "out/places.csv"
    for _, pair in ipairs(camber.read_csv "out/cliques.csv") do
      sizes[pair[1]] = (sizes[pair[1]] or 0) + 1
    end
    for _, row in ipairs(truth) do
      test.equal(sizes[row[1]] or 0, row[6] >= 6 and row[6] or 0)
    end
    for _, place in ipairs(places) do
      local row = truth[place[1] + 1]
      wrong = wrong + ((place[2] - row[2]) ^ 2 + (place[3] - row[3]) ^ 2 > 4 and 1 or 0)
    end
    test.between(wrong, 0, 2)
    test.between(#places, 28, #truth)
  end
end)
