# Your presets. Every .yaml file in this folder is loaded, and loaded again when you save it.
# Hear one with `chipsynthd --preset lynx/my-lead`, and look for mistakes with `chipsynthd check`.
version: 1
bank: 70                              # bank select 70, then program 0, 1, 2... in this order

presets:
  lynx/my-lead:                       # ENGINE/NAME
    description: A pulse with a late vibrato
    taps: [0, 1, 2]                   # the waveform; [0] is a square
    volume: 100                       # up to 127
    vibrato: {cents: 20, delay: 15}   # times are in ticks, 60 a second
    script:                           # runs when the key goes down
      - {fade: 64, ticks: 10}
    release:                          # runs when it comes up
      - {fade: 0, ticks: 8}

  lynx/my-bass:
    description: The lead, an octave down and steady
    extends: lynx/my-lead             # start from any preset, the factory's too
    transpose: -12
    vibrato: null                     # take an inherited key away

  lynx/my-zap:
    description: A falling effect
    note: C6                          # the same pitch on every key
    priority: 150                     # music has 100, and the higher keeps the channel
    script:
      - {glide: -2400, fade: 0, ticks: 12}

  lynx/my-kit:
    description: Two zaps
    keys:                             # a kit: each key plays another preset
      C2: lynx/my-zap
      D2: {preset: lynx/my-zap, note: C4, pan: 0.5}
