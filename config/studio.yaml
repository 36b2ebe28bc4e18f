# Each engine on channels of its own. Bank select and program change still reach every preset
# from any channel. To pick presets by name in a DAW, use daw.yaml instead.
version: 1

channels:
  1-4: lynx/square
  5-6: bm1/square
  7-8: pytha/square
  9: pytha/drums
  10: lynx/drums
  11: octode/square
  12: octode/drums
  13: atmlib/square
  14: atmlib/drums
  15: bm1/drums
  16: {preset: lynx/effects, role: sfx}
