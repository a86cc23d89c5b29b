return extend("demo", {
  road = fusion.example { prior = 0.5 },
})
