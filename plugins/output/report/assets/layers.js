// The map's layers: which are on, and in which colours.

const STAGES = ["source", "format", "sim", "bridge", "locate", "detection", "behavior", "fusion", "lane", "corridor", "planner", "parking", "control"];
const FEWEST_LAYERS = 3;
const HIDING_WAYS = ["lanes", "corridor", "path"]; // these are off at first where runs are compared

/** One layer of each kind that a reader looks for first: the one nearest to the wheels. */
function openingChannels(run, drawn) {
  const last = (...kinds) => kinds.map((kind) => drawn.findLast((channel) => channel.kind === kind)).find(Boolean);
  const chosen = new Set([
    last("aerial"), last("true_road", "map", "scene", "street"), last("road", "occupancy_maps", "survey", "walkways"),
    ...drawn.filter(({ kind }) => kind === "landmarks"), last("true_world", "obstacles"), last("lanes"),
    last("corridor"), run.followed, last("objects", "fleet"), last("goal"), run.ego,
    last("road") ? null : last("point_cloud", "scan"), last("lanes") ? null : last("predictions"),
    drawn.find(({ kind, node }) => kind === "sketch" && node === last("flow_map")?.node),
    ...drawn.filter(({ type }) => !type.name.startsWith("camber.")),
  ].filter(Boolean));
  const findings = drawn.filter(({ family }) => !["source", "sim", "score"].includes(family));
  for (const channel of findings.toReversed()) {
    if (findings.filter((one) => chosen.has(one)).length < FEWEST_LAYERS - 1) chosen.add(channel);
  }
  for (const channel of drawn) if (chosen.size < FEWEST_LAYERS) chosen.add(channel);
  return chosen;
}

class Layers {
  constructor(run, runs, redraw) {
    const drawn = run.channels.filter((channel) => shapeOf(channel.type)), opening = openingChannels(run, drawn);
    const compares = runs.length > 1 && run.ego;
    Object.assign(this, { run, reserved: compares ? runs.map(({ colour }) => colour) : [] });
    for (const channel of drawn) if (compares && HIDING_WAYS.includes(channel.kind)) opening.delete(channel);
    const depth = ({ channel }) => shapeOf(channel.type).depth - (channel.type.truth ? 0.5 : 0);
    this.all = drawn.map((channel) => ({
      channel, swatch: swatch(""), box: make("input", { type: "checkbox", checked: opening.has(channel), name: channel.name }),
    }));
    for (const layer of this.all) layer.box.onchange = () => (this.paint(layer), redraw());
    this.list(run);
    element("layers").parentElement.hidden = !drawn.length;
    this.all.sort((a, b) => depth(a) - depth(b));
    for (const layer of this.all.toReversed()) this.paint(layer);
  }

  get shown() { return this.all.filter(({ box }) => box.checked); }

  /** A layer has its kind's colour, unless another that is on has it. Truth is grey, but for the vehicle. */
  paint(layer) {
    layer.colour = null;
    const { channel, box } = layer, usual = shapeOf(channel.type).colour;
    const taken = [...this.reserved, ...this.run.ego ? [this.run.colour] : [], ...this.all.map(({ colour }) => colour)];
    const free = [usual, ...PALETTE].find((ink) => !taken.includes(ink)) ?? usual;
    if (box.checked) layer.colour = channel === this.run.ego ? this.run.colour : channel.type.truth ? TRUTH_INK : free;
    layer.swatch.style.background = layer.colour ?? "";
  }

  list(run) {
    const stageOf = ({ channel }) => channel.type.truth ? "ground truth" : channel.family;
    const isMadeFromTruth = ({ name }) => run.graph.edges.some((edge) => edge.privileged && `${edge.from}.${edge.output}` === name);
    for (const stage of new Set([...STAGES, ...this.all.map(stageOf).filter((one) => one !== "ground truth"), "ground truth"])) {
      const rows = this.all.filter((layer) => stageOf(layer) === stage).map(({ channel, box, swatch }) =>
        make("label", {}, box, swatch, channel.name,
          make("span", { className: "quiet" }, channel.kind + (isMadeFromTruth(channel) ? ", from truth" : "") + (channel.isCut ? ", cut short" : ""))));
      const className = stage === "ground truth" ? "truth" : "";
      if (rows.length) element("layers").append(make("section", { className }, make("h2", {}, stage), make("div", {}, ...rows)));
    }
  }
}
