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

local function bisect(low, high, is_too_low)
  for _ = 1, 50 do
    local middle = (low + high) / 2
    if is_too_low(middle) then
      low = middle
    else
      high = middle
    end
  end
  return high
end

---How many standard errors a two-sided confidence interval reaches.
---@param freedom integer degrees of it
---@param confidence? number 0.95 unless given
---@return number
function stats.student(freedom, confidence)
  return bisect(0, 1e4, function(t)
    return coverage(t, freedom) < (confidence or 0.95)
  end)
end

---@class Estimate
---@field count integer
---@field mean? number
---@field deviation? number of the sample
---@field margin? number half of the mean's 95 % confidence interval
---@field successes? integer of a share, which has `low` and `high` for its margin
---@field low? number
---@field high? number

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

-- The chance of so many successes or fewer.
local function at_most(successes, count, chance)
  local log_term, sum = count * math.log(1 - chance), 0
  for k = 0, successes do
    sum = sum + math.exp(log_term)
    log_term = log_term + math.log((count - k) / (k + 1) * chance / (1 - chance))
  end
  return sum
end

local function highest_chance(successes, count)
  if successes == count then return 1 end
  return bisect(0, 1, function(chance)
    return at_most(successes, count, chance) > 0.025
  end)
end

---A share of successes, with Clopper and Pearson's 95 % interval.
---@param successes integer
---@param count integer at least 1
---@return Estimate
function stats.share(successes, count)
  local low, high = 1 - highest_chance(count - successes, count), highest_chance(successes, count)
  return { count = count, successes = successes, mean = successes / count, low = low, high = high }
end

---Whether more pairs went one way than chance explains, by McNemar's exact test at 5 %.
---@param gained integer pairs in which only the one succeeded
---@param lost integer and only the other
---@return boolean
function stats.is_lopsided(gained, lost)
  return at_most(math.min(gained, lost), gained + lost, 0.5) < 0.025
end

---@param estimate Estimate
---@return string such as "1.25 ± 0.031", or "10 of 10 (69 to 100 %)"
function stats.show(estimate)
  if estimate.successes then
    local low, high = math.floor(100 * estimate.low + 1e-9), math.ceil(100 * estimate.high - 1e-9)
    return ("%d of %d (%d to %d %%)"):format(estimate.successes, estimate.count, low, high)
  end
  if not estimate.mean then return "–" end
  return ("%.4g"):format(estimate.mean) .. (estimate.margin and (" ± %.2g"):format(estimate.margin) or "")
end

return stats
