// The heading, the runs, the metrics, the timing, the graph and the messages.

function outcomeOf({ outcome, verdict, seconds }) {
  if (/ at [\d.]+ s$/.test(verdict)) return verdict;
  return `${outcome} after ${figure(seconds)} s${verdict ? ": " + verdict : ""}`;
}

function showHeading({ summary }) {
  const { config, ticks, seed, privileged } = summary, notes = [outcomeOf(summary), ticks === 1 ? "1 tick" : `${ticks} ticks`, `seed ${seed}`];
  if (privileged.length) notes.push("told the truth");
  element("privileged-panel").hidden = !privileged.length;
  element("privileged").append(...privileged.map((edge) => make("div", {}, edge.replace("->", "→"))));
  document.title = element("title").textContent = `Camber · ${config}`;
  element("outcome").textContent = element("outcome").title = notes.join(" · ");
}

/** The layers, events and messages are those of the run that is picked here. */
function showRuns(picked, runs) {
  element("runs-panel").hidden = runs.length < 2;
  element("runs").append(...runs.map((run, i) => {
    const onchange = () => (location.hash = `run=${i + 1}&t=${picked.seconds}`, location.reload());
    return make("label", { title: outcomeOf(run.summary) }, make("input", { type: "radio", name: "run", checked: run === picked, onchange }),
      swatch(run.colour), run.name, make("span", { className: "quiet" }, `${run.summary.outcome}, ${figure(run.summary.seconds)} s`));
  }));
}

/** At the playhead, or else as they end; a column for each run. */
class MetricView {
  constructor(run, runs, plot) {
    Object.assign(this, { run, cells: [] });
    for (const name of [...new Set(runs.flatMap(({ metrics }) => metrics))].sort()) {
      const quantity = metricQuantity(runs.find(({ metrics }) => metrics.includes(name)).graph, name);
      const cells = runs.map((one) => ({ run: one, place: one.metrics.indexOf(name), cell: make("td") }));
      if (runs.length > 1) for (const { run: one, cell } of cells) cell.style.color = one.colour;
      const title = `${quantity.doc ? quantity.doc + ". " : ""}Click to plot it.`, label = name + (quantity.unit ? ` (${quantity.unit})` : "");
      element("metrics").append(make("tr", { title, onclick: () => plot(quantity) }, make("td", {}, label), ...cells.map(({ cell }) => cell)));
      this.cells.push(...cells);
    }
    element("metrics-panel").hidden = !this.cells.length;
  }

  draw() {
    const seconds = this.run.seconds < this.run.duration ? this.run.seconds : Infinity;
    for (const { run, place, cell } of this.cells) {
      const now = run.frames[run.frameAt(seconds)].metrics[place];
      cell.textContent = figure(now ?? run.frames.at(-1).metrics[place]);
      cell.className = now === undefined ? "ahead" : "";
    }
  }
}

function showTiming({ graph, summary }) {
  const row = (tag, ...cells) => make("tr", {}, ...cells.map((cell) => make(tag, {}, cell)));
  const total = ({ steps, mean_ms }) => steps * mean_ms, most = Math.max(...Object.values(summary.nodes).map(total));
  element("timing").append(row("th", "node", "steps", "mean ms", "p99 ms"), ...graph.nodes.map(({ name }) => {
    const node = summary.nodes[name], made = row("td", name, node.steps, node.mean_ms.toFixed(3), node.p99_ms.toFixed(3));
    made.style.background = `linear-gradient(to right, #d0ebff ${100 * total(node) / most}%, transparent 0)`;
    return made;
  }));
}

/** The nodes in the order of the tick. Edges run down on the right, and back to the next tick on the left. */
function showGraph({ nodes, edges }) {
  const ROW = 26, LEFT = 44, WIDTH = 196, svg = element("graph");
  const add = (parent, tag, attributes, text = "") => {
    const made = parent.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
    made.append(text);
    return made;
  };
  const level = (name) => (nodes.findIndex((node) => node.name === name) + 0.5) * ROW;
  svg.setAttribute("viewBox", `0 0 335 ${ROW * nodes.length + 16}`);
  for (const edge of edges.filter(({ any }) => !any)) {
    const from = level(edge.from) + 3, to = level(edge.to) - 3, x = edge.previous ? LEFT : LEFT + WIDTH;
    const bulge = x + (edge.previous ? -2.6 : 5.5) * Math.sqrt(Math.abs(to - from));
    const path = add(svg, "path", { d: `M${x} ${from} C${bulge} ${from} ${bulge} ${to} ${x} ${to}`, class: `${edge.truth && "truth"} ${edge.privileged && "privileged"} ${edge.previous && "previous"}` });
    add(path, "title", {}, `${edge.from}.${edge.output} → ${edge.to}.${edge.input}`);
  }
  for (const { name, plugin } of nodes) {
    add(svg, "rect", { x: LEFT, y: level(name) - 10, width: WIDTH, height: 20, rx: 4 });
    add(svg, "text", { x: LEFT + 5, y: level(name) + 4, "font-weight": 600 }, name);
    add(svg, "text", { x: LEFT + WIDTH - 5, y: level(name) + 4, "text-anchor": "end", "font-size": 9, fill: "#68757f" }, plugin);
  }
  add(svg, "text", { x: LEFT, y: ROW * nodes.length + 11, "font-size": 9, fill: "#68757f" }, "blue: ground truth; orange: made from it; dashed: last tick");
}

class MessageView {
  constructor(run, plot) {
    Object.assign(this, { run, fields: new FieldView(element("message"), plot) });
    element("port").append(...run.channels.map(({ name }) => make("option", {}, name)));
    element("port").onchange = element("messages-panel").ontoggle = () => this.draw();
  }

  draw() { if (element("messages-panel").open) this.fields.show(this.run.channels[element("port").selectedIndex], []); }
}
