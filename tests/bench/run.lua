-- `make bench`: runs each benchmark of this folder, or those named, and prints one table of ratios.
-- A benchmark is a file that returns function(bench).
local folder = arg[0]:match("^(.*)/")
local rows, missed = { { "", "Camber", "beside", "ratio", "target", "" } }, 0

local bench = { source = folder .. "/../..", build = camber.paths.prefix, scratch = os.tmpname() }
bench.data = os.getenv "CAMBER_DATA"

function bench.quote(word)
  return "'" .. tostring(word):gsub("'", "'\\''") .. "'"
end

-- Runs a command, and returns its output and the seconds that it took.
function bench.shell(command)
  local start, pipe = camber.now(), assert(io.popen(command))
  local output = pipe:read "a"
  assert(pipe:close(), command .. " failed")
  return output, camber.now() - start
end

local function run_by(program, ...)
  local words = {}
  for i, word in ipairs { program, "run", "--out", bench.scratch .. "/out", ... } do words[i] = bench.quote(word) end
  bench.shell(("/usr/bin/time -f %%M -o %s/peak %s || [ $? = 1 ]"):format(bench.scratch, table.concat(words, " ")))
  return camber.json.decode(camber.read_text(bench.scratch .. "/out/summary.json")),
    tonumber(camber.read_text(bench.scratch .. "/peak"):match "(%d+)%s*$") / 1024
end

-- Runs the command `camber` in a process of its own. Returns its summary and its peak memory in MB.
function bench.run(...)
  return run_by(camber.paths.program, ...)
end

-- The same `run` by the first release, or nil where there is no git history to build that from.
function bench.first_release()
  local pipe = assert(io.popen(("BUILD=%s %s 80ee3a4"):format(bench.quote(bench.build),
    bench.quote(bench.source .. "/scripts/build/release.sh"))))
  local release = pipe:read "l"
  return pipe:close() and function(...) return run_by(release .. "/build/camber", ...) end or nil
end

-- Compiles C or C++ files, named from the source folder, against the toolkit. Returns the program.
function bench.compile(files, libraries)
  local program = bench.scratch .. "/" .. files:match("([%w_]+)%.c")
  bench.shell(("cd %s && %s -O2 -D_GNU_SOURCE -Isdk/include -iquote . %s %s/libcamber.a %s -linih -lm -o %s"):format(
    bench.quote(bench.source), files:find("%.cpp") and "c++" or "cc", files, bench.quote(bench.build), libraries or "", program))
  return program
end

-- The least of several measurements, which other load disturbs the least.
function bench.best(times, measure)
  local least = math.huge
  for _ = 1, times do least = math.min(least, (measure())) end
  return least
end

-- A drive folder ten times over, each time so many metres further east. Returns the new folder.
function bench.lengthen(drive, apart)
  local long, objects = ("%s/long-%d"):format(bench.scratch, apart), camber.read_csv(drive .. "/objects.csv")
  local steps = { t = objects[#objects][1] + 0.1, x = apart, id = 100000 }
  for _, name in ipairs { "/objects.csv", "/ego.csv" } do
    local given = camber.read_csv(drive .. name)
    local lines = { table.concat(given.names, ",") }
    for copy = 0, 9 do
      for _, row in ipairs(given) do
        local cells = {}
        for i, column in ipairs(given.names) do cells[i] = steps[column] and row[i] + copy * steps[column] or row[i] end
        lines[#lines + 1] = table.concat(cells, ",")
      end
    end
    camber.write_file(long .. name, table.concat(lines, "\n"))
  end
  return long
end

-- The ratio is ours over the peer's. `target` is like "<= 0.25" or ">= 50", or nil.
function bench.row(name, ours, peer, unit, peer_name, target)
  local ratio, sense, bound = ours / peer, (target or ""):match("^([<>])= (.+)$")
  local met = not sense or (sense == "<" and ratio <= tonumber(bound)) or (sense == ">" and ratio >= tonumber(bound))
  missed = missed + (met and 0 or 1)
  rows[#rows + 1] = {
    name, ("%.4g %s"):format(ours, unit), ("%.4g %s, %s"):format(peer, unit, peer_name), ("%.4g"):format(ratio),
    target or "", met and "" or "MISSED",
  }
end

-- True if the public data is there; else the table says what was skipped.
function bench.has_data(name)
  if not bench.data then rows[#rows + 1] = { name, "skipped", "CAMBER_DATA is not set", "", "", "" } end
  return bench.data ~= nil
end

bench.shell(bench.quote(bench.source .. "/scripts/build/install-packages.sh") .. " bench")
os.remove(bench.scratch)
camber.make_folder(bench.scratch)
for _, file in ipairs(camber.list(folder, ("^(?!run\\.)(%s)\\.lua$"):format(arg[1] and table.concat(arg, "|") or ".*"))) do
  io.stderr:write(file, "\n")
  dofile(folder .. "/" .. file)(bench)
end
bench.shell("rm -r " .. bench.quote(bench.scratch))
io.write(camber.columns(rows))
return missed > 0 and 1 or 0
