-- How people move through a hall, and routes that go with their flow.
-- INPUT is a folder with objects.csv and perhaps tasks.csv. Try --set map.method=nadaraya_watson.
-- Subject: people
return pipeline {
  site = source.journeys   { path = input() },
  map  = behavior.flow_map { from = { "site" }, growth = 0 },
  plan = planner.flow      { from = { "site", "map" } },

  flow_score = score.flows  { from = { "map" }, path = input() },
  score      = score.routes { from = { "site", "plan" }, path = input() },
  files      = output.flows { from = { "site", "map", "plan" } },
  report     = output.report { from = "*" },
}
