local test = require "support.test"

local HELPERS = [[
  const player = await ready, canvas = element("map"), pen = player.map.pen;
  const colourAt = (x, y) => [...pen.context.getImageData(...pen.place({ x, y }), 1, 1).data].slice(0, 3);
  const scrub = (frame) => Object.assign(element("scrub"), { value: frame }).dispatchEvent(new Event("input"));
]]

test.case("the page plays, scrubs, pans, zooms and switches layers", function()
  local lines = { "t,id,class,x,y,yaw,speed,length,width" }
  for frame = 0, 100 do
    lines[#lines + 1] = ("%g,1,car,%d,1000000000,0,10,4,2"):format(frame / 10, frame)
  end
  test.write("drive/objects.csv", table.concat(lines, "\n"))
  test.exits(test.camber("run", "traffic", "drive", "--out", "out"), 0)
  local seen = test.browse("out/report.html", HELPERS .. [[
    const seen = { state: document.body.dataset.state, late: colourAt(60, 1e9 + 0.5), car: colourAt(99, 1e9) };
    const picture = canvas.toDataURL();
    scrub(10);
    Object.assign(seen, { clock: element("clock").value, early: colourAt(60, 1e9 + 0.5) });
    scrub(100);
    seen.returns = canvas.toDataURL() === picture;
    for (const box of document.querySelectorAll("#layers input:checked")) box.click();
    seen.hidden = colourAt(60, 1e9 + 0.5);
    const scale = pen.scale, x = pen.centre.x;
    canvas.dispatchEvent(new PointerEvent("pointermove", { buttons: 1, movementX: 10 }));
    seen.panned = (x - pen.centre.x) * scale;
    element("zoom-in").click();
    seen.zoomed = pen.scale / scale;
    element("play").click();
    while (player.frame < 2) await new Promise((resolve) => setTimeout(resolve, 20));
    return { ...seen, timing: element("timing").textContent, graph: element("graph").textContent };]])
  local background = { 243, 241, 236 }
  test.equal(
    { seen.state, seen.clock, seen.returns, seen.early, seen.hidden },
    { "ready", "1.00 s", true, background, background }
  )
  test.between(seen.late[1], 0, 130)
  test.between(seen.car[1] - seen.car[3], 60, 255)
  test.near(seen.panned, 10, 1e-6)
  test.near(seen.zoomed, 1.5, 1e-9)
  test.contains(seen.timing, "cloud101")
  test.contains(seen.graph, "behavior.cloud", "drive.objects → cloud.objects")
end)

test.case("a third party's type is drawn unaided, pictures show, and text stays text", function()
  local hostile = "</script><img src=x onerror=\"document.title='owned'\">"
  local pixels = {}
  for i = 1, 3 * 16 * 16 do
    pixels[i] = i % 3 == 1 and 250 or 0
  end
  camber
    .pipeline {
      clock = camber.plugin("test.counter", { ticks = 3 }),
      mine = camber.node {
        outputs = { sample = "test.sample/1", path = "camber.path/1", image = "camber.image/1" },
        step = function(self)
          self:metric(hostile, self.tick)
          if self.tick == 2 then self:conclude(true, hostile) end
          return {
            sample = { label = hostile, points = { { x = 3, y = 4 }, { x = 30, y = 20 } } },
            path = { failure = hostile },
            image = { width = 16, height = 16, channels = 3, pixels = pixels },
          }
        end,
      },
      report = camber.plugin("output.report", { from = "*" }),
    }
    :run { out = "own" }
  local seen = test.browse("own/report.html", HELPERS .. [[
    return {
      dot: colourAt(3, 4), images: document.images.length, title: document.title,
      texts: ["outcome", "metrics", "notices"].map((id) => element(id).textContent),
      camera: [...document.querySelector("#cameras canvas").getContext("2d").getImageData(8, 8, 1, 1).data],
    };]])
  test.equal({ seen.dot, seen.images, seen.title }, { { 51, 34, 136 }, 0, "Camber · pipeline" })
  for _, text in ipairs(seen.texts) do
    test.contains(text, hostile)
  end
  test.near(seen.camera[1], 250, 5)
end)

-- The vehicle speeds up at 2 m/s^2 along y = 0.25, beside a path on y = 0. Two cars swap their places in the list.
local function staged_run(out)
  return camber.pipeline {
    clock = camber.plugin("test.counter", { ticks = 51 }),
    car = camber.node {
      from = { "clock", camber.previous "steer" },
      inputs = { steering = { "steering", optional = true }, sample = "test.sample/1" },
      outputs = { ego = "ego", objects = "objects", path = "path" },
      step = function(self)
        local t, items = self.time, {}
        items[1 + self.tick % 2] = { id = 7, pose = { x = 20, y = 8 }, length = 4, width = 2, speed = 3 * t }
        items[2 - self.tick % 2] = { id = 9, pose = { x = 30, y = -8 }, length = 4, width = 2, speed = 100 }
        if self.tick == 10 then self:warn "a tyre is flat" end
        if self.tick >= 20 and self.tick < 25 then self:note(("brakes at %d"):format(self.tick)) end
        return {
          ego = { time = t, pose = { x = t * t, y = 0.25 }, speed = 2 * t },
          objects = { items = items },
          path = { points = { { x = -5 }, { x = 100 } }, failure = self.tick == 31 and "no way" or "" },
        }
      end,
    },
    steer = camber.node {
      from = { "car" }, inputs = { path = "path" }, outputs = { steering = "steering" },
      step = function() return { steering = {} } end,
    },
    report = camber.plugin("output.report", { from = "*", period = 0.2 }),
  }:run { out = out }
end

test.case("it opens on the vehicle, with its speed, steering and tracking error; a click plots any number", function()
  staged_run "staged"
  local seen = test.browse("staged/report.html", HELPERS .. [[
    const readings = () => player.plots.plots.map(({ figure }) => figure.firstChild.textContent);
    const seen = { centre: pen.centre, follows: element("follow").checked,
      colours: player.map.layers.shown.map(({ colour }) => colour) };
    await player.seek(player.run.frameAt(4));
    const [x, y] = pen.place({ x: 21, y: 8.5 }), box = canvas.getBoundingClientRect();
    canvas.dispatchEvent(new MouseEvent("click", { clientX: box.left + x, clientY: box.top + y }));
    seen.thing = element("thing-name").textContent;
    [...element("thing-fields").children].find((row) => row.firstChild.textContent === "speed").lastChild.click();
    Object.assign(element("add-plot"), { value: "car.ego.pose.x" }).dispatchEvent(new Event("change"));
    seen.readings = readings();
    seen.fastest = player.plots.plots[3].high;
    return seen;]])
  test.equal({ seen.follows, seen.centre.x, seen.centre.y, seen.thing }, { true, 25, 0.25, "car.objects.items[id 7]" })
  test.equal(seen.readings, { "speed (m/s)8×", "steering (rad)0×", "tracking error (m)0.25×",
    "car.objects.items[id 7].speed (m/s)12×", "car.ego.pose.x (m)16×" })
  test.near(seen.fastest, 15, 1)
  local taken = {}
  for _, colour in ipairs(seen.colours) do
    test.equal(taken[colour], nil)
    taken[colour] = true
  end
end)

test.case("the timeline has warnings, notes, and a failure between two frames, and jumps to them", function()
  staged_run "events"
  local seen = test.browse("events/report.html", HELPERS .. [[
    element("marks").children[2].click();
    const clocks = [element("clock").value];
    document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "p", bubbles: true }));
    return { clocks: [...clocks, element("clock").value],
      rows: [...element("events").children].map((row) => row.textContent) };]])
  test.equal(seen.rows, { "1.0 s▲car: a tyre is flat", "2.0 s●car: brakes at 20 (5 times, until 2.4 s)", "3.1 s✕car: no way" })
  test.equal(seen.clocks, { "3.20 s", "2.00 s" })
