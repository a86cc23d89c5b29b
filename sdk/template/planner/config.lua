return extend("demo", {
  plan = planner.example { speed = 7 },
})
