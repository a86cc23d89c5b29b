-- Plots as SVG, and a page of them. Every function but plot.page returns a piece of HTML.
local plot = {}

local COLOURS = { "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#343e4c", "#999933" } -- as in the report
local WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM, LINE = 560, 320, 62, 16, 28, 42, 16 -- px

local function escape(text)
  return (tostring(text):gsub("[<>&\"']", function(mark)
    return ("&#%d;"):format(mark:byte())
  end))
end

local function label(x, y, anchor, text, more)
  return ('<text x="%.1f" y="%.1f" text-anchor="%s" %s>%s</text>'):format(x, y, anchor, more or "", escape(text or ""))
end

local function stroke(x1, y1, x2, y2, colour)
  return ('<path d="M%.1f %.1fL%.1f %.1f" stroke="%s"/>'):format(x1, y1, x2, y2, colour)
end

local function dot(x, y, colour)
  return ('<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>'):format(x, y, colour)
end

local function svg(height, title, parts)
  return ('<svg width="%d" height="%d" font-size="11">%s\n%s</svg>'):format(
    WIDTH,
    height,
    label(8, 16, "start", title, 'font-weight="bold" font-size="13"'),
    table.concat(parts, "\n")
  )
end

local function is_finite(value)
  return type(value) == "number" and math.abs(value) < math.huge
end

---@class Bar
---@field name string
---@field mean? number
---@field margin? number to either side, unless `low` and `high` are given
---@field low? number
---@field high? number

local function ends_of(bar, value, margin)
  return bar.low or value - (margin or 0), bar.high or value + (margin or 0)
end

local Axis = {}
Axis.__index = Axis

local function new_axis(from, to)
  return setmetatable({ from = from, to = to, low = math.huge, high = -math.huge }, Axis)
end

function Axis:include(low, high)
  self.low, self.high = math.min(self.low, low), math.max(self.high, high or low)
end

function Axis:pad()
  if self.low > self.high then
    self.low, self.high = 0, 1
  end
  local room = self.high - self.low > 1e-9 * math.abs(self.high) and (self.high - self.low) * 0.05
    or math.abs(self.high) * 0.05 + 0.5
  self.low, self.high = self.low - room, self.high + room
end

function Axis:units_a_pixel()
  return (self.high - self.low) / math.abs(self.to - self.from)
end

function Axis:place(value)
  return self.from + (value - self.low) / (self.high - self.low) * (self.to - self.from)
end

