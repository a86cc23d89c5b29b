local test = require "support.test"

local BLANK = -1

-- Any features will do, so these are random numbers for each place, with noise in the query.
local function features(place, noise)
  local random, values = camber.random(place + 10), {}
  for i = 1, 300 do
    values[i] = place == BLANK and 0 or random() + (noise and noise() or 0)
  end
  return { values = values }
end

local function stretch(list, first, last, step)
  for place = first, last, step or 1 do
    list[#list + 1] = place
  end
  return list
end

-- Returns each query's matched frame or false, and the run's metrics.
local function match(reference, query)
  local noise = camber.random(1)
  local route = camber.node {
    outputs = { reference = "camber.appearance/1", query = "camber.appearance/1", ego = "camber.ego/1" },
    step = function(self)
      local place = reference[self.tick + 1]
      if place then return { reference = features(place), ego = { pose = { x = 10 * place } } } end
      return { query = features(query[self.tick + 1 - #reference], noise) }
    end,
  }
  local run <close> = camber.pipeline({
    clock = camber.plugin("sim.world", { scene = { duration = 1000, ego = { start = { 0, 0 } } } }),
    route = route,
    places = camber.plugin("locate.sequence", { from = { reference = "route.reference", query = "route.query", "route.ego" } }),
  }):start()
  run:step(#reference)
  local found = {}
  for i = 1, #query do
    run:step()
    local best = run:read "places.match"
    found[i] = best.recognised and best.reference
    if found[i] then test.equal(run:read("places.ego").pose.x, 10 * reference[best.reference + 1]) end
  end
  return found, run:metrics()
end

test.case("the search follows changes of speed, rides over black frames, and finds the route after a jump", function()
  local query = stretch(stretch(stretch({}, 20, 30), 32, 50, 2), 200, 215)
  query[6], query[7] = BLANK, BLANK
  local found = match(stretch({}, 0, 299), query)
  for i, place in ipairs(query) do
    if i ~= 1 and i ~= 22 then test.equal(found[i], place ~= BLANK and place) end
  end
end)

test.case("a query wholly off the map matches nothing, and the reference need not be long", function()
  for _, last in ipairs { 0, 9, 299 } do
    test.equal(select(2, match(stretch({}, 0, last), stretch({}, 1000, 1050)))["places.matched"], 0)
  end
end)

test.case("a fork after a repeated stretch needs no look-up", function()
  local reference = stretch(stretch(stretch({}, 0, 99), 10, 30), 500, 560)
  local found, metrics = match(reference, stretch(stretch({}, 0, 30), 500, 510))
  test.equal(found[32], 121)
  test.between(metrics["places.look_ups"], 1, 2)
end)

test.data_case("Nordland in winter is matched to summer, comparing few pairs; a cut picture is refused", function(data)
  local folder, right, findable, count = data .. "/image-routes/nordland", 0, {}, 0
  local summary = camber.run("image-places", { input = folder, out = "out" })
  for _, row in ipairs(camber.read_csv(folder .. "/truth.csv")) do
    count, findable[row[1]] = count + (findable[row[1]] and 0 or 1), findable[row[1]] or {}
    findable[row[1]][row[2]] = true
  end
  local matches = camber.read_csv "out/matches.csv"
  for _, row in ipairs(matches) do
    right = right + ((findable[row[1]] or {})[row[2]] and 1 or 0)
  end
  test.between(200 * right / (#matches + count), 94, 100)
  test.between(summary.metrics["places.compared"], 0, 5)

  local picture = test.read(folder .. "/query/000000.png")
  test.write("cut/reference/0.png", picture)
  test.write("cut/query/0.png", picture:sub(1, #picture // 2))
  test.exits(test.camber("run", "image-places", "cut", "--out", "out"), 2, "query/0.png")
end)
