-- A detector's boxes of people into tracks. INPUT is a sequence of MOTChallenge, with det/det.txt.
return pipeline {
  video  = source.mot    { path = input() },
  tracks = fusion.people { from = { "video" } },
  files  = output.people { from = { "tracks" } },
  report = output.report { from = "*" },
}
