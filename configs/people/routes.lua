-- The ways that people would take through a site, from its aerial picture and its earlier tracks.
-- INPUT is a folder with aerial.yaml, tasks.csv and perhaps objects.csv. `--without traces` goes by the picture alone.
-- Subject: people
return pipeline {
  site   = source.journeys   { path = input() },
  aerial = source.aerial     { path = input() },
  costs  = detection.costs   { from = { "aerial" } },
  traces = behavior.traces   { from = { "site" } },
  plan   = planner.imitation { from = { "site", "costs", "traces" } },

  score  = score.routes  { from = { "site", "plan" }, path = input() },
  files  = output.flows  { from = { "site", "plan" } },
  report = output.report { from = { "aerial", "site", "plan" } },
}
