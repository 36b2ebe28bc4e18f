# Atari Lynx presets. docs/lynx.md explains the keys.
version: 1
description: The Lynx's own waveforms

presets:
  lynx/square:
    description: A plain sustained square with no envelope
    taps: [0]
    volume: 64

  lynx/pulse:
    description: A 25 % pulse with a late vibrato
    taps: [0, 1, 2]
    volume: 72
    vibrato: {cents: 18, delay: 20}
    release:
      - {fade: 0, ticks: 6}

  lynx/triangle:
    description: A soft integrated triangle
    taps: [11]
    integrate: true
    volume: 10
    key_range: [C1, C6]

  lynx/pluck:
    description: A thin pulse that dies away
    taps: [0, 1, 2, 3]
    volume: 110
    script:
      - {fade: 45, ticks: 8}
      - {fade: 0, ticks: 50}
    release:
      - {fade: 0, ticks: 4}

  lynx/kick:
    description: A falling square
    note: D3
    priority: 90
    volume: 120
    script:
      - {glide: -2000, fade: 0, ticks: 8}

  lynx/snare:
    description: A burst of noise
    taps: [0, 3, 5, 11]
    frequency: 90
    priority: 80
    volume: 90
    script:
      - {fade: 0, ticks: 10}

  lynx/hat:
    description: A tick of bright noise
    taps: [0, 3, 5, 11]
    frequency: 20
    priority: 60
    volume: 50
    script:
      - {fade: 0, ticks: 3}

  lynx/drums:
    description: A kick, a snare and a hi-hat
    drum_program: 0
    keys:
      35: lynx/kick
      36: lynx/kick
      38: lynx/snare
      40: lynx/snare
      42: lynx/hat
      44: lynx/hat
      46: lynx/hat
