-- Followers behind a recorded leader, by radar and radio. INPUT is a CSV of its t and speed.
return pipeline {
  sim   = sim.platoon     { from = { previous "speed" }, scene = input() },
  radar = sim.radar       { from = { "sim.world" }, rate = 25 },
  radio = sim.radio       { from = { "sim.world", "sim.fleet" } },
  speed = control.platoon { from = { "sim.fleet", "radar", "radio" } },

  score  = score.platoon  { from = { "sim.rows" } },
  files  = output.platoon { from = { "sim.rows" } },
  report = output.report  { from = { "sim.fleet", "sim.world", "sim.road", "sim.ego", "radar", "speed" } },
}
