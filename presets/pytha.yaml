version: 1
presets:
  pytha/square:
    description: A plain sustained square
