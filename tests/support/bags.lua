-- Writes bags. A message is { seconds of log time after ros.EPOCH, topic, type, fields or bytes }.
-- Options: `compression` of the chunks, `chunk` messages in each, `wire`, `bare` for no definitions,
-- `definitions` by type, and `pack` for compression by message.
local ros = require "support.ros"

local bags = {}

local function filter(command, bytes)
  local path = os.tmpname()
  camber.write_file(path, bytes)
  local pipe <close> = assert(io.popen(("%s <%s"):format(command, path)))
  local output = pipe:read "a"
  os.remove(path)
  return output
end

local function packed(bytes, compression)
  return compression and filter((compression == "bz2" and "bzip2" or compression) .. " -qc", bytes) or bytes
end

-- The topics, and the messages as { id, time, bytes } in order of time.
local function encode(messages, options)
  local topics, ids, rows = {}, {}, {}
  for i, message in ipairs(messages) do
    local seconds, name, type, fields = table.unpack(message)
    if not ids[name] then
      local definition = (options.definitions or {})[type] or options.bare and "" or ros.definition(type, options.wire)
      topics[#topics + 1] = { name = name, type = type, definition = definition }
      ids[name] = #topics
    end
    local bytes = _G.type(fields) == "string" and fields or ros.encode(type, fields, options.wire or "cdr")
    rows[i] = { id = ids[name], time = ros.nanoseconds(seconds), bytes = packed(bytes, options.pack), place = i }
  end
  table.sort(rows, function(a, b)
    return a.time < b.time or a.time == b.time and a.place < b.place
  end)
  return topics, rows
end

local function chunks_of(rows, options)
  local chunks, size = {}, options.chunk or 20
  for first = 1, #rows, size do
    chunks[#chunks + 1] = table.move(rows, first, math.min(first + size - 1, #rows), 1, {})
  end
  return chunks
end

-- With `summary = "channels"`, the schemas are only inside the first chunk. It has no indexes.
function bags.mcap(path, messages, options)
  options = options or {}
  local function record(kind, format, ...)
    return string.pack("<Bs8", kind, string.pack("<" .. format, ...))
  end
  local topics, rows = encode(messages, options)
  local schemas, channels, is_ros_1 = "", "", options.wire == "ros1"
  for id, topic in ipairs(topics) do
    local type = is_ros_1 and topic.type or topic.type:gsub("/", "/msg/")
    schemas = schemas .. record(3, "I2s4s4s4", id, type, is_ros_1 and "ros1msg" or "ros2msg", topic.definition)
    channels = channels .. record(4, "I2I2s4s4s4", id, id, topic.name, is_ros_1 and "ros1" or "cdr", "")
  end
  local parts = { "\x89MCAP0\r\n", record(1, "s4s4", "ros2", "") }
  for i, chunk in ipairs(chunks_of(rows, options)) do
    local records = { i == 1 and schemas .. channels or "" }
    for _, row in ipairs(chunk) do
      records[#records + 1] = record(5, "I2I4I8I8c" .. #row.bytes, row.id, 0, row.time, row.time, row.bytes)
    end
    local bytes = table.concat(records)
    parts[#parts + 1] = record(
      6,
      "I8I8I8I4s4s8",
      chunk[1].time,
      chunk[#chunk].time,
      #bytes,
      0,
      options.compression or "",
      packed(bytes, options.compression)
    )
  end
  parts[#parts + 1] = record(15, "I4", 0) .. (options.summary == "channels" and "" or schemas) .. channels
  camber.write_file(path, table.concat(parts) .. record(2, "I8I8I4", 0, 0, 0) .. parts[1])
  return path
end

function bags.ros1(path, messages, options)
  options = setmetatable({ wire = "ros1" }, { __index = options })
  local function fields(given)
    local parts = {}
    for i, name in ipairs(camber.keys(given)) do
      local value = given[name]
      parts[i] = string.pack("<s4", name .. "=" .. (math.type(value) and string.pack("<I4", value) or value))
    end
    return table.concat(parts)
  end
  local function record(kind, header, data)
    header.op = string.char(kind)
    return string.pack("<s4s4", fields(header), data)
  end
  local function time_of(row)
    return string.pack("<I4I4", row.time // 1000000000, row.time % 1000000000)
  end
  local topics, rows = encode(messages, options)
  local connections, parts, chunks = "", {}, chunks_of(rows, options)
  for id, topic in ipairs(topics) do
    connections = connections
      .. record(
        7,
        { conn = id, topic = topic.name },
        fields { type = topic.type, message_definition = topic.definition }
      )
  end
  for i, chunk in ipairs(chunks) do
    local records, indexes = { i == 1 and connections or "" }, {}
    for k, row in ipairs(chunk) do
      records[k + 1] = record(2, { conn = row.id, time = time_of(row) }, row.bytes)
      indexes[k] = record(4, { ver = 1, conn = row.id, count = 1 }, time_of(row) .. "\0\0\0\0")
    end
    local bytes = table.concat(records)
    parts[i] = record(
      5,
      { compression = options.compression or "none", size = #bytes },
      packed(bytes, options.compression)
    ) .. table.concat(indexes)
  end
  local head = record(3, { index_pos = string.pack("<I8", 1), conn_count = #topics, chunk_count = #chunks }, "")
  camber.write_file(
    path,
    "#ROSBAG V2.0\n" .. head .. table.concat(parts) .. connections .. record(6, {}, ""):rep(#chunks)
  )
  return path
end

function bags.db3(path, messages, options)
  options = options or {}
  local function blob(bytes)
    return "x'" .. bytes:gsub(".", function(byte)
      return ("%02x"):format(byte:byte())
    end) .. "'"
  end
  local topics, rows = encode(messages, options)
  local lines = {
    "PRAGMA page_size = 1024; BEGIN;",
    "CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT, type TEXT, serialization_format TEXT);",
    "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, data BLOB);",
    "CREATE INDEX timestamp_idx ON messages (timestamp ASC);",
    options.bare and "" or "CREATE TABLE message_definitions(topic_type TEXT, encoded_message_definition TEXT);",
  }
  for id, topic in ipairs(topics) do
    local type = topic.type:gsub("/", "/msg/")
    lines[#lines + 1] = ("INSERT INTO topics VALUES (%d, '%s', '%s', 'cdr');"):format(id, topic.name, type)
    lines[#lines + 1] = options.bare and ""
      or ("INSERT INTO message_definitions VALUES ('%s', '%s');"):format(type, topic.definition)
  end
  for _, row in ipairs(rows) do
    lines[#lines + 1] = ("INSERT INTO messages VALUES (NULL, %d, %d, %s);"):format(row.id, row.time, blob(row.bytes))
  end
  camber.write_file(path, "")
  filter(("sqlite3 '%s'"):format(path), table.concat(lines, "\n") .. "COMMIT;")
  return path
end

-- So many poses on /pose, 0.1 s and 1 m apart. `change(message, i)` may alter each; i counts from 0.
function bags.poses(count, change)
  local messages = {}
  for i = 0, count - 1 do
    messages[i + 1] =
      { i / 10, "/pose", "geometry_msgs/PoseStamped", { header = ros.header(i / 10, "map"), pose = ros.pose(i, 0) } }
    if change then change(messages[i + 1], i) end
  end
  return messages
end

-- The named columns of a table's rows.
function bags.columns(path, ...)
  local given, rows, places = camber.read_csv(path), {}, {}
  for place, name in ipairs(given.names) do
    places[name] = place
  end
  for i, row in ipairs(given) do
    rows[i] = {}
    for k, name in ipairs { ... } do
      rows[i][k] = row[places[name]]
    end
  end
  return rows
end

-- Plays a bag to its end with source.bag, and gives each new message of the named ports, by port.
function bags.play(keys, ...)
  local seen, from = {}, {}
  for i, port in ipairs { ... } do
    seen[port], from[i] = {}, "bag." .. port
  end
  local summary = camber
    .pipeline({
      bag = camber.plugin("source.bag", type(keys) == "string" and { path = keys } or keys),
      reader = camber.node {
        from = from,
        inputs = { all = "any" },
        step = function(self, input)
          for _, one in ipairs(input.all) do
            if one.fresh then
              table.insert(seen[one.port], camber.copy(one.message))
              seen[one.port][#seen[one.port]].tick = self.tick
            end
          end
        end,
      },
    })
    :run()
  return seen, summary.metrics
end

return bags
