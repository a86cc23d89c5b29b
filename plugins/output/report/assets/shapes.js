// How each type looks from above, from the bottom layer to the top. A type that is not here is drawn by its parts.

const SIGNAL_COLOURS = { off: "#868e96", red: "#e03131", amber: "#f59f00", green: "#2f9e44" };
const STATION_THINNING = 8; // of a survey's rays, one is drawn
const FAMILY_CAR = { wheelbase: 2.7, front_overhang: 0.9, rear_overhang: 0.9, width: 1.8 };

const rgbOf = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** In the layer's colour where a shade is above the background, and in sand where it is below. */
function gridColour(shade, background, rgb) {
  return shade >= background ? [...rgb, 170 * (shade - background) / (255 - background || 1)]
    : [222, 205, 150, 120 * (background - shade) / background];
}

function probeGrid(pen, grid, tiles) {
  const [column, row] = [pen.probe.point.x, pen.probe.point.y].map((metres) => Math.floor(metres / grid.resolution));
  const tile = tiles.get(`${Math.floor(column / TILE_SIDE)} ${Math.floor(row / TILE_SIDE)}`);
  const change = tile?.shades[(row - tile.row * TILE_SIDE) * TILE_SIDE + column - tile.column * TILE_SIDE];
  if (change) pen.probe.thing = { ...pen.thing, reading: (((change + grid.background) & 255) / 255).toFixed(2) };
}

function drawGrid(pen, grid, { channel, colour }) {
  const tiles = channel.grids[grid.number], rgb = rgbOf(colour), side = TILE_SIDE * grid.resolution;
  for (const tile of tiles.values()) {
    if (tile.colour !== colour) {
      const colourAt = (i) => gridColour((tile.shades[i] + grid.background) & 255, grid.background, rgb);
      Object.assign(tile, { colour, canvas: paintedCanvas(TILE_SIDE, TILE_SIDE, colourAt, tile.canvas) });
    }
    pen.raster(tile.canvas, { x: tile.column * side, y: tile.row * side, yaw: 0 }, grid.resolution);
  }
  if (pen.probe) probeGrid(pen, grid, tiles);
}

