return extend("demo", {
  camera = detection.example { confidence = 0.8 },
})
