# The General MIDI kit and its sounds. Program numbers follow the order here: add at the end.
#
# Music has priority 100. What carries the beat is above that, and takes a channel when none is
# free; hats and hand percussion are below, and are left out. A long cymbal has a choke group to
# itself, so that a roll on it holds only one channel.
version: 1
description: Lynx drums
bank: 118

presets:
  lynx/drums:
    description: The General MIDI kit, with the extra keys of GM2, XG and the SC-88Pro
    drum_program: 0
    keys:
      # The SC-88Pro's kicks: standard, jazz from 6, room from 8, power from 10, and electronic.
      0: kick
      1: deep-kick
      2: {preset: kick, note: A#1}
      3: {preset: deep-kick, note: G#1}
      4: {preset: kick, note: G#1}
      5: {preset: deep-kick, note: F#1}
      6: {preset: kick, note: C2, gain_db: -2}
      7: {preset: deep-kick, note: A#1, gain_db: -2}
      8: {preset: kick, note: G1}
      9: {preset: deep-kick, note: F1}
      10: {preset: kick, note: F#1}
      11: {preset: deep-kick, note: E1}
      12: {preset: kick, note: B1}
      # XG: surdos, high Q, whip, scratches, snap, clicks and brushes.
      13: {preset: muted-surdo, pan: -0.2, choke: 6}
      14: {preset: open-surdo, pan: -0.2, choke: 6}
      15: high-q
      16: slap
      17: {preset: scratch-push, pan: -0.2, choke: 7}
      18: {preset: scratch-pull, pan: -0.2, choke: 7}
      19: finger-snap
      20: {preset: click, note: C7}
      21: metronome
      22: metronome-bell
      23: {preset: click, note: G5}
      24: {preset: click, note: G6}
      25: {preset: brush-tap, choke: 17}
      26: {preset: brush-swirl, choke: 17}
      # General MIDI 2, of which 35 to 81 are General MIDI's.
      27: high-q
      28: slap
      29: {preset: scratch-push, pan: -0.2, choke: 7}
      30: {preset: scratch-pull, pan: -0.2, choke: 7}
      31: sticks
      32: click
      33: metronome
      34: metronome-bell
      35: deep-kick
      36: kick
      37: side-stick
      38: snare
      39: {preset: clap, pan: -0.1}
      40: tight-snare
      41: {preset: tom, note: F2, pan: -0.45}
      42: {preset: hat, pan: 0.25, choke: 1}
      43: {preset: tom, note: G#2, pan: -0.3}
      44: {preset: pedal-hat, pan: 0.25, choke: 1}
      45: {preset: tom, note: B2, pan: -0.15}
      46: {preset: open-hat, pan: 0.25, choke: 1}
      47: {preset: tom, note: D3}
      48: {preset: tom, note: F3, pan: 0.15}
      49: {preset: crash, pan: 0.3, choke: 8}
      50: {preset: tom, note: G#3, pan: 0.3}
      51: {preset: ride, pan: -0.3, choke: 9}
      52: {preset: china, pan: -0.4, choke: 10}
      53: {preset: ride-bell, pan: -0.3, choke: 9}
      54: {preset: tambourine, pan: 0.2}
      55: {preset: splash, pan: -0.15, choke: 11}
      56: {preset: cowbell, pan: 0.25}
      57: {preset: dark-crash, pan: -0.3, choke: 12}
      58: {preset: vibraslap, pan: -0.45, choke: 13}
      59: {preset: dark-ride, pan: -0.35, choke: 14}
      60: {preset: bongo, note: G4, pan: 0.4}
      61: {preset: bongo, note: D4, pan: 0.4}
      62: {preset: muted-conga, pan: -0.3}
      63: {preset: conga, note: C4, pan: -0.3}
      64: {preset: conga, note: G3, pan: -0.4}
      65: {preset: timbale, note: F4, pan: 0.3}
      66: {preset: timbale, note: C4, pan: 0.2}
      67: {preset: agogo-bell, note: A5, pan: -0.4}
      68: {preset: agogo-bell, note: E5, pan: -0.4}
      69: {preset: cabasa, pan: -0.4}
      70: {preset: maracas, pan: -0.45}
      71: {preset: short-whistle, pan: 0.4, choke: 2}
      72: {preset: long-whistle, pan: 0.4, choke: 2}
      73: {preset: short-guiro, pan: 0.45, choke: 3}
      74: {preset: long-guiro, pan: 0.45, choke: 3}
      75: {preset: claves, pan: 0.25}
      76: {preset: block, note: C6, pan: 0.4}
      77: {preset: block, note: G5, pan: 0.4}
      78: {preset: muted-cuica, pan: -0.3, choke: 4}
      79: {preset: open-cuica, pan: -0.3, choke: 4}
      80: {preset: muted-triangle, pan: -0.45, choke: 5}
      81: {preset: open-triangle, pan: -0.45, choke: 5}
      82: {preset: shaker, pan: 0.4}
      83: {preset: jingle-bells, pan: 0.4, choke: 15}
      84: {preset: bell-tree, pan: 0.45, choke: 16}
      85: {preset: castanets, pan: -0.3}
      86: {preset: muted-surdo, pan: -0.2, choke: 6}
      87: {preset: open-surdo, pan: -0.2, choke: 6}
      # The SC-88Pro's snares: standard, jazz from 105, room from 107, power from 109, electronic
      # from 112, and brushes from 123.
      97: snare
      98: tight-snare
      99: snare
      100: tight-snare
      101: tight-snare
      102: snare
      103: tight-snare
      104: snare
      105: {preset: snare, gain_db: -2}
      106: {preset: tight-snare, gain_db: -2}
      107: snare
      108: tight-snare
      109: {preset: snare, gain_db: 1}
      110: {preset: tight-snare, gain_db: 1}
      111: {preset: snare, gain_db: 1}
      112: tight-snare
      113: tight-snare
      114: snare
      115: tight-snare
      116: tight-snare
      117: tight-snare
      118: tight-snare
      119: tight-snare
      120: tight-snare
      121: tight-snare
      122: tight-snare
      123: brush-tap
      124: {preset: brush-tap, gain_db: -2}
      125: {preset: brush-tap, gain_db: 3}
      126: {preset: brush-tap, gain_db: 4}
      127: {preset: snare, gain_db: -4}

  lynx/kick:
    description: A punchy kick, a clipped triangle that dives
    note: A1
    priority: 130
    gain_db: 1.5
    tick_hz: 240
    taps: [5]
    seed: 7
    integrate: true
    volume: 127
    pitch: 2500
    script:
      - {fade: 126, glide: 1300, ticks: 3}
      - {fade: 80, glide: 400, ticks: 7}
      - {fade: 38, glide: 0, ticks: 15}
      - {fade: 0, glide: -250, ticks: 22}

  lynx/deep-kick:
    description: A rounder, longer kick
    note: G1
    priority: 130
    gain_db: 2.0
    tick_hz: 240
    taps: [7]
    seed: 15
    integrate: true
    volume: 118
    pitch: 2100
    script:
      - {fade: 81, glide: 1000, ticks: 4}
      - {fade: 46, glide: 250, ticks: 10}
      - {fade: 23, glide: 0, ticks: 22}
      - {fade: 0, glide: -200, ticks: 29}

  lynx/snare:
    description: A thump of tone, then bright noise
    priority: 126
    gain_db: 1.5
    tick_hz: 240
    taps: [3]
    seed: 3
    integrate: true
    volume: 126
    frequency: 344
    script:
      - {fade: 107, sweep: 427, ticks: 4}
      - {taps: [0, 3, 5, 11], integrate: false, volume: 99, frequency: 66, fade: 53, ticks: 10}
      - {fade: 20, ticks: 15}
      - {fade: 0, ticks: 22}

  lynx/tight-snare:
    description: An electronic snare with a higher crack
    priority: 126
    gain_db: 1.0
    tick_hz: 240
    taps: [0]
    volume: 127
    frequency: 562
    script:
      - {fade: 114, sweep: 660, ticks: 3}
      - {taps: [0, 1, 3, 4, 5, 10], volume: 108, frequency: 44, fade: 53, ticks: 9}
      - {fade: 19, ticks: 12}
      - {fade: 0, ticks: 17}

  lynx/side-stick:
    description: A stick across the rim
    priority: 112
    gain_db: -1.0
    tick_hz: 240
    taps: [1, 4]
    volume: 127
    frequency: 70
    script:
      - wait: 2
      - {taps: [2, 4, 5, 7, 10], seed: 135, integrate: true, volume: 36, frequency: 110, fade: 14, ticks: 3}
      - {fade: 0, ticks: 6}

  lynx/clap:
    description: Three quick slaps and a tail
    priority: 116
    tick_hz: 240
    taps: [0, 1, 3, 4, 5, 10]
    volume: 127
    frequency: 142
    script:
      - {fade: 19, ticks: 3}
      - {volume: 127, fade: 19, ticks: 3}
      - {volume: 127, fade: 53, ticks: 7}
      - {fade: 19, ticks: 12}
      - {fade: 0, ticks: 22}

  lynx/hat:
    description: A closed hi-hat
    priority: 70
    gain_db: -3.5
    tick_hz: 240
    taps: [0, 1, 3, 4, 10, 11]
    seed: 8
    volume: 127
    frequency: 25
    script:
      - {fade: 61, ticks: 3}
      - {fade: 20, ticks: 5}
      - {fade: 0, ticks: 7}

  lynx/pedal-hat:
    description: A hi-hat closed by the foot
    priority: 68
    gain_db: -7.5
    tick_hz: 240
    taps: [2, 7, 10, 11]
    seed: 70
    volume: 57
    frequency: 41
    script:
      - {fade: 127, ticks: 2}
      - {fade: 38, ticks: 4}
      - {fade: 0, ticks: 7}

  lynx/open-hat:
    description: An open hi-hat
    priority: 74
    gain_db: -13.5
    tick_hz: 240
    taps: [0, 1, 3, 4, 10, 11]
    seed: 8
    volume: 127
    frequency: 25
    script:
      - {fade: 74, ticks: 10}
      - {fade: 36, ticks: 87}
      - {fade: 0, ticks: 162}

  lynx/tom:
    description: A tom, tuned by its note
    note: A2
    priority: 114
    gain_db: 0.5
    tick_hz: 240
    taps: [3]
    seed: 3
    integrate: true
    volume: 120
    pitch: 650
    script:
      - {fade: 79, glide: 300, ticks: 5}
      - {fade: 42, glide: 0, ticks: 19}
      - {fade: 18, glide: -120, ticks: 26}
      - {fade: 0, glide: -220, ticks: 36}

  lynx/crash:
    description: A crash cymbal
    priority: 106
    gain_db: -9.0
    tick_hz: 240
    taps: [0, 3, 5, 11]
    volume: 127
    frequency: 49
    script:
      - wait: 5
      - {taps: [0, 4, 5, 7, 11], frequency: 32, fade: 71, ticks: 58}
      - {fade: 36, ticks: 72}
      - {fade: 14, ticks: 94}
      - {fade: 0, ticks: 137}

  lynx/dark-crash:
    description: A lower, longer crash cymbal
    priority: 106
    gain_db: -9.0
    tick_hz: 240
    taps: [0, 1, 3, 4, 5, 10]
    volume: 127
    frequency: 70
    script:
      - wait: 6
      - {taps: [0, 1, 3, 4, 10, 11], seed: 8, frequency: 44, fade: 71, ticks: 65}
      - {fade: 36, ticks: 82}
      - {fade: 14, ticks: 106}
      - {fade: 0, ticks: 155}

  lynx/splash:
    description: A small, quick cymbal
    priority: 104
    gain_db: -9.5
    tick_hz: 240
    taps: [0, 4, 5, 7, 11]
    volume: 127
    frequency: 24
    script:
      - {fade: 71, ticks: 27}
      - {fade: 36, ticks: 34}
      - {fade: 14, ticks: 44}
      - {fade: 0, ticks: 64}

  lynx/china:
    description: A trashy, clanging cymbal
    priority: 104
    gain_db: -10.0
    tick_hz: 240
    taps: [0, 1, 3, 4, 5, 10]
    volume: 127
    frequency: 82
    script:
      - wait: 4
      - {taps: [4, 10, 11], seed: 51, frequency: 76, fade: 71, ticks: 40}
      - {fade: 36, ticks: 50}
      - {fade: 14, ticks: 66}
      - {fade: 0, ticks: 96}

  lynx/ride:
    description: A ping with a quiet wash
    priority: 76
    gain_db: -12.0
    tick_hz: 240
    taps: [0, 1, 3, 4, 10, 11]
    seed: 8
    volume: 127
    frequency: 27
    script:
      - {fade: 102, ticks: 2}
      - {taps: [2, 7, 10, 11], seed: 70, frequency: 31, fade: 53, ticks: 10}
      - {fade: 27, ticks: 86}
      - {fade: 0, ticks: 230}

  lynx/dark-ride:
    description: A lower ride cymbal
    priority: 76
    gain_db: -13.0
    tick_hz: 240
    taps: [0, 1, 3, 4, 10, 11]
    seed: 8
    volume: 127
    frequency: 32
    script:
      - {fade: 102, ticks: 2}
      - {taps: [2, 7, 10, 11], seed: 70, frequency: 42, fade: 56, ticks: 11}
      - {fade: 27, ticks: 96}
      - {fade: 0, ticks: 250}

  lynx/ride-bell:
    description: The bell of the ride cymbal
    priority: 78
    gain_db: -11.5
    tick_hz: 240
    taps: [0, 1, 4, 5, 10]
    seed: 101
    volume: 127
    frequency: 47
    script:
      - {fade: 66, ticks: 8}
      - {fade: 30, ticks: 114}
      - {fade: 0, ticks: 303}

  lynx/tambourine:
    description: A shake of small jingles
    priority: 72
    gain_db: -4.5
    tick_hz: 240
    taps: [3, 5, 11]
    seed: 682
    volume: 127
    frequency: 47
    script:
      - {fade: 44, ticks: 6}
      - {volume: 89, fade: 33, ticks: 11}
      - {fade: 0, ticks: 24}

  lynx/cowbell:
    description: A clanking cowbell
    note: C#5
    priority: 86
    gain_db: -3.5
    tick_hz: 240
    taps: [0, 2, 3]
    volume: 127
    script:
      - {fade: 61, ticks: 4}
      - {fade: 25, ticks: 17}
      - {fade: 0, ticks: 36}

  lynx/vibraslap:
    description: A rattle that dies away
    priority: 80
    gain_db: -8.0
    tick_hz: 240
    taps: [4, 10, 11]
    seed: 51
    volume: 127
    frequency: 110
    script:
      - {fade: 32, ticks: 8}
      - {volume: 102, fade: 25, ticks: 8}
      - {volume: 81, fade: 20, ticks: 8}
      - {volume: 64, fade: 15, ticks: 8}
      - loop: 7
        steps:
          - {volume: 46, fade: 11, ticks: 8}
      - loop: 11
        steps:
          - {volume: 25, fade: 6, ticks: 8}
      - loop: 13
        steps:
          - {volume: 11, fade: 0, ticks: 8}

  lynx/bongo:
    description: A small hand drum, tuned by its note
    note: D4
    priority: 88
    tick_hz: 240
    taps: [3]
    seed: 3
    integrate: true
    volume: 107
    pitch: 350
    script:
      - {fade: 63, glide: 0, ticks: 3}
      - {fade: 25, ticks: 9}
      - {fade: 0, ticks: 17}

  lynx/conga:
    description: An open conga, tuned by its note
    note: A3
    priority: 88
    gain_db: -1.5
    tick_hz: 240
    taps: [3, 7]
    seed: 19
    integrate: true
    volume: 101
    pitch: 250
    script:
      - {fade: 63, glide: 0, ticks: 4}
      - {fade: 28, ticks: 17}
      - {fade: 0, glide: -40, ticks: 36}

  lynx/muted-conga:
    description: A slap on a damped conga
    note: D4
    priority: 88
    gain_db: 2.0
    tick_hz: 240
    taps: [1, 3, 5]
    seed: 5
    integrate: true
    volume: 127
    pitch: 450
    script:
      - {fade: 76, glide: 0, ticks: 3}
      - {fade: 26, ticks: 5}
      - {fade: 0, ticks: 8}

  lynx/timbale:
    description: A ringing metal drum, tuned by its note
    note: D4
    priority: 90
    gain_db: -1.5
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 159
    volume: 127
    pitch: 250
    script:
      - {fade: 102, glide: 0, ticks: 3}
      - {taps: [0, 2, 3, 4, 5, 7, 11], seed: 742, integrate: true, volume: 72, fade: 32, ticks: 14}
      - {fade: 0, ticks: 41}

  lynx/agogo-bell:
    description: An iron bell, tuned by its note
    note: E5
    priority: 82
    gain_db: -6.5
    tick_hz: 240
    taps: [7]
    seed: 4
    volume: 127
    script:
      - {fade: 64, ticks: 5}
      - {fade: 25, ticks: 19}
      - {fade: 0, ticks: 38}

  lynx/cabasa:
    description: Beads rubbed on a drum of steel
    priority: 62
    gain_db: -5.5
    tick_hz: 240
    taps: [0, 1, 3, 4, 10, 11]
    seed: 8
    volume: 32
    frequency: 32
    script:
      - {fade: 127, ticks: 5}
      - {fade: 38, ticks: 6}
      - {fade: 0, ticks: 9}

  lynx/maracas:
    description: A short, dry shake
    priority: 62
    gain_db: -7.5
    tick_hz: 240
    taps: [0, 4, 5, 7, 11]
    volume: 57
    frequency: 22
    script:
      - {fade: 127, ticks: 2}
      - {fade: 36, ticks: 4}
      - {fade: 0, ticks: 6}

  lynx/shaker:
    description: A soft, swishing shake
    priority: 62
    gain_db: -8.0
    tick_hz: 240
    taps: [0, 4, 5, 7, 11]
    volume: 19
    frequency: 28
    script:
      - {fade: 127, ticks: 7}
      - {fade: 41, ticks: 7}
      - {fade: 0, ticks: 10}

  lynx/short-whistle:
    description: A short blast on a samba whistle
    note: D7
    priority: 80
    gain_db: -2.0
    tick_hz: 240
    taps: [3]
    seed: 3
    integrate: true
    volume: 19
    script:
      - {fade: 63, ticks: 2}
      - loop: 2
        steps:
          - {fade: 38, ticks: 4}
          - {fade: 63, ticks: 4}
      - {fade: 0, ticks: 5}

  lynx/long-whistle:
    description: A long blast on a samba whistle
    note: B6
    priority: 80
    gain_db: -2.0
    tick_hz: 240
    taps: [3]
    seed: 3
    integrate: true
    volume: 19
    script:
      - {fade: 63, ticks: 2}
      - loop: 10
        steps:
          - {fade: 38, ticks: 4}
          - {fade: 63, ticks: 4}
      - {fade: 0, ticks: 8}

  lynx/short-guiro:
    description: A quick scrape
    priority: 66
    gain_db: -4.5
    tick_hz: 240
    taps: [0, 5]
    volume: 127
    frequency: 76
    script:
      - loop: 5
        steps:
          - {volume: 127, fade: 13, ticks: 3}
      - {fade: 0, ticks: 2}

  lynx/long-guiro:
    description: A slow scrape that speeds up
    priority: 66
    gain_db: -9.0
    tick_hz: 240
    taps: [0, 5]
    volume: 108
    frequency: 94
    script:
      - loop: 8
        steps:
          - {volume: 108, fade: 6, ticks: 6}
      - frequency: 82
      - loop: 7
        steps:
          - {volume: 127, fade: 13, ticks: 4}
      - {fade: 0, ticks: 2}

  lynx/claves:
    description: Two hard sticks
    note: D7
    priority: 84
    gain_db: 1.0
    tick_hz: 240
    taps: [3]
    seed: 3
    integrate: true
    volume: 69
    script:
      - {fade: 26, ticks: 4}
      - {fade: 0, ticks: 11}

  lynx/block:
    description: A wood block, tuned by its note
    note: A5
    priority: 84
    gain_db: 3.0
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 135
    integrate: true
    volume: 47
    pitch: 150
    script:
      - {fade: 32, glide: 0, ticks: 2}
      - {fade: 12, ticks: 5}
      - {fade: 0, ticks: 10}

  lynx/muted-cuica:
    description: A high squeak of a friction drum
    note: D5
    priority: 80
    gain_db: 2.0
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 295
    integrate: true
    volume: 11
    pitch: -300
    script:
      - {fade: 36, glide: 200, ticks: 6}
      - {fade: 0, glide: 450, ticks: 19}

  lynx/open-cuica:
    description: A falling moan of a friction drum
    note: E4
    priority: 80
    gain_db: 0.5
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 295
    integrate: true
    volume: 11
    pitch: 500
    script:
      - {fade: 36, glide: 300, ticks: 7}
      - {fade: 25, glide: -200, ticks: 24}
      - {fade: 0, glide: -400, ticks: 26}

  lynx/muted-triangle:
    description: A triangle held in the hand
    note: E6
    priority: 64
    gain_db: -6.5
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 11
    volume: 127
    script:
      - {fade: 46, ticks: 4}
      - {fade: 0, ticks: 15}

  lynx/open-triangle:
    description: A ringing triangle
    note: E6
    priority: 64
    gain_db: -13.0
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 11
    volume: 127
    script:
      - {fade: 60, ticks: 55}
      - {fade: 30, ticks: 69}
      - {fade: 12, ticks: 90}
      - {fade: 0, ticks: 130}

  lynx/high-q:
    description: An electronic zap
    note: C4
    priority: 92
    gain_db: -0.5
    tick_hz: 240
    taps: [2]
    seed: 1
    integrate: true
    volume: 127
    pitch: 3000
    script:
      - {fade: 94, glide: 600, ticks: 5}
      - {fade: 0, glide: -600, ticks: 9}

  lynx/slap:
    description: A sharp smack
    priority: 92
    tick_hz: 240
    taps: [0, 1, 3, 4, 5, 10]
    volume: 127
    frequency: 82
    script:
      - {fade: 64, sweep: 199, ticks: 4}
      - {fade: 0, sweep: 327, ticks: 10}

  lynx/scratch-push:
    description: A record pushed forward
    priority: 90
    gain_db: -8.0
    tick_hz: 240
    taps: [0, 5]
    volume: 38
    frequency: 199
    script:
      - {fade: 127, sweep: 62, ticks: 11}
      - {fade: 0, sweep: 110, ticks: 15}

  lynx/scratch-pull:
    description: A record pulled back
    priority: 90
    gain_db: -8.0
    tick_hz: 240
    taps: [0, 5]
    volume: 51
    frequency: 70
    script:
      - {fade: 127, sweep: 124, ticks: 8}
      - {fade: 0, sweep: 294, ticks: 19}

  lynx/sticks:
    description: Two drumsticks struck together
    priority: 92
    gain_db: -0.5
    tick_hz: 240
    taps: [1, 4]
    volume: 127
    frequency: 32
    script:
      - {fade: 64, ticks: 2}
      - {taps: [3], seed: 3, integrate: true, volume: 32, frequency: 76, fade: 0, ticks: 6}

  lynx/click:
    description: A square click
    note: C6
    priority: 92
    gain_db: -3.5
    tick_hz: 240
    taps: [0]
    volume: 127
    script:
      - wait: 2
      - {fade: 0, ticks: 2}

  lynx/metronome:
    description: The tick of a metronome
    note: E6
    priority: 92
    gain_db: 2.5
    tick_hz: 240
    taps: [7]
    seed: 39
    integrate: true
    volume: 46
    script:
      - {fade: 17, ticks: 3}
      - {fade: 0, ticks: 5}

  lynx/metronome-bell:
    description: The bell of a metronome
    note: C7
    priority: 92
    gain_db: -5.5
    tick_hz: 240
    taps: [10]
    seed: 2
    volume: 127
    script:
      - {fade: 56, ticks: 8}
      - {fade: 20, ticks: 31}
      - {fade: 0, ticks: 53}

  lynx/jingle-bells:
    description: A shake of sleigh bells
    priority: 66
    gain_db: -6.0
    tick_hz: 240
    taps: [1, 3, 5, 7, 11]
    seed: 682
    volume: 89
    frequency: 58
    script:
      - {fade: 44, ticks: 8}
      - {volume: 127, fade: 48, ticks: 10}
      - {volume: 91, fade: 38, ticks: 11}
      - {volume: 61, fade: 0, ticks: 62}

  lynx/bell-tree:
    description: A run down a stack of small bells
    note: A6
    priority: 66
    gain_db: -8.0
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 11
    volume: 89
    pitch: 900
    script:
      - {fade: 51, ticks: 12}
      - {volume: 108, pitch: 700, fade: 57, ticks: 12}
      - {volume: 127, pitch: 400, fade: 64, ticks: 12}
      - {volume: 114, pitch: 200, fade: 57, ticks: 12}
      - {volume: 102, pitch: 0, fade: 36, ticks: 86}
      - {fade: 0, ticks: 259}

  lynx/castanets:
    description: A double clack
    priority: 82
    gain_db: -3.0
    tick_hz: 240
    taps: [1, 4]
    volume: 127
    frequency: 44
    script:
      - {fade: 0, ticks: 4}
      - {volume: 108, fade: 32, ticks: 3}
      - {fade: 0, ticks: 5}

  lynx/muted-surdo:
    description: A damped samba bass drum
    note: E2
    priority: 108
    gain_db: 3.0
    tick_hz: 240
    taps: [0, 2, 4, 5]
    seed: 7
    integrate: true
    volume: 97
    pitch: 450
    script:
      - {fade: 51, glide: 0, ticks: 5}
      - {fade: 18, ticks: 10}
      - {fade: 0, ticks: 14}

  lynx/open-surdo:
    description: A booming samba bass drum
    note: D2
    priority: 108
    gain_db: 2.0
    tick_hz: 240
    taps: [0, 2, 4, 5]
    seed: 7
    integrate: true
    volume: 97
    pitch: 400
    script:
      - {fade: 54, glide: 0, ticks: 7}
      - {fade: 27, ticks: 36}
      - {fade: 0, glide: -80, ticks: 91}

  lynx/finger-snap:
    description: A snap of the fingers
    priority: 92
    gain_db: -2.0
    tick_hz: 240
    taps: [0, 1, 3, 4, 5, 10]
    volume: 127
    frequency: 99
    script:
      - {fade: 38, ticks: 3}
      - {fade: 10, ticks: 5}
      - {fade: 0, ticks: 10}

  lynx/brush-tap:
    description: A wire brush tapped on a snare drum
    priority: 110
    gain_db: -5.0
    tick_hz: 240
    taps: [0, 3, 5, 11]
    volume: 64
    frequency: 76
    script:
      - {fade: 127, ticks: 2}
      - {fade: 44, ticks: 8}
      - {fade: 15, ticks: 12}
      - {fade: 0, ticks: 16}

  lynx/brush-swirl:
    description: A wire brush swept round a snare drum
    priority: 66
    gain_db: -19.0
    tick_hz: 240
    taps: [0, 3, 5, 11]
    volume: 19
    frequency: 82
    script:
      - {fade: 127, sweep: 58, ticks: 29}
      - {fade: 64, sweep: 76, ticks: 38}
      - {fade: 0, sweep: 94, ticks: 53}
