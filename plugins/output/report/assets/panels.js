// The metrics, the timing, the graph and the messages.

function figure(value) {
  return Number.isFinite(value) ? String(Number.isInteger(value) ? value : Number(value.toPrecision(4))) : "–";
}

/** What its plugin declares of the metric "node.name", where a * stands for any text. */
function declaration(graph, name) {
  const [, node, metric] = name.match(/^([^.]*)\.(.*)$/);
  const fits = ({ name: pattern }) => new RegExp(`^${pattern.replace(/[^\w*]/g, "\\$&").replace(/\*/g, ".*")}$`).test(metric);
  return graph.nodes?.find((one) => one.name === node)?.metrics?.find(fits) ?? { unit: "", doc: "" };
}

class MetricView {
  constructor(run, seek) {
    this.rows = run.metrics.map((name, i) => {
      const values = run.frames.map(({ metrics }) => metrics[i]), known = values.filter(Number.isFinite);
      const low = known.reduce((a, b) => Math.min(a, b), Infinity), high = known.reduce((a, b) => Math.max(a, b), -Infinity);
      const row = { ...declaration(run.graph, name), name, values, low, high, text: make("b"), canvas: high > low && make("canvas", { width: 670, height: 60 }) };
      if (row.canvas) {
        row.canvas.title = `${figure(low)} to ${figure(high)}`;
        row.canvas.onclick = ({ offsetX }) => seek(Math.round(offsetX / row.canvas.clientWidth * (values.length - 1)));
      }
      return row;
    }).sort((a, b) => a.name.localeCompare(b.name));
    element("metrics").append(...this.rows.map(({ name, unit, doc, text, canvas }) =>
      make("div", { title: doc }, make("span", {}, unit ? `${name}, ${unit}` : name), text, canvas || "")));
  }

  draw(frame) {
    for (const { values, low, high, text, canvas } of this.rows) {
      text.textContent = figure(canvas ? values[frame] : values.at(-1));
      if (!canvas) continue;
      const context = canvas.getContext("2d"), x = (i) => i / (values.length - 1) * (canvas.width - 2);
      context.clearRect(0, 0, canvas.width, canvas.height);
      context.beginPath();
      values.forEach((value, i) => context.lineTo(x(i), 3 + (high - value) / (high - low) * (canvas.height - 6)));
      Object.assign(context, { strokeStyle: "#1c7ed6", lineWidth: 2, fillStyle: "#e03131" }).stroke();
      context.fillRect(x(frame), 0, 2, canvas.height);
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
  add(svg, "text", { x: LEFT, y: ROW * nodes.length + 11, "font-size": 9, fill: "#68757f" }, "green: ground truth; orange: made from it; dashed: from the last tick");
}

function abridged(_, value) {
  const SHOWN = 12, isList = Array.isArray(value) || ArrayBuffer.isView(value);
  if (isList) return [...value.slice(0, SHOWN), ...value.length > SHOWN ? [`${value.length - SHOWN} more`] : []];
  return typeof value === "number" ? Number(value.toFixed(5)) : value;
}

function showMessage(run) {
  element("message").textContent = JSON.stringify(run.channels[element("port").selectedIndex]?.value, abridged, 1);
}