function Axis:ticks()
  local rough, ticks = (self.high - self.low) / 7, {}
  local step = 10 ^ math.floor(math.log(rough, 10))
  step = step * (rough <= step and 1 or rough <= 2 * step and 2 or rough <= 5 * step and 5 or 10)
  for i = math.ceil(self.low / step), math.floor(self.high / step) do
    ticks[#ticks + 1] = { at = self:place(i * step), text = ("%.10g"):format(i * step) }
  end
  return ticks
end

local function draw_across(parts, axis, bottom, name)
  for _, tick in ipairs(axis:ticks()) do
    parts[#parts + 1] = stroke(tick.at, TOP, tick.at, bottom, "#e4e7eb")
      .. label(tick.at, bottom + 14, "middle", tick.text)
  end
  parts[#parts + 1] = label((axis.from + axis.to) / 2, bottom + 30, "middle", name)
end

local function draw_series(parts, series, points, across, up, colour)
  local path = {}
  for i, point in ipairs(points) do
    local x, y = across:place(point[1]), up:place(point[2])
    path[i] = ("%.1f,%.1f"):format(x, y)
    if point[3] then
      local low, high = ends_of(point, point[2], point[3])
      parts[#parts + 1] = stroke(x, up:place(low), x, up:place(high), colour)
    end
    if point[3] or series.style == "dots" or #points == 1 then parts[#parts + 1] = dot(x, y, colour) end
  end
  if series.style == "dots" then return end
  parts[#parts + 1] = ('<polyline points="%s" fill="none" stroke="%s" stroke-width="1.6"%s/>'):format(
    table.concat(path, " "),
    colour,
    series.style == "dashed" and ' stroke-dasharray="5 4"' or ""
  )
end

---@class Series
---@field name? string for the legend
---@field points number[][] each { x, y }, or { x, y, margin } for an error bar, whose ends `low` and `high` may give
---@field style? "line"|"dashed"|"dots"
---@field colour? string

---@param options { title?: string, x?: string, y?: string, series: Series[], equal?: boolean } equal: one scale for both axes
---@return string
function plot.lines(options)
  camber.expect_keys(options, { "title", "x", "y", "series", "equal" })
  local across, up, shown, parts = new_axis(LEFT, WIDTH - RIGHT), new_axis(HEIGHT - BOTTOM, TOP), {}, {}
  for i, series in ipairs(options.series) do
    shown[i] = {}
    for _, point in ipairs(series.points) do
      if is_finite(point[1]) and is_finite(point[2]) then
        table.insert(shown[i], point)
        across:include(point[1])
        up:include(ends_of(point, point[2], point[3]))
      end
    end
  end
  across:pad()
  up:pad()
  local scale = math.max(across:units_a_pixel(), up:units_a_pixel())
  for _, axis in ipairs(options.equal and { across, up } or {}) do
    axis:include(ends_of({}, (axis.low + axis.high) / 2, scale * math.abs(axis.to - axis.from) / 2))
  end
  draw_across(parts, across, up.from, options.x)
  for _, tick in ipairs(up:ticks()) do
    parts[#parts + 1] = stroke(LEFT, tick.at, across.to, tick.at, "#e4e7eb")
      .. label(LEFT - 5, tick.at + 4, "end", tick.text)
  end
  parts[#parts + 1] = label(-(up.from + up.to) / 2, 12, "middle", options.y, 'transform="rotate(-90)"')
  local height = HEIGHT
  for i, series in ipairs(options.series) do
    local colour = escape(series.colour or COLOURS[(i - 1) % #COLOURS + 1])
    draw_series(parts, series, shown[i], across, up, colour)
    if series.name then
      parts[#parts + 1], height =
        dot(LEFT, height + 4, colour) .. label(LEFT + 10, height + 8, "start", series.name), height + LINE
    end
  end
  return svg(height, options.title, parts)
end

---Means with their error bars, one a row.
---@param options { title?: string, x?: string, rows: Bar[] }
---@return string
function plot.intervals(options)
  camber.expect_keys(options, { "title", "x", "rows" })
  local across, bottom, parts = new_axis(WIDTH * 0.4, WIDTH - RIGHT), TOP + LINE * (#options.rows + 1), {}
  for _, row in ipairs(options.rows) do
    if is_finite(row.mean) then across:include(ends_of(row, row.mean, row.margin)) end
  end
  across:pad()
  draw_across(parts, across, bottom, options.x)
  for i, row in ipairs(options.rows) do
    local y = TOP + LINE * i
    parts[#parts + 1] = label(across.from - 8, y + 4, "end", row.name)
    if is_finite(row.mean) then
      local low, high = ends_of(row, row.mean, row.margin)
      parts[#parts + 1] = stroke(across:place(low), y, across:place(high), y, COLOURS[1])
        .. dot(across:place(row.mean), y, COLOURS[1])
    end
  end
  return svg(bottom + BOTTOM, options.title, parts)
end

---A function of two variables: blue where it is lowest, red where it is highest.
---The rows start at the least y.
---@param options { title?: string, x?: string, y?: string, x_range: number[], y_range: number[], rows: number[][] }
---@return string
function plot.surface(options)
  camber.expect_keys(options, { "title", "x", "y", "x_range", "y_range", "rows" })
  local rows, values, parts = options.rows, new_axis(-1, 1), {}
  local width, height = (WIDTH - LEFT - RIGHT) / #rows[1], (HEIGHT - TOP - BOTTOM) / #rows
  for _, row in ipairs(rows) do
    for _, value in ipairs(row) do
      if is_finite(value) then values:include(value) end
    end
  end
  for j, row in ipairs(rows) do
    for i, value in ipairs(row) do
      local share = is_finite(value) and values.high > values.low and values:place(value) or 0
      parts[#parts + 1] = ('<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="hsl(%d,75%%,%.0f%%)"/>'):format(
        LEFT + (i - 1) * width,
        HEIGHT - BOTTOM - j * height,
        width + 0.5,
        height + 0.5,
        share < 0 and 210 or 5,
        97 - 55 * math.abs(share)
      )
    end
  end
  local function span(name, range)
    return ("%s, from %.3g to %.3g"):format(name or "", range[1], range[2])
  end
  parts[#parts + 1] = label(WIDTH / 2, HEIGHT - BOTTOM + 16, "middle", span(options.x, options.x_range))
    .. label(-HEIGHT / 2, LEFT - 8, "middle", span(options.y, options.y_range), 'transform="rotate(-90)"')
    .. label(WIDTH / 2, HEIGHT - 8, "middle", span("blue to red", { values.low, values.high }))
  return svg(HEIGHT, options.title, parts)
end

---@param rows (string|number)[][] the first is the header
---@return string
function plot.table(rows)
  local lines = {}
  for i, row in ipairs(rows) do
    local tag, cells = i == 1 and "<th>" or "<td>", {}
    for j, cell in ipairs(row) do
      cells[j] = tag .. escape(math.type(cell) == "float" and ("%.4g"):format(cell) or cell)
    end
    lines[i] = "<tr>" .. table.concat(cells)
  end
  return "<table>" .. table.concat(lines, "\n") .. "</table>"
end

---@param text string
---@return string
function plot.heading(text)
  return "<h2>" .. escape(text) .. "</h2>"
end

---@param text string
---@return string
function plot.text(text)
  return "<p>" .. escape(text) .. "</p>"
end

---Writes one offline page.
---@param path string
---@param title string
---@param parts string[] from the functions above
function plot.page(path, title, parts)
  camber.write_file(
    path,
    ([[
<!DOCTYPE html>
<meta charset="utf-8">
<title>%s</title>
<style>
body { font: 14px/1.5 system-ui, sans-serif; color: #1f2933; max-width: 1160px; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums }
td, th { padding: 2px 12px; border-bottom: 1px solid #e4e7eb; text-align: left }
svg { margin: 8px 8px 8px 0; vertical-align: top }
</style>
<h1>%s</h1>
%s
]]):format(escape(title), escape(title), table.concat(parts, "\n"))
  )
end

return plot
