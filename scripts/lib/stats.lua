-- Means with their uncertainty.
local stats = {}

-- The probability that Student's t lies within ±t: Abramowitz and Stegun 26.7.3 and 26.7.4.
local function coverage(t, freedom)
  local angle, odd = math.atan(t, math.sqrt(freedom)), freedom % 2
  local term, sum = odd == 1 and math.cos(angle) or 1, 0
  for k = 1 + odd, freedom - 1, 2 do
    sum, term = sum + term, term * math.cos(angle) ^ 2 * k / (k + 1)
  end
  return odd == 1 and 2 / math.pi * (angle + math.sin(angle) * sum) or math.sin(angle) * sum
end

---How many standard errors a two-sided confidence interval reaches.
---@param freedom integer degrees of it
---@param confidence? number 0.95 unless given
---@return number
function stats.student(freedom, confidence)
  local low, high = 0, 1e4
  for _ = 1, 50 do
    local middle = (low + high) / 2
    if coverage(middle, freedom) < (confidence or 0.95) then
      low = middle
    else
      high = middle
    end
  end
  return high
end

---@class Estimate
---@field count integer
---@field mean? number
---@field deviation? number of the sample
---@field margin? number half of the mean's 95 % confidence interval

---@param values number[]
---@return Estimate
function stats.estimate(values)
  local count, sum, squares = #values, 0, 0
  for _, value in ipairs(values) do
    sum = sum + value
  end
  if count < 2 then return { count = count, mean = values[1] } end
  for _, value in ipairs(values) do
    squares = squares + (value - sum / count) ^ 2
  end
  local deviation = math.sqrt(squares / (count - 1))
  return {
    count = count,
    mean = sum / count,
    deviation = deviation,
    margin = stats.student(count - 1) * deviation / math.sqrt(count),
  }
end

---@param estimate Estimate
---@return string such as "1.25 ± 0.031"
function stats.show(estimate)
  if not estimate.mean then return "–" end
  return ("%.4g"):format(estimate.mean) .. (estimate.margin and (" ± %.2g"):format(estimate.margin) or "")
end

return stats
