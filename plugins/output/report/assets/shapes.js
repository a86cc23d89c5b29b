// How each type looks from above, from the bottom layer to the top. A type that is not here is drawn by its parts.

const SIGNAL_COLOURS = { off: "#868e96", red: "#e03131", amber: "#f59f00", green: "#2f9e44" };
const FAMILY_CAR = { wheelbase: 2.7, front_overhang: 0.9, rear_overhang: 0.9, width: 1.8 };

/** Dark where a shade is above the background, and green where it is below. */
function roadColour(shade, background) {
  return shade >= background ? [52, 62, 76, 190 * (shade - background) / (255 - background || 1)]
    : [130, 190, 110, 130 * (background - shade) / background];
}

function drawGrid(pen, grid, { channel }) {
  for (const tile of channel.grids[grid.number].values()) {
    if (tile.stale) {
      const colourAt = (i) => roadColour((tile.shades[i] + grid.background) & 255, grid.background);
      tile.canvas = paintedCanvas(TILE_SIDE, TILE_SIDE, colourAt, tile.canvas);
      tile.stale = false;
    }
    const side = TILE_SIDE * grid.resolution;
    pen.raster(tile.canvas, { x: tile.column * side, y: tile.row * side, yaw: 0 }, grid.resolution);
  }
}

function drawView(pen, view) {
  if (!view.cells.length) return;
  const colourAt = (i) => [255, 200, 40, view.cells[i] ? 20 + view.cells[i] * 0.35 : 0];
  const corner = { ...toWorld(view.sensor, view.corner), yaw: view.sensor.yaw };
  pen.raster(paintedCanvas(view.columns, view.rows, colourAt), corner, view.resolution);
}

function headingAt(points, i) {
  const from = points[Math.max(i - 1, 0)], to = points[Math.min(i + 1, points.length - 1)];
  return { ...points[i], yaw: Math.atan2(to.y - from.y, to.x - from.x) };
}

function laneOutline({ points }) {
  const side = (sign) => points.map((point, i) => toWorld(headingAt(points, i), { x: 0, y: sign * point.width / 2 }));
  return [...side(1), ...side(-1).reverse()];
}

function drawLanes(pen, lanes, { colour }) {
  for (const lane of lanes.items.filter(({ points }) => points.length > 1)) {
    pen.line(laneOutline(lane), { fill: colour, opacity: 0.13 });
    pen.line(lane.points, { stroke: colour, dash: lane.junction ? [3, 3] : [] });
    pen.arrow(headingAt(lane.points, lane.points.length >> 1), colour, 4);
  }
}

function drawMap(pen, map, { colour }) {
  const outlines = map.areas.length ? map.areas.map(({ points }) => points) : map.lanes.items.map(laneOutline);
  for (const outline of outlines) pen.line(outline, { stroke: colour, closed: true, width: 2 });
  for (const outline of outlines) pen.line(outline, { fill: "#fff", stroke: "#fff", width: 0.5 });
  pen.lines(map.lanes.items.map(({ points }) => points), { stroke: colour, opacity: 0.35, dash: [5, 7] });
}

function drawObject(pen, { pose, length, width, category }, { colour, isTruth }) {
  const onFoot = category === "pedestrian" || category === "bicycle";
  const stroke = isTruth ? "#495057" : onFoot ? "#d6336c" : colour;
  pen.line(boxOf(pose, length / 2, length / 2, width), { stroke, fill: stroke + (isTruth ? "22" : "88") });
  if (!onFoot) pen.line([pose, toWorld(pose, { x: length / 2, y: 0 })], { stroke });
}

function drawEgo(pen, ego, { colour, vehicle, channel }) {
  channel.trail ??= channel.records.map((_, i) => channel.read(i).value).map((state) => (state.ego ?? state).pose);
  pen.line(channel.trail.slice(0, channel.at + 1).filter(Boolean), { stroke: colour, opacity: 0.6 });
  const body = boxOf(ego.pose, vehicle.rear_overhang, vehicle.wheelbase + vehicle.front_overhang, vehicle.width);
  pen.line(body, { stroke: "#fff", fill: colour, opacity: 0.9 });
  pen.arrow({ ...toWorld(ego.pose, { x: vehicle.wheelbase, y: 0 }), yaw: ego.pose.yaw }, "#fff", Math.min(6, pen.scale / 2));
}

function drawPath(pen, { points, closed }, { colour, isRoute }) {
  if (isRoute) return pen.line(points, { stroke: "#868e96", closed, dash: [2, 4] });
  pen.line(points, { stroke: colour, width: 2.5, closed });
  pen.lines(points.slice(1).map((point, i) => [points[i], point]).filter(([from]) => from.reverse), { stroke: "#ae3ec9", width: 2.5 });
}

function drawCorridor(pen, { gates }, { colour }) {
  const left = gates.map((gate) => gate.left), right = gates.map((gate) => gate.right);
  pen.line([...left, ...[...right].reverse()], { fill: colour, opacity: 0.3 });
  pen.lines([left, right], { stroke: colour });
}

function drawHypotheses(pen, { boundaries, strips }, { colour }) {
  for (const { left, right, probability } of strips) {
    pen.line([boundaries[left].start, boundaries[left].end, boundaries[right].end, boundaries[right].start], { fill: colour, opacity: 0.3 * probability });
  }
  for (const { start, end, probability, kind } of boundaries) {
    pen.line([start, end], { stroke: colour, opacity: 0.15 + 0.85 * probability, dash: kind === "dashed" ? [8, 6] : [] });
  }
}

