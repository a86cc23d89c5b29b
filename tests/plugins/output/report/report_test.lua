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
  test.equal({ seen.dot, seen.images, seen.title }, { { 112, 72, 232 }, 0, "Camber · pipeline" })
  for _, text in ipairs(seen.texts) do
    test.contains(text, hostile)
  end
  test.near(seen.camera[1], 250, 5)
end)
