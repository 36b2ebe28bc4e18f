version: 1
presets:
  octode/square:
    description: A plain sustained square
