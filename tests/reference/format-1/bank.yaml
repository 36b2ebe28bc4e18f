# Frozen: a bank as version 1 writes it. It must always load, and mean the same. Never edit it.
version: 1
description: Every common key
bank: 75
presets:
  lynx/frozen:
    description: All that a preset of any engine can say
    program: 010
    gain_db: -1.5
    transpose: 0.5
    key_range: [C2, $54]
    priority: 150
    one_shot: no
    max_release_seconds: 2
    velocity_curve: 1
    pressure_cents: 30
    pressure_db: 2
    vibrato_hz: 6
    controls: {taps: 74, duty: off}
    taps: [0, 1, 2]
    seed: %0
    volume: 0x50
    tick_hz: 120
    vibrato: {cents: 10, hz: 5, delay: 4}
    script: &swell
      - loop: 2
        steps:
          - {fade: 40, ticks: 4}
          - {volume: 80, wait: 4}
    release:
      - {fade: 0, ticks: 8}
  lynx/808:
    extends: frozen
    bank: 76
    note: A2
    vibrato: null
    script: *swell
  lynx/frozen-kit:
    drum_program: 99
    keys:
      C2: 808
      38: {preset: lynx/frozen, priority: 200, note: 60.5, gain_db: -3, pan: 0.25, choke: 1}
