local test = require "support.test"

local function evaluate(system, ...)
  return camber.call("control.fuzzy.evaluate", { system = system, inputs = { ... } }).outputs[1]
end

local function variable(name, low, high, terms)
  return { name = name, range = { low, high }, terms = terms }
end

-- A system whose output is a rule's strength.
local function strength(condition, a, b, keys)
  keys = keys or {}
  keys.type, keys.defuzzifier = "sugeno", "wtsum"
  keys.inputs = { variable("a", 0, 9, { t = a }), variable("b", 0, 9, { t = b or a }) }
  keys.outputs, keys.rules = { variable("y", 0, 0.002, { one = 1 }) }, { condition }
  return keys
end

test.case("membership functions have their textbook values", function()
  local function sigmoid(z)
    return 1 / (1 + math.exp(-z))
  end
  for _, case in ipairs {
    { { "trimf", 1, 3, 7 }, 6, 0.25 },
    { { "trimf", 1, 1, 7 }, 1, 1 },
    { { "trapmf", 0, 4, 5, 7 }, 1, 0.25 },
    { { "gaussmf", 2, 5 }, 3, math.exp(-0.5) },
    { { "gauss2mf", 1, 3, 2, 4 }, 8, math.exp(-2) },
    { { "gbellmf", 2, 2, 6 }, 2, 1 / 17 },
    { { "sigmf", 2, 4 }, 5, sigmoid(2) },
    { { "dsigmf", 5, 2, 1, 7 }, 3, sigmoid(5) - sigmoid(-4) },
    { { "psigmf", 2, 3, -5, 8 }, 7, sigmoid(8) * sigmoid(5) },
    { { "pimf", 0, 4, 5, 9 }, 8, 0.125 },
    { { "smf", 0, 4 }, 3, 0.875 },
    { { "zmf", 0, 4 }, 3, 0.125 },
    { { "linsmf", 0, 4 }, 3, 0.75 },
    { { "linzmf", 0, 4 }, 3, 0.25 },
  } do
    test.near(evaluate(strength("if a is t then y is one", case[1]), case[2], 0), case[3], 1e-12)
  end
end)

test.case("operators, NOT and weights", function()
  for _, case in ipairs {
    { "a is t and b is t then y is one", {}, 0.2 },
    { "a is t and b is t then y is one", { conjunction = "prod" }, 0.1 },
    { "a is t or b is t then y is one", {}, 0.5 },
    { "a is t or b is t then y is one", { disjunction = "probor" }, 0.6 },
    { "a is not t then y is one with 0.5", {}, 0.4 },
  } do
    test.near(evaluate(strength("if " .. case[1], { "linsmf", 0, 1 }, nil, case[2]), 0.2, 0.5), case[3], 1e-12)
  end
end)

local function mamdani(keys, rules)
  keys.inputs = { variable("x", 0, 1, { t = { "linsmf", 0, 1 } }) }
  keys.outputs = { variable("y", 0, 10, { ramp = { "trimf", 0, 10, 10 }, block = { "trapmf", 0, 0, 5, 5 } }) }
  keys.rules = rules or { "if x is t then y is ramp" }
  return keys
end

test.case("defuzzifiers, implications and aggregations give their closed forms", function()
  for defuzzifier, wanted in pairs { centroid = 55 / 9, bisector = 6.25, mom = 7.5, som = 5, lom = 10 } do
    test.near(evaluate(mamdani { defuzzifier = defuzzifier }, 0.5), wanted, 0.003)
  end
  test.near(evaluate(mamdani { implication = "prod" }, 0.5), 20 / 3, 1e-4)
  local rules = { "if x is t then y is block", "if x is t then y is block", "if x is t then y is not block" }
  for aggregation, left in pairs { max = 0.5, sum = 1, probor = 0.75 } do
    test.near(evaluate(mamdani({ aggregation = aggregation }, rules), 0.5), (2.5 * left + 3.75) / (left + 0.5), 1e-4)
  end
end)

test.case("where no rule fires the output is the middle of its range", function()
  local answer = camber.call("control.fuzzy.evaluate", { system = mamdani {}, inputs = { 0, 1 } })
  test.equal({ answer.outputs[1], answer.silent_rows }, { 5, 1 })
end)

