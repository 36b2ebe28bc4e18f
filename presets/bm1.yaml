version: 1
presets:
  bm1/square:
    description: A plain sustained square
