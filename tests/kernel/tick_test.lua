local test = require "support.test"
local plugin, node, previous = camber.plugin, camber.node, camber.previous

local SAMPLE = "test.sample/1"

local function start(nodes)
  nodes.clock = nodes.clock or plugin "test.counter"
  return camber.pipeline(nodes):start()
end

local function gain(from, factor, more)
  more = more or {}
  more.from, more.factor = { from }, factor
  return plugin("test.gain", more)
end

test.case("nodes run in dependency order, ties by name", function()
  local run <close> = start { z = gain("clock", 2), a = gain("z", 3), y = gain("clock", 1) }
  local order = {}
  for i, one in ipairs(run:graph().nodes) do
    order[i] = one.name
  end
  test.equal(order, { "clock", "y", "z", "a" })
  run:step(5)
  test.equal(run:read("a").value, 24)
end)

test.case("previous reads the last tick, and nothing in the first", function()
  local run <close> = start {
    sum = node {
      from = { count = "clock", before = previous "double" },
      inputs = { count = SAMPLE, before = { SAMPLE, optional = true } },
      outputs = { out = SAMPLE },
      step = function(_, input)
        return { out = { value = input.count.value + (input.before and input.before.value or 100) } }
      end,
    },
    double = gain("sum", 2),
  }
  run:step(3)
  test.equal(run:read("sum").value, 2 + 2 * (1 + 2 * 100))
end)

test.case("a rate thins a node and all that depends on it", function()
  local run <close> = start { slow = gain("clock", 1, { rate = 2.5 }), next = gain("slow", 1) }
  run:advance()
  local summary = run:finish()
  test.equal(
    { summary.ticks, summary.nodes.slow.steps, summary.nodes.next.steps, run:read("next").value },
    { 10, 3, 3, 8 }
  )
end)

test.case("an input of any type gets all but the truth, unless it asks", function()
  local seen = {}
  local function reader(name, truth)
    return node {
      from = { "clock" },
      inputs = { all = { "any", truth = truth } },
      step = function(_, input)
        seen[name] = #input.all
      end,
    }
  end
  local run <close> = start { blind = reader("blind", false), knowing = reader("knowing", true) }
  run:step()
  test.equal(seen, { blind = 1, knowing = 2 })
end)

test.case("every shape of field passes from Lua to C and back", function()
  local message = {
    value = 1.5,
    small = 200,
    flag = true,
    mood = "busy",
    label = "é",
    triple = { 1, 2, 3 },
    points = { { x = 4, y = 5 } },
  }
  local run <close> = start {
    known = gain "clock",
    a = node {
      outputs = { out = SAMPLE },
      step = function()
        return { out = message }
      end,
    },
  }
  run:step()
  test.equal(run:read "a", message)
  local view = run:view "a"
  test.equal(view.points[1].y, 5)
  message = { vlaue = 1 }
  test.raises(function()
    run:step()
  end, "node 'a'", "tick 1", "no field 'vlaue'")
  test.raises(function()
    return view.value
  end)
end)

test.case("--until counts from the first tick, and a verdict ends the run", function()
  local run <close> = start {
    judge = node {
      step = function(self)
        if self.tick == 7 then self:conclude(false, "no") end
      end,
    },
  }
  test.equal(run:advance(0.3), true)
  test.equal(run:ticks(), 4)
  run:advance()
  local summary = run:finish()
  test.equal({ summary.ticks, summary.outcome, summary.verdict, summary.status }, { 8, "missed", "no", 1 })
end)

test.case("a parameter changes, and a node is replaced, between ticks", function()
  local run <close> = start { a = gain("clock", 1), b = gain("a", 1) }
  run:step(2)
  run:set("a.factor", 5)
  run:step()
  test.equal(run:read("b").value, 10)
  run:use("a", plugin("test.faulty", { at = -1 }))
  test.equal(run:read("a").value, 10)
  run:step()
  test.equal(run:read("b").value, 3)
  test.equal(run:finish().swaps, { { node = "a", tick = 3, from = "test.gain", to = "test.faulty" } })
end)

test.case("a refused swap leaves the old node running", function()
  local run <close> = start { a = gain("clock", 2), b = gain("a", 1) }
  run:step()
  test.raises(function()
    run:use("a", "control.stanley")
  end, "is missing")
  test.raises(function()
    run:set("a.factor", 50)
  end, "outside its range")
  run:step()
  test.equal(run:read("b").value, 2)
end)

for fault, cause in pairs { fail = "it was told to", nan = "out.value is not finite" } do
  test.case("a fallback takes over in the same tick after " .. fault, function()
    local run <close> = start {
      tripled = gain("clock", 3),
      a = plugin("test.faulty", { from = { "clock" }, fault = fault, fallback = gain("tripled", -1) }),
      b = gain("a", 1),
    }
    run:step(3)
    test.equal(run:read("b").value, 2)
    run:step()
    test.equal(run:read("b").value, -9)
    local fallback = run:finish().nodes.a.fallback
    test.equal({ fallback.plugin, fallback.tick, fallback.cause }, { "test.gain", 3, cause })
  end)
end

test.case("a node's random numbers follow from the seed and its name", function()
  local function draw(name, seed)
    local drawn
    camber
      .pipeline(
        { clock = plugin "test.counter", [name] = node {
          start = function(self)
            drawn = self:random()
          end,
        } },
        { seed = seed }
      )
      :run()
    return drawn
  end
  test.equal(draw("a", 1), draw("a", 1))
  assert(draw("a", 1) ~= draw("a", 2) and draw("a", 1) ~= draw("b", 1))
end)
