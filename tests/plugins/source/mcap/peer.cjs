// peer.cjs read FILE: checks a recording with Foxglove's libraries, and prints what it holds as JSON.
// peer.cjs write FILE COMPRESSION: writes a bag. COMPRESSION is zstd, lz4, none, loose for no chunks, or bare.
// peer.cjs pack FILE MESSAGES.json: writes [log time in s, topic, type, fields] in order; `data` may be a file's path.
const assert = require("node:assert");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { McapIndexedReader, McapStreamReader, McapWriter, TempBuffer } = require("@mcap/core");
const { parse, stringify } = require("@foxglove/rosmsg");
const { ros2humble } = require("@foxglove/rosmsg-msgs-common");
const { MessageReader, MessageWriter } = require("@foxglove/rosmsg2-serialization");

const filter = (program, flags, input) => execFileSync(program, [flags], { input, maxBuffer: 1 << 30 });
const decompressHandlers = { zstd: (bytes) => filter("zstd", "-dc", bytes) };

function standardDefinitions(name, found = new Map()) {
  const own = ros2humble[name.replace("/msg/", "/")];
  found.set(own.name, own);
  for (const field of own.definitions) if (field.isComplex) standardDefinitions(field.type, found);
  return [...found.values()];
}

const shapeOf = ({ definitions }) => definitions.filter((field) => !field.isConstant)
  .map(({ name, type, isArray, arrayLength }) => [name, type.replace("/msg/", "/"), Boolean(isArray), arrayLength]);

function readerFor({ name, data }) {
  const definitions = parse(Buffer.from(data).toString(), { ros2: true });
  definitions.forEach((definition, i) => {
    const standard = ros2humble[(i ? definition.name : name).replace("/msg/", "/")];
    if (standard) assert.deepStrictEqual(shapeOf(definition), shapeOf(standard));
  });
  return new MessageReader(definitions);
}

async function read(path) {
  const bytes = fs.readFileSync(path), stream = new McapStreamReader({ decompressHandlers, validateCrcs: true });
  stream.append(bytes);
  let streamed = 0;
  for (let record; (record = stream.nextRecord());) streamed += record.type === "Message";
  assert(stream.done());

  const file = await McapIndexedReader.Initialize({ readable: new TempBuffer(bytes), decompressHandlers }), topics = {};
  const readers = new Map([...file.schemasById].map(([id, schema]) => [id, readerFor(schema)]));
  let indexed = 0;
  for await (const { channelId, data } of file.readMessages({ validateCrcs: true })) {
    const { topic, schemaId } = file.channelsById.get(channelId);
    topics[topic] = { type: file.schemasById.get(schemaId).name, count: (topics[topic]?.count ?? 0) + 1, last: readers.get(schemaId).readMessage(data) };
    indexed++;
  }
  assert(indexed === streamed && BigInt(indexed) === file.statistics.messageCount);
  const { metadata } = (await file.readMetadata({ name: "camber" }).next()).value;
  const plain = (_, value) => typeof value === "bigint" ? Number(value) : ArrayBuffer.isView(value) ? [...value] : value;
  console.log(JSON.stringify({ profile: file.header.profile, metadata: Object.fromEntries(metadata), topics }, plain));
}

function bagMessages(frame) {
  const pose = { position: { x: 2 * frame, y: 5, z: 0 }, orientation: { x: 0, y: 0, z: Math.sin(0.1), w: Math.cos(0.1) } };
  const png = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVR4nGPgEpEDAABoAD1UCKP3AAAAAElFTkSuQmCC"; // 10, 20, 30
  return [
    ["/odom", "nav_msgs/msg/Odometry", { pose: { pose }, twist: { twist: { linear: { x: 20 }, angular: { z: 0.5 } } } }],
    ["/pose", "geometry_msgs/msg/PoseStamped", { pose }],
    ["/gps/fix", "sensor_msgs/msg/NavSatFix", { latitude: 45, longitude: 9, altitude: 100, position_covariance: [4, 0, 0, 0, 4, 0, 0, 0, 9] }],
    ["/scan", "sensor_msgs/msg/LaserScan", { angle_min: -1, angle_increment: 0.5, range_min: 0.1, range_max: 30, ranges: [1.5, Infinity, NaN] }],
    ["/raw", "sensor_msgs/msg/Image", { width: 1, height: 2, step: 4, encoding: "bgr8", data: [3, 2, 1, 0, 6, 5, 4, 0] }],
    ["/packed", "sensor_msgs/msg/CompressedImage", { format: "png", data: Buffer.from(png, "base64") }],
    ["/info", "sensor_msgs/msg/CameraInfo", { d: [0, 0, 0, 0, 0], p: [700, 0, 600, -350, 0, 710, 180, 0, 0, 0, 1, 0] }],
    ["/map", "nav_msgs/msg/OccupancyGrid", { info: { resolution: 0.5, width: 3, height: 1, origin: { position: { x: 0.5 } } }, data: [0, 75, -1] }],
    ["/chatter", "std_msgs/msg/String", { data: "hello" }],
  ];
}

async function writeMessages(path, compression, messages) {
  const buffer = new TempBuffer(), packs = compression === "zstd" || compression === "lz4", channels = new Map();
  const file = new McapWriter({
    writable: buffer, chunkSize: 2000, useChunks: compression !== "loose",
    compressChunk: packs ? (bytes) => ({ compression, compressedData: filter(compression, "-c", bytes) }) : undefined,
  });
  await file.start({ profile: "ros2", library: "peer" });
  for (const [seconds, topic, name, fields] of messages) {
    if (!channels.has(topic)) {
      // Some bags have no definitions; then Camber's own must fit these bytes.
      const definitions = standardDefinitions(name), text = compression === "bare" ? "" : stringify(definitions);
      const schemaId = await file.registerSchema({ name, encoding: "ros2msg", data: Buffer.from(text) });
      const channelId = await file.registerChannel({ topic, schemaId, messageEncoding: "cdr", metadata: new Map() });
      channels.set(topic, { channelId, writer: new MessageWriter(definitions) });
    }
    const { channelId, writer } = channels.get(topic), logTime = 1_700_000_000_000_000_000n + BigInt(Math.round(seconds * 1e9));
    await file.addMessage({ channelId, sequence: 0, logTime, publishTime: logTime, data: writer.writeMessage(fields) });
  }
  await file.end();
  fs.writeFileSync(path, buffer.get());
}

// Topic by topic, so that the chunks overlap in time.
const write = (path, compression) => writeMessages(path, compression, bagMessages(0).flatMap((_, place) =>
  [0, 1, 2, 3, 4].map((frame) => [frame / 8, ...bagMessages(frame)[place]])));

const pack = (path, list) => writeMessages(path, "none",
  JSON.parse(fs.readFileSync(list), (key, value) => key === "data" ? fs.readFileSync(value) : value));

({ read, write, pack })[process.argv[2]](...process.argv.slice(3));
