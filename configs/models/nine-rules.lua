-- The steering rules of Sriranjan et al. (2017). Each input says where the path is: left is positive.
local function three_terms(most)
  return {
    right = { "linzmf", -most, 0 },
    middle = { "trimf", -most, 0, most },
    left = { "linsmf", 0, most },
  }
end

return {
  type = "sugeno",
  conjunction = "min",
  inputs = {
    { name = "lateral", range = { -0.6, 0.6 }, terms = three_terms(0.6) }, -- m
    { name = "angular", range = { -20, 20 }, terms = three_terms(20) }, -- degrees
  },
  outputs = {
    {
      name = "steering", range = { -1, 1 },
      terms = {
        right4 = -1, right3 = -0.75, right2 = -0.5, right1 = -0.25, middle = 0,
        left1 = 0.25, left2 = 0.5, left3 = 0.75, left4 = 1,
      },
    },
  },
  rules = {
    "if lateral is right  and angular is right  then steering is right4",
    "if lateral is right  and angular is middle then steering is right3",
    "if lateral is right  and angular is left   then steering is right2",
    "if lateral is middle and angular is right  then steering is right1",
    "if lateral is middle and angular is middle then steering is middle",
    "if lateral is middle and angular is left   then steering is left1",
    "if lateral is left   and angular is right  then steering is left2",
    "if lateral is left   and angular is middle then steering is left3",
    "if lateral is left   and angular is left   then steering is left4",
  },
}
