// Reads the frames that plugin.c and digest.c wrote.

const FRAME_TAG = 0xffffffff, FAILURE_TAG = 0xfffffffe, TIME_SLACK = 1e-6, TILE_SIDE = 32, TILE_CELLS = TILE_SIDE * TILE_SIDE;
const NUMBER_KINDS = [
  ["getUint8", 1], ["getInt8", 1], ["getUint8", 1], ["getInt16", 2], ["getUint16", 2], ["getInt32", 4],
  ["getUint32", 4], ["getBigInt64", 8], ["getBigUint64", 8], ["getFloat32", 4], ["getFloat64", 8],
];
const KIND = { bool: 0, i32: 5, u32: 6, f64: 10, string: 11 }, SHAPE = { single: 0, fixed: 1, counted: 2 };

class Reader {
  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.source = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.at = 0;
    this.grids = [];
    this.pictures = [];
  }

  /** Whether a type's fields are all in the page, under their names. */
  static keepsFields({ name }) { return !/^camber\.(grid|image|raster|road_view|point_cloud)\/1$/.test(name); }

  number(kind) {
    const [method, size] = NUMBER_KINDS[kind];
    this.at = Math.ceil(this.at / size) * size + size;
    return Number(this.view[method](this.at - size, true));
  }

  count() { return this.number(KIND.u32); }

  bytes(size) { return this.source.subarray(this.at, this.at += size); }

  text() { return new TextDecoder().decode(this.bytes(this.count()).subarray(0, -1)); }

  element(field) {
    if (field.type) return this.message(field.type);
    if (field.kind === KIND.string) return this.text();
    const value = this.number(field.kind);
    if (field.choices) return field.choices.split("|")[value] ?? value;
    return field.kind === KIND.bool ? value !== 0 : value;
  }

  fields(type) {
    return Object.fromEntries(type.fields.map((field) => {
      if (field.shape === SHAPE.single) return [field.name, this.element(field)];
      const length = field.shape === SHAPE.fixed ? field.extent : this.count();
      return [field.name, Array.from({ length }, () => this.element(field))];
    }));
  }

  grid() {
    const grid = { number: this.grids.length, resolution: this.number(KIND.f64), background: this.count() };
    this.grids.push(Array.from({ length: this.count() }, () => (
      { column: this.number(KIND.i32), row: this.number(KIND.i32), change: this.bytes(TILE_CELLS) })));
    return grid;
  }

  picture(isImage) {
    const picture = { name: this.text(), width: this.count(), height: this.count(), isImage, number: this.pictures.length };
    this.pictures.push({ ...picture, jpeg: this.bytes(this.count()) });
    return picture;
  }

  cloud() {
    const corner = { x: this.number(KIND.f64), y: this.number(KIND.f64) };
    const resolution = this.number(KIND.f64), side = this.count();
    return { corner, resolution, side, tops: this.bytes(side * side) };
  }

  message(type) {
    switch (type.name) {
      case "camber.grid/1": return this.grid();
      case "camber.image/1": return this.picture(true);
      case "camber.raster/1": return this.picture(false);
      case "camber.road_view/1": return { ...this.fields(type), cells: this.bytes(this.count()) };
      case "camber.point_cloud/1": return this.cloud();
      default: return this.fields(type);
    }
  }
}

