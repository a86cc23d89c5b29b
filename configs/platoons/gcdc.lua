-- The joint manoeuvres of GCDC 2016. INPUT is a scene: gcdc-merge, gcdc-junction or gcdc-ambulance.
return pipeline {
  sim   = sim.platoon     { from = { previous "speed", previous "plan" }, scene = input "../scenes/gcdc/gcdc-merge.lua" },
  radar = sim.radar       { from = { "sim.world" }, rate = 25 },
  radio = sim.radio       { from = { "sim.world", "sim.fleet", previous "plan" } },
  plan  = planner.platoon { from = { "sim.fleet", "radio" } },
  speed = control.platoon { from = { "sim.fleet", "radar", "radio", "plan.intents" } },

  report = output.report { from = { "sim.fleet", "sim.world", "sim.road", "sim.ego", "radar", "speed", "plan.intents" } },
}
