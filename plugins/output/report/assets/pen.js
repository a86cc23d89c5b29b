// Drawing in metres. Points are moved to the screen here, in doubles, as a canvas would round far coordinates.

/** A point of a pose's frame, in the world. */
function toWorld(pose, { x, y }) {
  const cos = Math.cos(pose.yaw), sin = Math.sin(pose.yaw);
  return { x: pose.x + cos * x - sin * y, y: pose.y + sin * x + cos * y };
}

function boxOf(pose, behind, ahead, width) {
  return [[-behind, -1], [ahead, -1], [ahead, 1], [-behind, 1]].map(([x, side]) => toWorld(pose, { x, y: side * width / 2 }));
}

function bodyOf(pose, { rear_overhang, wheelbase, front_overhang, width }) {
  return boxOf(pose, rear_overhang, wheelbase + front_overhang, width);
}

function distanceToSegment([x, y], [fromX, fromY], [toX, toY]) {
  const along = ((x - fromX) * (toX - fromX) + (y - fromY) * (toY - fromY)) / ((toX - fromX) ** 2 + (toY - fromY) ** 2 || 1);
  const share = Math.min(Math.max(along, 0), 1);
  return Math.hypot(x - fromX - share * (toX - fromX), y - fromY - share * (toY - fromY));
}

const REACH = 4; // px, within which a click meets a line

function paintedCanvas(width, height, colourAt, canvas = document.createElement("canvas")) {
  const image = new ImageData(width, height);
  for (let i = 0; i < width * height; i++) image.data.set(colourAt(i), 4 * i);
  Object.assign(canvas, { width, height }).getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

class Pen {
  constructor(canvas) {
    this.context = canvas.getContext("2d");
    this.centre = { x: 0, y: 0 };
    this.scale = 5; // px/m
    this.onPoint = null;
    this.thing = null; // that is being drawn
    this.probe = null;
  }

  /** The topmost thing that a drawing puts at a pixel. */
  thingAt(pixel, draw) {
    const probe = this.probe = { pixel, thing: null };
    probe.point = { x: this.centre.x + (pixel[0] - this.width / 2) / this.scale, y: this.centre.y - (pixel[1] - this.height / 2) / this.scale };
    draw();
    this.probe = null;
    return probe.thing;
  }

  probeLines(lines, isFilled) {
    const { pixel } = this.probe, isNear = (points) => points.map((point) => this.place(point))
      .some((end, i, ends) => distanceToSegment(pixel, ends[Math.max(i - 1, 0)], end) <= REACH);
    const isInside = isFilled && this.context.isPointInPath(...pixel.map((part) => part * devicePixelRatio));
    if (this.thing && (isInside || lines.some(isNear))) this.probe.thing = this.thing;
  }

  /** @returns {[number, number]} px */
  place(point) {
    this.onPoint?.(point);
    return [this.width / 2 + (point.x - this.centre.x) * this.scale, this.height / 2 - (point.y - this.centre.y) * this.scale];
  }

  /** Styles: stroke and fill are colours; width is in px; closed, dash and opacity. */
  lines(lines, { stroke, fill, width = 1.2, closed = Boolean(fill), dash = [], opacity = 1 }) {
    const context = this.context;
    context.beginPath();
    for (const points of lines) {
      points.forEach((point, i) => context[i ? "lineTo" : "moveTo"](...this.place(point)));
      if (closed) context.closePath();
    }
    Object.assign(context, { globalAlpha: opacity, lineWidth: width, lineJoin: "round", strokeStyle: stroke, fillStyle: fill });
    context.setLineDash(dash);
    if (fill) context.fill();
    if (stroke) context.stroke();
    if (this.probe) this.probeLines(lines, fill || closed);
    context.globalAlpha = 1;
  }

  line(points, style) { this.lines([points], style); }

  dots(points, colour, radius = 1.5, opacity = 1) {
    Object.assign(this.context, { fillStyle: colour, globalAlpha: opacity });
    for (const point of points) {
      this.context.beginPath();
      this.context.arc(...this.place(point), radius, 0, 2 * Math.PI);
      this.context.fill();
    }
    if (this.probe) this.probeLines(points.map((point) => [point]), false);
    this.context.globalAlpha = 1;
  }

  arrow(pose, colour, pixels = 6) {
    const size = pixels / this.scale;
    this.line([[-1, 0.7], [1, 0], [-1, -0.7]].map(([x, y]) => toWorld(pose, { x: x * size, y: y * size })), { fill: colour });
  }

  /** A canvas whose pixel (0, 0) lies at the pose, and whose rows run to the pose's left, or with -1 to its right. */
  raster(canvas, pose, resolution, leftwards = 1) {
    const context = this.context, side = resolution * this.scale;
    context.save();
    context.translate(...this.place(pose));
    context.rotate(-pose.yaw);
    context.scale(side, -side * leftwards);
    context.imageSmoothingEnabled = side < 1;
    context.drawImage(canvas, 0, 0);
    context.restore();
  }
}