test.data_case("every reference table is met within 0.1 % of its range", function(data)
  for _, file in ipairs(camber.list(data .. "/fuzzy", "fis$")) do
    local reference = data .. "/fuzzy/" .. file:gsub("fis$", "csv")
    local printed = test.exits(test.camber("script", "fis-eval", data .. "/fuzzy/" .. file, reference), 0).out
    local wanted, got = camber.read_csv(reference), camber.read_csv(test.write("table.csv", printed))
    test.equal(got.names, wanted.names)
    for column = 1, #wanted.names do
      local low, high, worst = math.huge, -math.huge, 0
      for i, row in ipairs(wanted) do
        if type(row[column]) == "number" then
          low, high = math.min(low, row[column]), math.max(high, row[column])
          worst = math.max(worst, math.abs(got[i][column] - row[column]))
        end
      end
      test.between(worst / (high - low), 0, 0.001)
    end
  end
end)

local FIS = [==[
[System]
Type='mamdani'
NumRules=1
[Input1]
Name='x'
Range=[0 1]
MF1='big':'trimf',[0 1 2]
[Output1]
Name='y'
Range=[0 10]
MF1='some':'trimf',[1 2 3]
[Rules]
1, 1 (1) : 1
]==]

test.case("a .fis file may be indented and have CRLF", function()
  test.near(evaluate(test.write("plain.fis", (FIS:gsub("\n", "\r\n   "))), 1), 2, 1e-4)
end)

test.case("a wrong rule base is named with its line", function()
  for _, case in ipairs {
    { "1, 1", "1, 2", "wrong.fis:13: the rule names term 2 of 'y', which has 1" },
    { "trimf", "trimg", "wrong.fis:7: unknown membership function 'trimg'; did you mean 'trimf'?" },
    { "0 1 2", "0 1", "wrong.fis:7: trimf takes 3 numbers, not 2" },
    { "NumRules=1", "NumRules=2", "wrong.fis:3: NumRules is 2, but there are 1" },
  } do
    test.write("wrong.fis", (FIS:gsub(case[1], case[2])))
    test.exits(test.camber("script", "fis-eval", "wrong.fis", "none.csv"), 2, case[3])
  end
  local rules = test.read(test.source .. "/configs/models/nine-rules.lua")
  local line = select(2, rules:match("^(.*)is left4"):gsub("\n", "")) + 1
  test.write("wrong.lua", (rules:gsub("is left4", "is left5")))
  test.write("line.csv", "x,y\n0,0\n9,0\n")
  test.exits(
    test.camber("run", "lap", "line.csv", "--use", "steer=control.fuzzy", "--set", "steer.rules=wrong.lua"),
    2,
    ("wrong.lua:%d: 'steering' has no term 'left5'"):format(line)
  )
end)

test.write(
  "early.fis",
  "[System]\nType = 'sugeno'\n[Input1]\nName = 'x'\nRange = [-pi/4 2*pi]\nMF1='any':'gaussmf',[9 0 0 0]\n"
    .. "[Input2]\nName = 'z'\nRange = [0 1]\nNumMFs = 0\n"
    .. "[Output1]\nName = 'y'\nRange = [0 0]\nMF1='line':'linear',[2 0 -pi/2]\n[Rules]\n1 0, 1 (1) : 1\n"
)

local function evaluated(text)
  return test.exits(test.camber("script", "fis-eval", "early.fis", test.write("rows.csv", text)), 0).out
end

test.case("early MATLAB's forms are read, and a table's other cells come out as they went in", function()
  test.equal(
    evaluated 'Test 4\n\nid;x;z;stamp;note\n007;1,5;0;1700000000123456789;"a, b"\n1e3;;0;2;\n',
    'id,x,z,stamp,note,y\n007,1.5,0,1700000000123456789,"a, b",1.429203673\n1e3,,0,2,,\n'
  )
end)

test.case("a table with no header loses no row", function()
  test.equal(evaluated "1.5,0\n2,0\n", "x,z,y\n1.5,0,1.429203673\n2,0,2.429203673\n")
  test.equal(evaluated "1.5,0,9\n2,0,9\n", "x,z,y\n1.5,0,1.429203673\n2,0,2.429203673\n")
end)
