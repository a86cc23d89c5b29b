-- A learned steering model in closed loop. A person's log shows little of how to come back to a path, so a model
-- that imitates it sways. Its rules are then made to turn against an error of heading, no more firmly than needed.
local drives = require "camber.drives"

local trial = {}

local SPEEDS = { 5, 9, 13.8 } -- m/s
local STRAYING = 1.75 -- m from the path: half a lane
local DAMPINGS = { 0.01, 0.02, 0.03, 0.045, 0.06, 0.09, 0.12 } -- 1/m: curvature for an error of heading

---@param model string a .fis file
---@param vehicle? string
---@return string[][] rows of a table
---@return boolean strays
function trial.drive(model, vehicle)
  local rows, strays = { { "closed loop", "RMS error", "worst" } }, false
  for _, speed in ipairs(SPEEDS) do
    local metrics = drives.try(model, speed, vehicle)
    local rms, worst = metrics["score.rms_error"], metrics["score.worst_error"]
    rows[#rows + 1] = { ("at %g m/s"):format(speed), ("%.2f m"):format(rms), ("%.2f m"):format(worst) }
    strays = strays or worst > STRAYING
  end
  return rows, strays
end

local function damped(fis, input, damping)
  return (fis:gsub("'linear',%[(.-)%]", function(numbers)
    local weights = {}
    for word in numbers:gmatch "%S+" do
      weights[#weights + 1] = #weights + 1 == input and ("%.9g"):format(tonumber(word) - damping) or word
    end
    return ("'linear',[%s]"):format(table.concat(weights, " "))
  end))
end

---Writes the model with the least damping that keeps it on its path.
---@param fis string a model's text, whose output is turn
---@param heading integer the place of that input
---@param file string
---@return number damping
function trial.steady(fis, heading, file)
  for step, damping in ipairs(DAMPINGS) do
    camber.write_file(file, damped(fis, heading, damping))
    if step == #DAMPINGS or not select(2, trial.drive(file)) then return damping end
  end
end

---The RMS error of the model in a file.
---@param file string
---@param rows number[] the inputs and then the target, row after row
---@param width integer
---@return number? error nil with no rows
function trial.error_of(file, rows, width)
  local inputs, squares = {}, 0
  for first = 1, #rows, width do
    table.move(rows, first, first + width - 2, #inputs + 1, inputs)
  end
  for row, output in ipairs(camber.call("control.fuzzy.evaluate", { system = file, inputs = inputs }).outputs) do
    squares = squares + (output - rows[row * width]) ^ 2
  end
  return rows[1] and math.sqrt(squares / (#rows // width))
end

return trial
