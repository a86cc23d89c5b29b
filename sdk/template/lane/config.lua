return extend("demo", {
  own = lane.example { from = { "ego" } },
})
