-- How the drives of a sweep ended.
local endings = {}

local function ending_of(row)
  if row.outcome == "reached" then return "solved" end
  if row.metrics["sim.hit_from_behind"] == 1 then return "hit from behind" end
  if (row.metrics["sim.collisions"] or 0) > 0 then return "collided" end
  if (row.metrics["sim.departures"] or 0) > 0 then return "left the road" end
  return row.outcome == "missed" and "missed the goal" or row.outcome
end

---@param rows table[] of a sweep's results
---@return string lines one a run
function endings.listing(rows)
  local lines = {}
  for i, row in ipairs(rows) do
    lines[i] = { row.job.input:match "[^/]*$", ending_of(row), row.cause or "" }
  end
  return camber.columns(lines)
end

---@param rows table[] of a sweep's results
---@return string counts as in "of 3: 1 collided, 2 solved"
function endings.totals(rows)
  local counts, totals = {}, {}
  for _, row in ipairs(rows) do
    counts[ending_of(row)] = (counts[ending_of(row)] or 0) + 1
  end
  for i, ending in ipairs(camber.keys(counts)) do
    totals[i] = ("%d %s"):format(counts[ending], ending)
  end
  return ("of %d: %s"):format(#rows, table.concat(totals, ", "))
end

return endings
