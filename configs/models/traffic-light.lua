-- The lanes around a traffic light, in its frame: by scripts/learn-lights.lua from 6 lights.
return {
  lanes = {
    { from = { 12.5, 28.0 }, to = { 12.5, -28.0 }, probability = 1.00 },
    { from = { -28.0, 2.0 }, to = { 28.0, 2.0 }, probability = 0.99 },
    { from = { 15.5, -28.0 }, to = { 15.5, 28.0 }, probability = 0.99 },
    { from = { 28.0, 8.5 }, to = { -28.0, 8.5 }, probability = 0.67 },
    { from = { 28.0, 5.0 }, to = { -28.0, 5.0 }, probability = 0.66 },
  },
}
