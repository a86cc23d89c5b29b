local people = require "support.people"
local test = require "support.test"

local function track(folder, ...)
  test.exits(test.camber("run", "mot", folder, "--out", "out", ...), 0)
  return camber.read_csv "out/boxes.csv"
end

-- One goes right and one left. The detector loses the second while they pass, and both for three frames later.
local function passing(frame)
  local right, left = { 100 + 8 * frame, 100, 60, 170, 0.99 }, { 500 - 8 * frame, 110, 50, 140, 0.99 }
  return frame >= 40 and frame <= 42 and {} or math.abs(frame - 25) <= 4 and { right } or { right, left }
end

test.case("two who pass each other keep their ids, also over frames with no detection", function()
  local rows = track(people.sequence("passing", 50, passing))
  test.equal(#rows, 2 * 47 - 9)
  for _, row in ipairs(rows) do
    test.near(row[3], row[2] == 1 and 100 + 8 * row[1] or 500 - 8 * row[1], 4)
  end
end)

test.case("cutting the sequence short changes no earlier box", function()
  track(people.sequence("whole", 50, passing))
  local whole = test.read "out/boxes.csv"
  test.equal(#track(people.sequence("cut", 27, passing)), 2 * 27 - 7)
  local cut = test.read "out/boxes.csv"
  test.equal(whole:sub(1, #cut), cut)
end)

test.case("a box seen once, unsure boxes and boxes with no size start no track; two on one spot are two", function()
  local rows = track(people.sequence("odd", 6, function(frame)
    local twin = { 300, 100, 60, 170, 0.99 }
    return { twin, twin, { 10, 10, 0, 0, 1 }, { 500, 100, 60, 170, 0.6 }, frame == 3 and { 50, 100, 60, 170, 1 } or nil }
  end))
  test.equal(#rows, 12)
  test.equal(test.summary("out").metrics["tracks.people"], 2)
end)

test.case("no detection at all gives an empty table, and says so", function()
  people.sequence("empty", 5, function() return {} end)
  test.exits(test.camber("run", "mot", "empty", "--out", "out"), 0, "nobody was tracked")
  test.equal(test.read "out/boxes.csv", "frame,id,left,top,width,height\n")
end)

test.case("the boxes may have a header, other separators and any order", function()
  for _, text in ipairs {
    "frame,id,left,top,width,height,score\n2,-1,10.5,20,30,90,1\n1,-1,10.5,20,30,90,1\n",
    "1;-1;10,5;20;30;90;1\r\n\r\n2;-1;10,5;20;30;90;1\r\n",
    "1 -1  10.5 20 30 90\n2 -1  10.5 20 30 90\n",
  } do
    local rows = track(test.write("det.txt", text), "--set", "video.frame_rate=10")
    test.equal(#rows, 2)
    test.near(rows[2][3], 10.5, 0.1)
  end
end)

test.case("a wrong row or rate is refused by its line", function()
  for text, cause in pairs {
    ["1,-1,1,2,3,4,1\n2,-1,1,x,3,4,1\n"] = "det.txt:2: the top must be a number",
    ["frame,id,top,left,width,height\n"] = "det.txt:1: the columns must be in the order",
    ["1,-1,1,2,3\n"] = "det.txt:1: the row ends before its height",
    ["1.5,-1,1,2,3,4,1\n"] = "det.txt:1: the frame must be a whole number",
    ["1,-1,1,2,-3,4,1\n"] = "det.txt:1: a box cannot have a negative size",
  } do
    test.exits(test.camber("run", "mot", test.write("det.txt", text)), 2, cause)
  end
  test.write(people.sequence("still", 2, passing) .. "/seqinfo.ini", "[Sequence]\nframeRate=0\n")
  test.exits(test.camber("run", "mot", "still"), 2, "seqinfo.ini:2: frameRate must be")
end)

test.data_case("in TUD-Stadtmitte, most labelled people are found with few ids", function(data)
  local found, truth = {}, 0
  for _, row in ipairs(track(data .. "/mot/TUD-Stadtmitte")) do
    found[row[1]] = found[row[1]] or {}
    table.insert(found[row[1]], row)
  end
  local matched = 0
  for line in io.lines(data .. "/mot/TUD-Stadtmitte/gt/gt.txt") do
    local frame, _, left, top, width, height = table.unpack(camber.json.decode("[" .. line .. "]"))
    truth = truth + 1
    for _, box in ipairs(found[frame] or {}) do
      local both = math.max(math.min(left + width, box[3] + box[5]) - math.max(left, box[3]), 0)
        * math.max(math.min(top + height, box[4] + box[6]) - math.max(top, box[4]), 0)
      if 3 * both >= width * height + box[5] * box[6] then
        matched = matched + 1
        break
      end
    end
  end
  test.between(matched / truth, 0.74, 1)
  test.between(test.summary("out").metrics["tracks.people"], 10, 16)
end)
