// The bird's-eye view, and its layers.

const element = (id) => document.getElementById(id);

/** Makes an element. Texts are only ever appended as text. */
function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function egoOf(run) {
  const state = run.first("true_ego", "ego")?.value;
  return state?.ego ?? state;
}

/** The ego's pose in the frame that a channel's message is of, as a large message is not in every frame. */
function poseWith(run, channel) {
  const egos = run.first("true_ego", "ego"), frame = channel.records[channel.at].frame;
  const state = egos?.read(Math.max(egos.records.findLastIndex((record) => record.frame <= frame), 0)).value;
  return (state?.ego ?? state)?.pose ?? { x: 0, y: 0, yaw: 0 };
}

class MapView {
  constructor(run) {
    this.run = run;
    this.canvas = element("map");
    this.pen = new Pen(this.canvas);
    this.layers = run.channels.filter((channel) => shapeOf(channel.type))
      .sort((a, b) => shapeOf(a.type).depth - shapeOf(b.type).depth).map((channel) => this.addLayer(channel));
    this.listen();
  }

  addLayer(channel) {
    const repeatsAnother = channel.kind === "true_future" ||
      channel.kind === "road_evidence" && this.run.first("road") ||
      channel.kind === "ego" && this.run.first("true_ego") || channel.kind === "map" && this.run.first("true_road");
    const box = make("input", { type: "checkbox", checked: !repeatsAnother, name: channel.name, onchange: () => this.draw() });
    const swatch = make("i");
    swatch.style.background = shapeOf(channel.type).colour;
    element("layers").prepend(make("label", {}, box, swatch, channel.name, make("span", { className: "quiet" }, channel.kind)));
    return { channel, box };
  }

  listen() {
    const { canvas, pen } = this;
    canvas.onpointermove = (event) => {
      if (!event.buttons) return;
      element("follow").checked = false;
      pen.centre = { x: pen.centre.x - event.movementX / pen.scale, y: pen.centre.y + event.movementY / pen.scale };
      this.draw();
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX - pen.width / 2, event.offsetY - pen.height / 2);
    };
    element("zoom-in").onclick = () => this.zoom(1.5);
    element("zoom-out").onclick = () => this.zoom(1 / 1.5);
    element("fit").onclick = () => this.fit();
    element("follow").onchange = () => this.draw();
    element("follow").disabled = !this.run.first("true_ego", "ego");
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  /** About a point that is given in px from the centre. */
  zoom(factor, right = 0, down = 0) {
    const pen = this.pen, shift = (1 - 1 / factor) / pen.scale;
    pen.centre = { x: pen.centre.x + right * shift, y: pen.centre.y - down * shift };
    pen.scale *= factor;
    this.draw();
  }

  fit() {
    const pen = this.pen, low = { x: Infinity, y: Infinity }, high = { x: -Infinity, y: -Infinity };
    pen.onPoint = (point) => ["x", "y"].filter((axis) => Number.isFinite(point[axis])).forEach((axis) => {
      low[axis] = Math.min(low[axis], point[axis]);
      high[axis] = Math.max(high[axis], point[axis]);
    });
    element("follow").checked = false;
    this.draw(this.run.first("road") ? ["map"] : []); // a map may be a whole town's
    pen.onPoint = null;
    if (low.x > high.x) return;
    pen.centre = { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2 };
    pen.scale = 0.92 * Math.min(pen.width / (high.x - low.x + 4), pen.height / (high.y - low.y + 4));
    this.draw();
  }

  drawScaleBar() {
    const { context, scale, height } = this.pen, rough = 120 / scale, power = 10 ** Math.floor(Math.log10(rough));
    const metres = power * [5, 2, 1].find((step) => step * power <= rough);
    Object.assign(context, { fillStyle: "#1f2933", font: "11px system-ui, sans-serif" });
    context.fillRect(12, height - 14, metres * scale, 2);
    context.fillText(`${Number(metres.toPrecision(1))} m`, 12, height - 19);
  }

  /** @param {string[]} leftOut kinds of message */
  draw(leftOut = []) {
    const { canvas, pen, run } = this, ego = egoOf(run), vehicle = run.first("vehicle")?.value ?? FAMILY_CAR;
    const clock = run.graph.nodes.find((node) => node.clock).name;
    Object.assign(pen, { width: canvas.clientWidth, height: canvas.clientHeight });
    Object.assign(canvas, { width: pen.width * devicePixelRatio, height: pen.height * devicePixelRatio });
    pen.context.scale(devicePixelRatio, devicePixelRatio);
    pen.context.fillStyle = "#f3f1ec";
    pen.context.fillRect(0, 0, pen.width, pen.height);
    if (element("follow").checked && ego) pen.centre = ego.pose;
    for (const { channel, box } of this.layers) {
      const isTruth = channel.kind.startsWith("true_") && Boolean(run.first("objects"));
      const setting = { run, channel, ego, vehicle, isTruth, isRoute: channel.node === clock && channel !== run.last("path") };
      if (box.checked && channel.value && !leftOut.includes(channel.kind)) drawMessage(pen, channel.type, channel.value, setting);
    }
    this.drawScaleBar();
    const failed = run.channels.filter(({ value }, i, all) =>
      value?.failure && all.findIndex((other) => other.value?.failure === value.failure) === i);
    element("notices").replaceChildren(...failed.map(({ node, value }) => make("div", {}, `${node}: ${value.failure}`)));
  }
}
