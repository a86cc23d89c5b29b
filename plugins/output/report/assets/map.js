// The bird's-eye view.

const OPENING_LENGTHS = { fewest: 4, most: 14 }; // of the vehicle, which the view is high at first
const DRAG = 4; // px, beyond which a press is no click

function egoOf(run) {
  const state = run.ego?.value;
  return state?.ego ?? state;
}

/** Where the vehicle was in each record of a channel. */
function trailOf(channel) {
  return channel.trail ??= channel.records.map((_, i) => channel.read(i).value).map((state) => (state.ego ?? state).pose);
}

/** The ego's pose in the frame that a channel's message is of, as a large message is not in every frame. */
function poseWith(run, channel) {
  const frame = channel.records[channel.at].frame;
  return run.ego ? trailOf(run.ego)[Math.max(run.ego.recordAt(frame), 0)] : { x: 0, y: 0, yaw: 0 };
}

class MapView {
  /** @param {(thing: ?object) => void} select is told what was clicked */
  constructor(run, runs, select) {
    Object.assign(this, { run, runs, select, canvas: element("map"), pen: new Pen(element("map")) });
    this.layers = new Layers(run, runs, () => this.draw());
    this.listen();
  }

  get vehicle() { return this.run.first("vehicle")?.value ?? FAMILY_CAR; }

  listen() {
    const { canvas, pen } = this;
    let dragged = 0;
    canvas.onpointerdown = () => dragged = 0;
    canvas.onpointermove = ({ buttons, movementX, movementY }) => {
      if (!buttons || (dragged += Math.hypot(movementX, movementY)) < DRAG) return;
      element("follow").checked = false;
      pen.centre = { x: pen.centre.x - movementX / pen.scale, y: pen.centre.y + movementY / pen.scale };
      this.draw();
    };
    canvas.onclick = ({ offsetX, offsetY }) => dragged < DRAG && this.select(pen.thingAt([offsetX, offsetY], () => this.draw()));
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX - pen.width / 2, event.offsetY - pen.height / 2);
    };
    element("zoom-in").onclick = () => this.zoom(1.5);
    element("zoom-out").onclick = () => this.zoom(1 / 1.5);
    element("fit").onclick = () => this.fit();
    element("follow").onchange = () => this.draw();
    element("follow").disabled = !this.run.ego;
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
    element("stage").hidden = low.x > high.x && !this.layers.all.length;
    if (low.x > high.x) return;
    pen.centre = { x: (low.x + high.x) / 2, y: (low.y + high.y) / 2 };
    pen.scale = 0.92 * Math.min(pen.width / (high.x - low.x + 4), pen.height / (high.y - low.y + 4));
    this.draw();
  }

  /** On the vehicle if there is one, and nearer where it moves little, as in parking. */
  open() {
    this.fit();
    if (!this.run.ego || this.run.first("journey")) return;
    const { wheelbase, front_overhang, rear_overhang } = this.vehicle, length = wheelbase + front_overhang + rear_overhang;
    const trail = trailOf(this.run.ego), end = trail.at(-1);
    const reach = trail.reduce((most, { x, y }) => Math.max(most, Math.hypot(x - end.x, y - end.y)), 0);
    const lengths = Math.min(Math.max(2 * reach / length + 2, OPENING_LENGTHS.fewest), OPENING_LENGTHS.most);
    const isInAScene = this.run.graph.nodes.some(({ plugin }) => plugin === "sim.world");
    this.pen.scale = this.pen.height / (length * (isInAScene ? lengths : OPENING_LENGTHS.most));
    element("follow").checked = true;
    this.draw();
  }

  drawScaleBar() {
    const { context, scale, height } = this.pen, metres = roundStep(120 / scale);
    context.fillStyle = "#1f2933";
    context.fillRect(12, height - 14, metres * scale, 2);
    context.fillText(`${figure(metres)} m`, 12, height - 19);
  }

  /** Each run's whole way, and its vehicle at the playhead's time. */
  drawRuns() {
    for (const other of this.runs.filter(({ ego }) => ego)) {
      const at = Math.max(other.ego.recordAt(other.frameAt(this.run.seconds)), 0), trail = trailOf(other.ego);
      this.pen.thing = null;
      this.pen.line(trail, { stroke: other.colour, width: 2 });
      this.pen.line(bodyOf(trail[at], this.vehicle), { stroke: other.colour, width: 2, closed: true });
    }
  }

  /** @param {string[]} leftOut kinds of message */
  draw(leftOut = []) {
    const { canvas, pen, run, vehicle } = this, ego = egoOf(run);
    Object.assign(pen, { width: canvas.clientWidth, height: canvas.clientHeight });
    Object.assign(clearedContext(canvas), { fillStyle: PAPER }).fillRect(0, 0, pen.width, pen.height);
    if (element("follow").checked && ego) pen.centre = ego.pose;
    for (const { channel, colour } of this.layers.shown.filter(({ channel }) => channel.value && !leftOut.includes(channel.kind))) {
      const isRoute = channel.kind === "path" && channel !== run.followed && ["sim", "source"].includes(channel.family);
      const setting = { run, channel, ego, vehicle, colour, isTruth: channel.type.truth, isRoute, redraw: () => this.draw() };
      drawMessage(pen, channel.type, channel.value, setting, []);
    }
    if (this.runs.length > 1) this.drawRuns();
    this.drawScaleBar();
    const failed = run.channels.filter((channel) => !run.isCandidate(channel)).filter(({ value }, i, all) =>
      value?.failure && all.findIndex((other) => other.value?.failure === value.failure) === i);
    element("notices").replaceChildren(...failed.map(({ node, value }) => make("div", {}, `${node}: ${value.failure}`)));
  }
}
