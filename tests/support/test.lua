-- For tests in Lua, which `camber script` runs in an empty folder.
local test = { source = os.getenv "CAMBER_SOURCE", build = os.getenv "CAMBER_BUILD", data = os.getenv "CAMBER_DATA" }

function test.case(name, body)
  local passed, failure = xpcall(body, function(cause)
    return type(cause) == "table" and cause.lacking and cause or debug.traceback(tostring(cause), 2)
  end)
  if type(failure) == "table" and not passed then return test.skip(name, failure.lacking .. " is not installed") end
  print(passed and "ok " .. name or ("not ok %s: %s"):format(name, failure))
  io.stdout:flush()
end

-- For what is too slow under the sanitizers, or cannot work there.
function test.plain_case(name, body)
  if os.getenv "CAMBER_SANITIZED" then return test.skip(name, "not under the sanitizers") end
  test.case(name, body)
end

function test.skip(name, why)
  print(("skip %s: %s"):format(name, why))
end

-- Ends a case as skipped, unless something is installed.
function test.needs(is_there, what)
  if not is_there then error { lacking = what } end
end

-- The body gets the data's folder.
function test.data_case(name, body)
  if not test.data then return test.skip(name, "CAMBER_DATA is not set") end
  test.case(name, function()
    body(test.data)
  end)
end

function test.equal(value, wanted)
  if type(value) == "table" and type(wanted) == "table" then
    value, wanted = camber.json.encode(value), camber.json.encode(wanted)
  end
  if value ~= wanted then error(tostring(value):sub(1, 2000) .. ", not " .. tostring(wanted):sub(1, 2000), 2) end
end

function test.between(value, low, high)
  if not (value and value >= low and value <= high) then
    error(("%s is outside %s to %s"):format(value, low, high), 2)
  end
end

function test.near(value, wanted, tolerance)
  if not (value and math.abs(value - wanted) <= tolerance) then
    error(("%s, not %s ± %s"):format(value, wanted, tolerance), 2)
  end
end

function test.contains(text, ...)
  for _, part in ipairs { ... } do
    if not tostring(text):find(part, 1, true) then
      error(("'%s' is not in: %s"):format(part, tostring(text):sub(1, 2000)), 2)
    end
  end
end

-- The function must raise an error with all the given parts. Returns the error.
function test.raises(action, ...)
  local passed, failure = pcall(action)
  if passed then error("nothing was raised", 2) end
  test.contains(failure, ...)
  return failure
end

function test.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

function test.write(path, bytes)
  camber.write_file(path, bytes)
  return path
end

function test.quote(word)
  return "'" .. tostring(word):gsub("'", "'\\''") .. "'"
end

-- Returns { status, out, err }.
function test.shell(command)
  local _, how, code = os.execute(("(%s) >.stdout 2>.stderr"):format(command))
  return { status = how == "signal" and 128 + code or code, out = test.read ".stdout", err = test.read ".stderr" }
end

function test.command(...)
  local words = { test.quote(camber.paths.program) }
  for i, word in ipairs { ... } do
    words[i + 1] = test.quote(word)
  end
  return table.concat(words, " ")
end

function test.camber(...)
  return test.shell(test.command(...))
end

-- Checks a result of test.camber: its exit status, and parts of its stderr.
function test.exits(result, status, ...)
  if result.status ~= status then error(("status %d, not %d: %s"):format(result.status, status, result.err), 2) end
  test.contains(result.err, ...)
  return result
end

-- Builds a plugin from C source, outside the project's build.
function test.compile(library, source, flags)
  test.write(library .. ".c", source)
  local include = test.quote(test.source)
  test.exits(
    test.shell(
      ("cc -shared -fPIC -I%s/sdk/include -I%s/tests/fixtures/plugins %s.c -o %s %s"):format(
        include,
        include,
        library,
        library,
        flags or ""
      )
    ),
    0
  )
  return library
end

-- Opens a page in Chromium, and returns what the body of an async function returns there.
function test.browse(page, script)
  test.needs(test.shell [[command -v node && command -v "${CHROMIUM:-chromium}"]].status == 0, "Chromium or Node.js")
  local driver = test.quote(test.source .. "/tests/support/browser.mjs")
  local seen = camber.json.decode(
    test.exits(test.shell(("node %s %s %s"):format(driver, test.quote(page), test.quote(script))), 0).out
  )
  test.equal(seen.errors, camber.json.list())
  test.equal(seen.requests, camber.json.list())
  return seen.value
end

function test.summary(folder)
  return camber.json.decode(test.read(folder .. "/summary.json"))
end

return test
