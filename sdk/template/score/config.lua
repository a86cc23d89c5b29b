return extend("demo", {
  comfort = score.example { from = { "sim" } },
})
