# The soak's config: every engine and mode, a split with a layer, and the echo.
version: 1
echo: {time: 1/8., feedback: 0.5}

channels:
  1: lynx/square
  2: {preset: lynx/square, mode: mono, portamento: 0.08}
  3: {preset: lynx/square, mode: arpeggio, arpeggio_clocks: 1/16, arpeggio_gate: 0.5}
  4:
    zones:
      - {preset: lynx/triangle, keys: [C0, B3], mode: mono, portamento: 0.1}
      - {preset: pytha/square, keys: [C4, G9], detune: -7, pan: -0.6}
      - {preset: pytha/square, keys: [C4, G9], detune: 7, pan: 0.6}
  5: bm1/square
  6: {preset: bm1/square, mode: arpeggio, arpeggio_direction: random, arpeggio_octaves: 2}
  7-8: pytha/square
  9: pytha/drums
  10: lynx/drums
  11: octode/square
  12: octode/drums
  13: atmlib/square
  14: atmlib/drums
  15: bm1/drums
  16: {preset: lynx/effects, role: sfx}
