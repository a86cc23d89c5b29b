return extend("demo", {
  log = output.example { from = "*" },
})