end)

test.case("a long run's page keeps to its size, and its small messages to their rate", function()
  camber.pipeline {
    clock = camber.plugin("test.counter", { ticks = 1500 }),
    noise = camber.node {
      outputs = { path = "path", steering = "steering" },
      step = function(self)
        local points = {}
        for i = 1, 200 do points[i] = { x = self:random(), y = self:random(), yaw = self:random() } end
        return { path = { points = points }, steering = { angle = self.tick } }
      end,
    },
    report = camber.plugin("output.report", { from = "*", size = 1 }),
  }:run { out = "long" }
  test.between(#test.read "long/report.html", 0.7e6, 1e6)
  local seen = test.browse("long/report.html", [[
    const { run } = await ready;
    return [run.first("steering").records.length, run.first("path").records.at(-1).frame / (run.frames.length - 1)];]])
  test.between(seen[1], 1000, 1500)
  test.between(seen[2], 0.9, 1)
end)

test.case("a corridor that is only a candidate fails without an event", function()
  test.exits(test.camber("run", "mapless", "side-road", "--out", "candidates"), 0)
  local seen = test.browse("candidates/report.html", [[
    const exit = (await ready).run.channels.find(({ node }) => node === "exit");
    return { fails: exit.records.some((_, i) => exit.read(i).value.failure),
      shown: element("events").textContent + element("notices").textContent };]])
  test.equal(seen.fails, true)
  test.equal(seen.shown:find("exit:", 1, true), nil)
end)

test.case("a cloud that lies far from its origin is shown whole", function()
  local values = {}
  for x = 200, 600 do table.move({ x, 70, 1, 0 }, 1, 4, #values + 1, values) end
  camber.pipeline {
    clock = camber.plugin("test.counter", { ticks = 1 }),
    model = camber.node {
      outputs = { cloud = "point_cloud" },
      step = function() return { cloud = { values = values, to_vehicle = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0 } } } end,
    },
    report = camber.plugin("output.report", { from = "*" }),
  }:run { out = "model" }
  local centre = test.browse("model/report.html", "return (await ready).map.pen.centre;")
  test.between(centre.x, 398, 402)
  test.between(centre.y, 68, 72)
end)
