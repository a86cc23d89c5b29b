// Quantities over time, a line for each run.

const MARGIN = { left: 46, right: 10, top: 6, bottom: 20 }; // px
const TICK_SPACING = { time: 90, value: 40 }; // px, at most

function ticksOf(low, high, count) {
  const step = roundStep((high - low) / count * 1.5), first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)));
}

class Plot {
  /** @param {{seek: Function, close: Function}} actions */
  constructor(quantity, runs, { seek, close }) {
    this.quantity = quantity;
    this.lines = runs.map((run) => ({ colour: run.colour, samples: quantity.samplesOf(run), reading: make("b") }));
    this.duration = Math.max(...runs.map((run) => run.duration)) || 1;
    this.findRange();
    this.canvas = make("canvas");
    this.canvas.onpointerdown = this.canvas.onpointermove = ({ buttons, offsetX }) =>
      buttons && seek((offsetX - MARGIN.left) / this.width * this.duration);
    const title = quantity.name + (quantity.unit ? ` (${quantity.unit})` : "");
    for (const { reading, colour } of this.lines) reading.style.color = colour;
    this.figure = make("figure", {}, make("figcaption", {}, make("span", { title: quantity.doc || title }, title), ...this.lines.map(({ reading }) => reading),
      make("button", { className: "close", title: "Remove this plot", onclick: close }, "×")), this.canvas);
  }

  findRange() {
    let low = Infinity, high = -Infinity;
    for (const [, value] of this.lines.flatMap(({ samples }) => samples).filter(([, value]) => Number.isFinite(value))) {
      [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
    const pad = high - low > 1e-9 * Math.abs(high) ? (high - low) / 20 : 1;
    [this.low, this.high] = low > high ? [0, 1] : [low - pad, high + pad];
  }

  x(seconds) { return MARGIN.left + seconds / this.duration * this.width; }

  y(value) { return MARGIN.top + (this.high - value) / (this.high - this.low) * this.height; }

  drawAxes(context) {
    const rule = (...box) => Object.assign(context, { fillStyle: "#e4e7eb" }).fillRect(...box);
    const label = (textAlign, ...text) => Object.assign(context, { fillStyle: "#52606d", textAlign }).fillText(...text);
    for (const value of ticksOf(this.low, this.high, this.height / TICK_SPACING.value + 1)) {
      rule(MARGIN.left, Math.round(this.y(value)), this.width, 1);
      label("right", String(value), MARGIN.left - 4, this.y(value) + 4, MARGIN.left - 6);
    }
    const spacing = Math.max(TICK_SPACING.time, 3 * context.measureText(`${Math.round(this.duration)} s`).width);
    for (const seconds of ticksOf(0, this.duration, this.width / spacing + 1)) {
      rule(Math.round(this.x(seconds)), MARGIN.top, 1, this.height);
      label("center", `${seconds} s`, this.x(seconds), MARGIN.top + this.height + 14);
    }
  }

  drawLine(context, { colour, samples }) {
    context.beginPath();
    samples.forEach(([seconds, value], i) => {
      if (!Number.isFinite(samples[i - 1]?.[1])) context.moveTo(this.x(seconds), this.y(value));
      context.lineTo(this.x(seconds), this.y(value));
    });
    if (samples.length === 1) context.lineTo(this.x(this.duration), this.y(samples[0][1]));
    Object.assign(context, { strokeStyle: colour, lineWidth: 1.5, lineJoin: "round", lineCap: "round" }).stroke();
  }

  draw(seconds) {
    const context = clearedContext(this.canvas);
    this.width = this.canvas.clientWidth - MARGIN.left - MARGIN.right;
    this.height = this.canvas.clientHeight - MARGIN.top - MARGIN.bottom;
    this.drawAxes(context);
    for (const line of this.lines) {
      this.drawLine(context, line);
      line.reading.textContent = figure(line.samples.findLast(([then]) => then <= seconds + TIME_SLACK)?.[1], this.lines.length > 1 ? 2 : 3);
    }
    Object.assign(context, { fillStyle: "#1f2933" }).fillRect(this.x(seconds) - 0.5, MARGIN.top, 1, this.height);
  }
}

class PlotView {
  /** @param {(seconds: number) => void} seek */
  constructor(run, runs, seek) {
    Object.assign(this, { run, runs, seek, plots: [] });
    const quantities = quantitiesOf(run), search = element("add-plot");
    element("quantities").append(...quantities.map(({ name }) => make("option", { value: name })));
    search.onchange = () => {
      const found = quantities.find(({ name }) => name === search.value);
      if (found) (search.value = ""), this.add(found);
    };
    if (run.frames.length > 1) for (const quantity of openingQuantities(run)) this.add(quantity);
    element("plots").scrollTop = 0;
    new ResizeObserver(() => this.draw()).observe(element("plots"));
  }

  add(quantity) {
    if (this.plots.some((plot) => plot.quantity.name === quantity.name)) return;
    const plot = new Plot(quantity, this.runs, { seek: this.seek, close: () => this.remove(plot) });
    this.plots.push(plot);
    element("plots").append(plot.figure);
    plot.figure.scrollIntoView({ block: "nearest" });
    this.draw();
  }

  remove(plot) {
    plot.figure.remove();
    this.plots = this.plots.filter((other) => other !== plot);
    this.draw();
  }

  draw() { for (const plot of this.plots) plot.draw(this.run.seconds); }
}
