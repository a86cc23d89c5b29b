-- One change to the left lane, as in the steering tests of Sriranjan et al. (2017).
return {
  roads = { { points = { { 0, 0 }, { 260, 0 } }, lanes = 2, oncoming = 0 } },
  ego = { start = { 5, -1.75, 0 }, speed = 20 / 3.6, goal = { 220, 1.75 }, within = 1.5 },
}
