return extend("demo", {
  own = corridor.example { from = { "lanes" } },
})
