-- Three turns at junctions, as in the steering tests of Sriranjan et al. (2017).
return {
  duration = 120,
  roads = {
    { points = { { -80, 0 }, { 40, 0 } } },
    { points = { { 0, -40 }, { 0, 160 } } },
    { points = { { -40, 120 }, { 160, 120 } } },
    { points = { { 120, 80 }, { 120, 240 } } },
  },
  junctions = { { at = { 0, 0 }, radius = 14 }, { at = { 0, 120 }, radius = 14 }, { at = { 120, 120 }, radius = 14 } },
  ego = { start = { -75, -1.75, 0 }, speed = 20 / 3.6, goal = { 121.75, 190 } },
}
