// Quantities: what can be plotted. Each has a name and a unit, and gives a run's samples as [seconds, value].

function fieldQuantity({ name: port }, path, unit = "") {
  const samplesOf = (run) => {
    const channel = run.channels.find(({ name }) => name === port);
    return channel?.records.map(({ frame }, i) => [run.secondsAt(frame), Number(valueAt(channel.read(i).value, path) ?? NaN)]) ?? [];
  };
  return { name: pathName({ name: port }, path), unit, samplesOf };
}

/** What its plugin declares of the metric "node.name", where a * stands for any text. */
function declaration(graph, name) {
  const [, node, metric] = name.match(/^([^.]*)\.(.*)$/s);
  const fits = ({ name: pattern }) => new RegExp(`^${pattern.replace(/[^\w*]/g, "\\$&").replace(/\*/g, ".*")}$`).test(metric);
  return graph.nodes?.find((one) => one.name === node)?.metrics?.find(fits) ?? { unit: "", doc: "" };
}

function metricQuantity(graph, name) {
  const samplesOf = (run) => {
    const place = run.metrics.indexOf(name);
    return run.frames.map(({ metrics }, frame) => [run.secondsAt(frame), metrics[place] ?? NaN]);
  };
  return { ...declaration(graph, name), name, samplesOf };
}

/** How far a place lies to the left of a path's nearest piece. */
function offsetFrom({ points }, place) {
  let least = Infinity, offset = NaN;
  for (let i = 1; i < points.length; i++) {
    const from = points[i - 1], to = points[i], distance = distanceToSegment([place.x, place.y], [from.x, from.y], [to.x, to.y]);
    if (distance >= least || from.x === to.x && from.y === to.y) continue;
    least = distance;
    offset = ((to.x - from.x) * (place.y - from.y) - (to.y - from.y) * (place.x - from.x)) / Math.hypot(to.x - from.x, to.y - from.y);
  }
  return offset;
}

/** From the path of the frame before, as a new plan starts where the vehicle is. */
function offsetsOf(run) {
  let at = -1, path = null;
  return !run.ego || !run.followed ? [] : run.ego.records.map(({ frame }, i) => {
    const wanted = run.followed.recordAt(frame - 1);
    if (wanted !== at) path = run.followed.read(at = wanted).value;
    return [run.secondsAt(frame), path ? offsetFrom(path, trailOf(run.ego)[i]) : NaN];
  });
}

/** Every metric, and every number of every port; of a list, its length and its first item. */
function quantitiesOf(run) {
  const within = (channel, type, path) => !Reader.keepsFields(type) ? [] : type.fields.flatMap((field) => {
    const own = [...path, field.name], first = field.shape === SHAPE.single ? own : [...own, 0];
    const length = field.shape === SHAPE.counted ? [fieldQuantity(channel, [...own, "length"])] : [];
    if (field.type) return [...length, ...within(channel, field.type, first)];
    return field.kind === KIND.string || field.choices ? length : [...length, fieldQuantity(channel, first, field.unit)];
  });
  return [...run.metrics.map((name) => metricQuantity(run.graph, name)), ...run.channels.flatMap((channel) => within(channel, channel.type, []))];
}

/** Speed, steering and tracking error; and where the run has none of them, what changes in it. */
function openingQuantities(run) {
  const OPENING_PLOTS = 3, varies = (quantity) => new Set(quantity.samplesOf(run).map(([, value]) => value).filter(Number.isFinite)).size > 2;
  const ofEgo = (field, unit, name) => ({ ...fieldQuantity(run.ego, [...run.ego.type.truth ? ["ego"] : [], field], unit), name });
  const steering = run.ego && ofEgo("steer", "rad", "steering"), isDriven = run.graph.edges.some(({ type, previous }) => previous && /^camber\.(steering|drive)\//.test(type));
  const counts = run.channels.filter(({ type }) => type.fields.some(({ name }) => name === "items")).toReversed();
  const countOf = (channel) => ({ ...fieldQuantity(channel, ["items", "length"]), name: `count of ${channel.name}` });
  const chosen = [
    run.ego && ofEgo("speed", "m/s", "speed"),
    run.ego && (isDriven || varies(steering) ? steering : ofEgo("yaw_rate", "rad/s", "yaw rate")),
    isDriven && run.followed && { name: "tracking error", doc: `to the left of ${run.followed.name}`, unit: "m", samplesOf: offsetsOf },
  ].filter((quantity) => quantity && (isDriven || quantity.samplesOf(run).some(([, value]) => value)));
  for (const quantity of [...run.metrics.map((name) => metricQuantity(run.graph, name)), ...counts.map(countOf)]) {
    if (chosen.length < OPENING_PLOTS && varies(quantity)) chosen.push(quantity);
  }
  return chosen;
}