function drawView(pen, view, { colour }) {
  if (!view.cells.length) return;
  const rgb = rgbOf(colour), colourAt = (i) => [...rgb, view.cells[i] ? 20 + view.cells[i] * 0.35 : 0];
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

function drawLane(pen, lane, { colour }) {
  if (lane.points.length < 2) return;
  pen.line(laneOutline(lane), { fill: colour, opacity: 0.13 });
  pen.line(lane.points, { stroke: colour, dash: lane.junction ? [3, 3] : [] });
  pen.arrow(headingAt(lane.points, lane.points.length >> 1), colour, 4);
}

function drawMap(pen, map, { colour }) {
  const outlines = map.areas.length ? map.areas.map(({ points }) => points) : map.lanes.items.map(laneOutline);
  for (const outline of outlines) pen.line(outline, { stroke: colour, closed: true, width: 2 });
  for (const outline of outlines) pen.line(outline, { fill: "#fff", stroke: "#fff", width: 0.5 });
  const { channel, path } = pen.thing;
  map.lanes.items.forEach(({ points }, i, items) => {
    pen.thing = { channel, path: [...path, "lanes", "items", stepTo(items, i)] };
    pen.line(points, { stroke: colour, opacity: 0.35, dash: [5, 7] });
  });
}

function drawStreet(pen, { area, roads, crosswalks, obstacles, destinations }, { colour }) {
  pen.line(area.points, { stroke: colour, closed: true, dash: [5, 5] });
  for (const [polygons, opacity] of [[roads, 0.15], [crosswalks, 0.25], [obstacles, 0.7]]) {
    for (const { points } of polygons) pen.line(points, { fill: colour, opacity });
  }
  pen.dots(destinations, colour, 4);
}

const SMALLEST_OBJECT = 3; // px

/** Truth is hollow and dashed, so that what was measured shows through it. */
function drawObject(pen, { pose, length, width, category }, { colour, isTruth }) {
  const onFoot = category === "pedestrian", look = isTruth ? { fill: colour + "22", dash: [3, 2] } : { fill: colour + "99" };
  if (onFoot) return pen.dots([pose], colour, Math.max(SMALLEST_OBJECT, pen.scale * width / 2), isTruth ? 0.45 : 1);
  pen.line(boxOf(pose, length / 2, length / 2, width), { stroke: colour, ...look });
  pen.line([pose, toWorld(pose, { x: length / 2, y: 0 })], { stroke: colour });
}

/** The vehicle that the view follows is solid, and any other estimate of it an outline. */
function drawEgo(pen, ego, { run, colour, vehicle, channel }) {
  if (run.first("journey")) return pen.arrow(ego.pose, colour, 8); // the start of one of many travellers
  const isEgo = channel.kind.endsWith("ego");
  if (isEgo) pen.line(trailOf(channel).slice(0, channel.at + 1), { stroke: colour, opacity: 0.6 });
  if (channel !== run.ego) return pen.line(bodyOf(ego.pose, vehicle), { stroke: colour, closed: true, width: 2 });
  pen.line(bodyOf(ego.pose, vehicle), { stroke: "#fff", fill: colour, opacity: 0.9 });
  pen.arrow({ ...toWorld(ego.pose, { x: vehicle.wheelbase, y: 0 }), yaw: ego.pose.yaw }, "#fff", Math.min(6, pen.scale * vehicle.width / 4));
}

/** What is driven in reverse is hollow. */
function drawPath(pen, { points, closed }, { colour, isRoute }) {
  pen.line(points, { stroke: colour, width: isRoute ? 1.2 : 2.5, closed, dash: isRoute ? [2, 4] : [] });
  pen.lines(points.slice(1).map((point, i) => [points[i], point]).filter(([from]) => from.reverse), { stroke: "#fff", width: 1 });
}

function drawCorridor(pen, { gates }, { colour }) {
  const left = gates.map((gate) => gate.left), right = gates.map((gate) => gate.right);
  pen.line([...left, ...[...right].reverse()], { fill: colour, opacity: 0.22 });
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

/** A sketch of several colours keeps them, as they tell its parts apart. */
function drawSketch(pen, sketch, { ego, colour: layerColour }) {
  const isPlain = sketch.strokes.every(({ colour }) => colour === sketch.strokes[0].colour);
  const points = sketch.on_vehicle && ego ? sketch.points.map((point) => toWorld(ego.pose, point)) : sketch.points;
  for (const { style, colour, first, count, opacity } of sketch.strokes) {
    const own = points.slice(first, first + count), ink = isPlain ? layerColour : "#" + colour.toString(16).padStart(6, "0");
    if (style === "dots") pen.dots(own, ink, 1.5, opacity);
    else if (style === "segments") pen.lines(own.flatMap((end, i) => i % 2 ? [[own[i - 1], end]] : []), { stroke: ink, opacity });
    else pen.line(own, { [style === "area" ? "fill" : "stroke"]: ink, closed: style !== "line", opacity });
  }
}

function endsOf(scan) {
  return scan.ranges.flatMap((range, i) => {
    const ray = { ...scan.mount, yaw: scan.mount.yaw + scan.first_angle + i * scan.angle_step };
    return range < scan.max_range ? [toWorld(ray, { x: range, y: 0 })] : [];
  });
}

function drawScan(pen, scan, { colour, ego }) {
  const ends = endsOf(scan);
  pen.dots(ego ? ends.map((end) => toWorld(ego.pose, end)) : ends, colour);
}

/** From pale on the ground to solid at 2.5 m. */
function drawCloud(pen, { corner, resolution, side, tops }, { run, channel, colour }) {
  const rgb = rgbOf(colour), colourAt = (i) => [...rgb, tops[i] > 1 ? 105 + 25 * tops[i] : 45 * tops[i]];
  const pose = poseWith(run, channel);
  if (pen.onPoint) tops.forEach((top, i) => top && pen.place(toWorld(pose, { x: corner.x + i % side * resolution, y: corner.y + i / side * resolution })));
  pen.raster(paintedCanvas(side, side, colourAt), { ...toWorld(pose, corner), yaw: pose.yaw }, resolution);
}

function drawStation(pen, { pose, scan }, { colour }) {
  pen.dots(endsOf(scan).filter((_, i) => i % STATION_THINNING === 0).map((end) => toWorld(pose, end)), colour, 0.6);
}

/** A picture that lies on the ground. It shows once it is decoded. */
function drawPlaced(pen, { number, width, height }, { origin, resolution }, { channel, redraw }, blend) {
  const picture = channel.pictures[number];
  if (!picture.jpeg.length) return;
  for (const corner of [origin, toWorld(origin, { x: width * resolution, y: height * resolution })]) pen.place(corner);
  if (!picture.decoded) return bitmapOf(picture).then((bitmap) => picture.decoded ? null : (picture.decoded = bitmap, redraw()));
  const top = { ...toWorld(origin, { x: 0, y: height * resolution }), yaw: origin.yaw };
  pen.context.globalCompositeOperation = blend;
  pen.raster(picture.decoded, top, resolution * width / picture.decoded.width, -1);
  pen.context.globalCompositeOperation = "source-over";
}

/** A set that is written once is a map, and any other is what the vehicle sees. */
function drawLandmark(pen, landmark, { colour, channel, ego }) {
  const isSeen = channel.records.length > 1;
  if (!isSeen || ego) pen.dots([isSeen ? toWorld(ego.pose, landmark) : landmark], colour, isSeen ? 2 : 4, isSeen ? 1 : 0.5);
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
  aerial: [INK.forest, (pen, aerial, setting) => drawPlaced(pen, aerial.image, aerial, setting, "source-over")],
  occupancy_map: [TRUTH_INK, (pen, map, setting) => drawPlaced(pen, map.cells, map, setting, "darken")],
  survey: [TRUTH_INK, (pen, { stations }, setting) => stations.forEach((station) => drawStation(pen, station, setting))],
  map: [TRUTH_INK, drawMap],
  scene: [TRUTH_INK, (pen, { map }, setting) => drawMessage(pen, typeAt(setting.channel.type, ["map"]), map, setting, ["map"])],
  street: [TRUTH_INK, drawStreet],
  grid: [INK.slate, drawGrid],
  road_view: [INK.orange, drawView],
  point_cloud: [INK.indigo, drawCloud],
  obstacle: [INK.olive, (pen, { outline }, { colour }) => pen.line(outline.points, { stroke: colour, fill: colour + "55" })],
  lane: [INK.sky, drawLane],
  road_hypotheses: [INK.indigo, drawHypotheses],
  corridor: [INK.green, drawCorridor],
  marking: [INK.olive, (pen, { points, kind, confidence }, { colour }) =>
    pen.line(points, { stroke: colour, opacity: 0.3 + 0.7 * confidence, dash: kind === "dashed" ? [8, 6] : [] })],
  sketch: [INK.violet, drawSketch],
  parking_spot: [INK.green, drawSpot],
  goal: [INK.purple, drawGoal],
  prediction: [INK.wine, (pen, { states, probability }, { colour }) =>
    pen.line(states.map(({ pose }) => pose), { stroke: colour, opacity: 0.2 + 0.6 * probability, dash: [2, 3] })],
  path: [INK.vermilion, drawPath],
  scan: [INK.indigo, drawScan],
  landmark: [INK.forest, drawLandmark],
  pose3: [INK.teal, (pen, pose, { colour }) => pen.dots([pose], colour)],
  signal: [INK.rose, (pen, { pose, state }) => pen.dots([pose], SIGNAL_COLOURS[state], 5)],
  detection: [INK.teal, drawDetection],
  object: [INK.orange, drawObject],
  ego: [INK.blue, drawEgo],
  road_shape: null, // in pixels and in the vehicle's frame
  ground: null,
  projection: null, // no place in the world
  scene_task: null, // sim.world gives its parts
  recorded_actor: null,
  polygon: [INK.indigo, (pen, { points }, { colour }) => pen.line(points, { stroke: colour, closed: true })],
  pose: [INK.indigo, (pen, pose, { colour }) => pen.arrow(pose, colour)],
  point: [INK.indigo, (pen, point, { colour }) => pen.dots([point], colour, 2)],
}).map(([name, shape], depth) => [`camber.${name}/1`, shape && { colour: shape[0], draw: shape[1], depth }]));

/** The topmost shape that a type is drawn with, if any. */
function shapeOf(type) {
  if (SHAPES.has(type.name)) return SHAPES.get(type.name);
  return type.fields.map((field) => field.type && shapeOf(field.type)).filter(Boolean).sort((a, b) => b.depth - a.depth)[0];
}

/** @param {Array} path from the port's message to this part of it */
function drawMessage(pen, type, value, setting, path) {
  pen.thing = { channel: setting.channel, path };
  if (SHAPES.has(type.name)) return SHAPES.get(type.name)?.draw(pen, value, setting);
  for (const { name, type: inner, shape } of type.fields.filter((field) => field.type)) {
    if (shape === SHAPE.single) drawMessage(pen, inner, value[name], setting, [...path, name]);
    else value[name].forEach((item, i, items) => drawMessage(pen, inner, item, setting, [...path, name, stepTo(items, i)]));
  }
}