/** How many of a list's first items pass a test that none of the others does. */
function countWhile(items, test) {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** One port's messages, and its grids as they were at the frame last sought. */
class Channel {
  constructor({ node, port, type, isCut }, { nodes }) {
    this.family = nodes.find(({ name }) => name === node)?.plugin.match(/^(\w+)\./)?.[1] ?? "lua";
    Object.assign(this, { node, type, isCut, name: `${node}.${port}`, records: [], at: -1, grids: [], pictures: [], value: null });
    this.kind = type.name.replace(/^camber\.|\/1$/g, "");
    this.hasGrid = JSON.stringify(type).includes("camber.grid/1");
  }

  /** The record that holds in a frame, or -1. */
  recordAt(frame) { return countWhile(this.records, (record) => record.frame <= frame) - 1; }

  read(index) {
    const reader = new Reader(this.records[index].bytes);
    return { value: reader.message(this.type), grids: reader.grids, pictures: reader.pictures };
  }

  applyChanges(index, sign) {
    this.read(index).grids.forEach((changes, number) => {
      const tiles = this.grids[number] ??= new Map();
      for (const { column, row, change } of changes) {
        const key = `${column} ${row}`;
        if (!tiles.has(key)) tiles.set(key, { column, row, shades: new Uint8Array(TILE_CELLS) });
        const tile = tiles.get(key);
        for (let i = 0; i < TILE_CELLS; i++) tile.shades[i] += sign * change[i];
        tile.colour = null; // it must be painted anew
      }
    });
  }

  seek(frame) {
    const before = this.at;
    while (this.records[this.at + 1]?.frame <= frame) {
      this.at++;
      if (this.hasGrid) this.applyChanges(this.at, 1);
    }
    for (; this.records[this.at]?.frame > frame; this.at--) {
      if (this.hasGrid) this.applyChanges(this.at, -1);
    }
    if (this.at === before) return;
    ({ value: this.value, pictures: this.pictures } = this.at < 0 ? { value: null, pictures: [] } : this.read(this.at));
  }
}

async function inflate(base64) {
  const text = atob(base64), packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  const pieces = [], stream = new DecompressionStream("deflate"), writer = stream.writable.getWriter();
  writer.write(packed);
  writer.close();
  for (let reader = stream.readable.getReader(), next; !(next = await reader.read()).done;) pieces.push(next.value);
  const bytes = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  pieces.reduce((at, piece) => (bytes.set(piece, at), at + piece.length), 0);
  return bytes;
}

/** What page.c says of a run, with its channels, frames and failures; and the seconds of the frame last sought. */
class Run {
  constructor(about, bytes) {
    Object.assign(this, about, { frames: [], failures: [], seconds: 0 });
    this.channels = about.channels.map((described) => new Channel(described, about.graph));
    const view = new DataView(bytes.buffer);
    for (let at = 0; at < bytes.length;) {
      this.take(view.getUint32(at, true), bytes.subarray(at + 8, at += 8 + view.getUint32(at + 4, true)));
    }
    for (const failure of this.failures) failure.seconds = failure.time - this.frames[0].time;
    const place = (channel) => this.graph.nodes.findIndex(({ name }) => name === channel.node);
    this.channels = this.channels.filter((channel) => channel.records.length).sort((a, b) => place(a) - place(b));
    this.duration = this.secondsAt(this.frames.length - 1);
    this.ego = this.first("true_ego") ?? this.channels.findLast(({ kind }) => kind === "ego");
    this.followed = this.findFollowed();
    this.failures = this.failures.filter(({ channel }) => !this.isCandidate(channel));
  }

  /** A corridor that a later one chooses from may well not exist, as an exit where there is none. */
  isCandidate({ kind, node }) {
    const chooses = (name) => this.channels.some((other) => other.node === name && other.kind === "corridor");
    return kind === "corridor" && this.graph.edges.some(({ from, to }) => from === node && chooses(to));
  }

  take(tag, body) {
    if (tag === FRAME_TAG) {
      const [time, ...metrics] = new Float64Array(body.slice().buffer);
      if (this.frames.at(-1)?.time === time) this.frames.pop();
      this.frames.push({ time, metrics });
    } else if (tag === FAILURE_TAG) {
      const [time, number] = new Float64Array(body.slice(0, 16).buffer);
      this.failures.push({ time, channel: this.channels[number], text: new TextDecoder().decode(body.subarray(16)) });
    } else {
      this.channels[tag].records.push({ frame: this.frames.length - 1, bytes: body });
    }
  }

  /** The path that a controller steers by, or else the last. */
  findFollowed() {
    const steerer = this.first("steering")?.node, edge = this.graph.edges.find(({ to, type }) => to === steerer && type === "camber.path/1");
    return this.channels.find(({ name }) => name === `${edge?.from}.${edge?.output}`) ?? this.channels.findLast(({ kind }) => kind === "path");
  }

  first(...kinds) { return kinds.map((kind) => this.channels.find((channel) => channel.kind === kind)).find(Boolean); }

  secondsAt(frame) { return this.frames[frame].time - this.frames[0].time; }

  /** The last frame up to a time, and the first from it. */
  frameAt(seconds) { return Math.max(countWhile(this.frames, ({ time }) => time - this.frames[0].time <= seconds + TIME_SLACK) - 1, 0); }

  frameFrom(seconds) { return Math.min(countWhile(this.frames, ({ time }) => time - this.frames[0].time < seconds - TIME_SLACK), this.frames.length - 1); }

  seek(frame) {
    this.seconds = this.secondsAt(frame);
    for (const channel of this.channels) channel.seek(frame);
  }
}

/** A page has one run, unless `camber compare` has put in several, with their names. */
function loadRuns() {
  const texts = (kind) => [...document.querySelectorAll(`script.${kind}`)].map(({ textContent }) => textContent);
  const names = JSON.parse(texts("names")[0] ?? '[""]'), abouts = texts("about");
  return Promise.all(texts("frames").map(async (frames, i) =>
    Object.assign(new Run(JSON.parse(abouts[i]), await inflate(frames)), { name: names[i], colour: PALETTE[i % PALETTE.length] })));
}
