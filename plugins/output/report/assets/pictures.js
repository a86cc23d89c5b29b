// Images and rasters. The first image is the camera's view, and has the road and the plan drawn on it.

const PLACED_KINDS = ["aerial", "occupancy_maps"]; // these are layers of the map
const WIDEST_BLANK = 4096; // px

function bitmapOf(picture) {
  return picture.bitmap ??= createImageBitmap(new Blob([picture.jpeg], { type: "image/jpeg" }));
}

/** The pixel that shows a point of the road, or null if that is behind the camera. */
function project(camera, pose, point) {
  const local = toWorld({ x: 0, y: 0, yaw: -pose.yaw }, { x: point.x - pose.x, y: point.y - pose.y }), m = camera.to_vehicle;
  const offset = [local.x - m[3], local.y - m[7], -m[11]];
  const [x, y, z] = [0, 1, 2].map((axis) => offset.reduce((sum, part, row) => sum + m[4 * row + axis] * part, 0));
  return z > 1 ? [camera.centre_x + camera.focal_x * x / z, camera.centre_y + camera.focal_y * y / z] : null;
}

function tint(bitmap) {
  const canvas = make("canvas", { width: bitmap.width, height: bitmap.height }), context = canvas.getContext("2d");
  context.drawImage(bitmap, 0, 0);
  const { data } = context.getImageData(0, 0, bitmap.width, bitmap.height);
  return paintedCanvas(bitmap.width, bitmap.height, (i) => [86, 180, 233, data[4 * i] * 0.55], canvas);
}

/** Tracked boxes in a colour for each id, and bare detections in grey. */
function drawBoxes(context, { items }) {
  const size = context.canvas.height / 30;
  Object.assign(context, { font: `${size}px system-ui, sans-serif`, lineWidth: size / 6 });
  for (const { id, left, top, width, height } of items) {
    context.strokeStyle = context.fillStyle = id < 0 ? "#9aa5b1" : PALETTE[id % PALETTE.length];
    context.strokeRect(left, top, width, height);
    if (id >= 0) context.fillText(id, left + size / 4, top + size);
  }
}

/** The picture's size, or else one that holds all its boxes. */
function blankFor(channel) {
  const { width, height } = channel.value, boxes = () => channel.records.flatMap((_, i) => channel.read(i).value.items);
  const most = (edge) => Math.min(boxes().reduce((far, box) => Math.max(far, edge(box)), 1), WIDEST_BLANK);
  return { width: width || most((box) => box.left + box.width), height: height || most((box) => box.top + box.height) };
}

class PictureView {
  constructor(run) {
    this.run = run;
    this.figures = new Map();
    this.camera = run.first("image");
    this.boxes = run.channels.filter(({ kind }) => kind === "image_boxes");
    this.canvas = (this.camera || this.boxes[0]) && element("cameras").appendChild(make("canvas"));
    element("pictures-panel").hidden = true;
    this.turn = 0;
  }

  drawOverlay(context, road) {
    const camera = this.run.first("camera")?.value, ego = egoOf(this.run), path = this.run.followed?.value;
    if (road) context.drawImage(tint(road), 0, 0, context.canvas.width, context.canvas.height);
    if (!camera || !ego || !path) return;
    context.beginPath();
    for (const pixel of path.points.map((point) => project(camera, ego.pose, point))) if (pixel) context.lineTo(...pixel);
    Object.assign(context, { strokeStyle: INK.vermilion, lineWidth: context.canvas.width / 200, lineJoin: "round" });
    context.stroke();
  }

  figureFor(name, picture) {
    if (!this.figures.has(name)) {
      const className = picture.width > 2 * picture.height ? "wide" : "";
      this.figures.set(name, make("canvas"));
      element("pictures").append(make("figure", { className }, this.figures.get(name), make("figcaption", {}, name)));
      element("pictures-panel").hidden = false;
    }
    return this.figures.get(name);
  }

  async draw() {
    const turn = ++this.turn;
    const shown = this.run.channels.filter(({ kind }) => !PLACED_KINDS.includes(kind)).flatMap((channel) =>
      channel.pictures.filter(({ jpeg }) => jpeg.length).map((picture) => ({ channel, picture })));
    const bitmaps = await Promise.all(shown.map(({ picture }) => bitmapOf(picture)));
    if (turn !== this.turn) return;
    shown.forEach(({ channel, picture }, i) => {
      const name = picture.isImage || !picture.name ? channel.name : `${channel.node}: ${picture.name}`;
      const canvas = channel === this.camera ? this.canvas : this.figureFor(name, picture);
      const context = Object.assign(canvas, { width: picture.width, height: picture.height }).getContext("2d");
      context.drawImage(bitmaps[i], 0, 0, picture.width, picture.height);
      if (channel === this.camera) this.drawOverlay(context, bitmaps[shown.findIndex((other) => other.channel.kind === "road_image")]);
    });
    this.drawBoxes();
  }

  /** On the camera's view, or on a blank one. */
  drawBoxes() {
    const frames = this.boxes.map(({ value }) => value).filter(Boolean);
    if (!frames.length) return;
    if (!this.camera) {
      this.blank ??= blankFor(this.boxes[0]);
      Object.assign(Object.assign(this.canvas, this.blank).getContext("2d"), { fillStyle: PAPER }).fillRect(0, 0, this.blank.width, this.blank.height);
    }
    for (const boxes of frames) drawBoxes(this.canvas.getContext("2d"), boxes);
  }
}
