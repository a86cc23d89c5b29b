return extend("demo", {
  steer = control.example { gain = 1.5 },
})