function drawSketch(pen, sketch, { ego }) {
  const points = sketch.on_vehicle && ego ? sketch.points.map((point) => toWorld(ego.pose, point)) : sketch.points;
  for (const { style, colour, first, count, opacity } of sketch.strokes) {
    const own = points.slice(first, first + count), ink = "#" + colour.toString(16).padStart(6, "0");
    if (style === "dots") pen.dots(own, ink, 1.5, opacity);
    else if (style === "segments") pen.lines(own.flatMap((end, i) => i % 2 ? [[own[i - 1], end]] : []), { stroke: ink, opacity });
    else pen.line(own, { [style === "area" ? "fill" : "stroke"]: ink, closed: style !== "line", opacity });
  }
}

function drawScan(pen, scan, { colour, ego }) {
  const ends = scan.ranges.flatMap((range, i) => {
    const ray = { ...scan.mount, yaw: scan.mount.yaw + scan.first_angle + i * scan.angle_step };
    return range < scan.max_range ? [toWorld(ray, { x: range, y: 0 })] : [];
  });
  pen.dots(ego ? ends.map((end) => toWorld(ego.pose, end)) : ends, colour);
}

/** From pale blue on the ground to dark violet at 2.5 m. */
function drawCloud(pen, { corner, resolution, side, tops }, { run, channel }) {
  const colourAt = (i) => [110, 170 - 28 * tops[i], 230 - 14 * tops[i], tops[i] > 1 ? 255 : 70 * tops[i]];
  const pose = poseWith(run, channel);
  pen.raster(paintedCanvas(side, side, colourAt), { ...toWorld(pose, corner), yaw: pose.yaw }, resolution);
}

function drawDetection(pen, { pose, length, width }, { colour }) {
  pen.line(boxOf(pose, length / 2, length / 2, width), { stroke: colour, closed: true, dash: [3, 2] });
}

function drawSpot(pen, spot, { colour, ego }) {
  if (!spot.found || !ego) return;
  pen.line(boxOf(spot.entrance, spot.depth, 0, spot.width).map((corner) => toWorld(ego.pose, corner)), { stroke: colour, fill: colour + "33" });
}

function drawGoal(pen, goal, { colour }) {
  for (const area of goal.regions.flatMap(({ areas }) => areas)) pen.line(area.points, { stroke: colour, fill: colour + "33" });
  pen.arrow(goal.pose, colour, 8);
}

const SHAPES = new Map(Object.entries({
  map: ["#9aa5b1", drawMap],
  grid: ["#343e4c", drawGrid],
  road_view: ["#ffc828", drawView],
  point_cloud: ["#6e56ad", drawCloud],
  obstacle: ["#a68a6d", (pen, { outline }, { colour }) => pen.line(outline.points, { stroke: colour, fill: colour + "99" })],
  lanes: ["#22b8cf", drawLanes],
  road_hypotheses: ["#7048e8", drawHypotheses],
  corridor: ["#40c057", drawCorridor],
  marking: ["#f08c00", (pen, { points, kind, confidence }, { colour }) =>
    pen.line(points, { stroke: colour, opacity: 0.3 + 0.7 * confidence, dash: kind === "dashed" ? [8, 6] : [] })],
  sketch: ["#8d7bd8", drawSketch],
  parking_spot: ["#40c057", drawSpot],
  goal: ["#2f9e44", drawGoal],
  prediction: ["#f76707", (pen, { states, probability }, { colour }) =>
    pen.line(states.map(({ pose }) => pose), { stroke: colour, opacity: 0.2 + 0.6 * probability, dash: [2, 3] })],
  path: ["#e03131", drawPath],
  scan: ["#d6336c", drawScan],
  signal: ["#e03131", (pen, { pose, state }) => pen.dots([pose], SIGNAL_COLOURS[state], 5)],
  detection: ["#0ca678", drawDetection],
  object: ["#f76707", drawObject],
  ego: ["#1c7ed6", drawEgo],
  road_shape: null, // in pixels and in the vehicle's frame
  ground: null,
  projection: null, // no place in the world
  scene_task: null, // sim.world gives its parts
  recorded_actor: null,
  polygon: ["#7048e8", (pen, { points }, { colour }) => pen.line(points, { stroke: colour, closed: true })],
  pose: ["#7048e8", (pen, pose, { colour }) => pen.arrow(pose, colour)],
  point: ["#7048e8", (pen, point, { colour }) => pen.dots([point], colour, 2)],
}).map(([name, shape], depth) => [`camber.${name}/1`, shape && { colour: shape[0], draw: shape[1], depth }]));

/** The topmost shape that a type is drawn with, if any. */
function shapeOf(type) {
  if (SHAPES.has(type.name)) return SHAPES.get(type.name);
  return type.fields.map((field) => field.type && shapeOf(field.type)).filter(Boolean).sort((a, b) => b.depth - a.depth)[0];
}

function drawMessage(pen, type, value, setting) {
  const shape = SHAPES.get(type.name);
  if (shape) shape.draw(pen, value, { colour: shape.colour, ...setting });
  for (const field of SHAPES.has(type.name) ? [] : type.fields) {
    if (field.type) for (const part of [value[field.name]].flat()) drawMessage(pen, field.type, part, setting);
  }
}
