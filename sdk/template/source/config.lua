return pipeline {
  drive  = source.example { radius = 30 },
  cloud  = behavior.cloud { from = { "drive" } },
  road   = fusion.road    { from = { "cloud" } },
  report = output.report  { from = "*" },
}
