return extend("demo", {
  cloud = behavior.example { least_speed = 1 },
})
