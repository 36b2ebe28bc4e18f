# Instruments and drums that the real driver plays exactly, at 60 Hz. Program numbers follow the
# order here: add at the end.
#
# They use nothing that the driver lacks, so:
# - the level is in `volume`, and there is no `gain_db`;
# - a release starts from a level that the script never goes below, and what dies away has none;
# - vibrato is in divider steps, and a chord changes the waveform's period under a fixed `tuning`;
# - `key_range` ends where Mikey's dividers are more than 15 cents apart.
version: 1
description: Lynx sounds for games, exact on the real driver
bank: 115

presets:
  # --- Basses ---
  lynx/game-bass:
    description: A round triangle bass
    key_range: [C1, F4]
    taps: [11]
    seed: 63
    integrate: true
    volume: 18
    release: [{fade: 0, ticks: 3}]

  lynx/game-stair-bass:
    description: A stepped triangle that buzzes, with an accent
    key_range: [C1, C5]
    taps: [3]
    seed: 3
    integrate: true
    volume: 84
    script: [{fade: 46, ticks: 8}]
    release: [{volume: 46, fade: 0, ticks: 3}]

  lynx/game-pick-bass:
    description: A bright pick on a round string that dies away
    key_range: [C1, C5]
    taps: [0, 3, 4]
    seed: 13
    volume: 84
    script:
      - wait: 2
      - {taps: [3], seed: 3, integrate: true, volume: 66, fade: 34, ticks: 24}
      - {fade: 0, ticks: 100}

  lynx/game-saw-bass:
    description: Close to a sawtooth, and darker as it settles
    key_range: [C1, C5]
    taps: [3, 7]
    seed: 21
    integrate: true
    volume: 84
    script: [{fade: 44, ticks: 12}]
    release: [{volume: 44, fade: 0, ticks: 3}]

  lynx/game-growl-bass:
    description: A fuzzy 15-step pattern
    key_range: [C1, C5]
    taps: [0, 1, 3, 7]
    volume: 82
    script: [{fade: 48, ticks: 10}]
    release: [{volume: 48, fade: 0, ticks: 3}]

  lynx/game-punch-bass:
    description: A square bass that starts an octave up
    key_range: [C1, C5]
    tuning: 4
    taps: [0]
    volume: 80
    script:
      - wait: 2
      - {taps: [1], fade: 46, ticks: 8}

  # --- Leads ---
  lynx/game-square-lead:
    description: A square with a late vibrato
    key_range: [C2, C7]
    taps: [0]
    volume: 56
    script: &late-vibrato
      - wait: 18
      - loop: forever
        steps:
          - {frequency: -1, frequency_step: 0.6, wait: 5}
          - {frequency: 2, frequency_step: -0.6, wait: 5}
    release: &vibrato-release [{frequency: 0, fade: 0, ticks: 6}]

  lynx/game-pulse-lead:
    description: A 25 % pulse with a late vibrato
    key_range: [C2, C7]
    taps: [0, 1, 2]
    volume: 64
    script: *late-vibrato
    release: *vibrato-release

  lynx/game-thin-lead:
    description: A 17 % pulse with an accent
    key_range: [C2, F6]
    taps: [0, 1, 2, 3, 4]
    volume: 96
    script: [{fade: 64, ticks: 8}]
    release: [{volume: 64, fade: 0, ticks: 4}]

  lynx/game-reed:
    description: A nasal reed
    key_range: [C2, C6]
    taps: [1, 3, 5]
    seed: 5
    volume: 54
    release: [{fade: 0, ticks: 4}]

  lynx/game-flute:
    description: A soft triangle with a late vibrato
    key_range: [C3, C6]
    taps: [3]
    seed: 3
    integrate: true
    volume: 46
    script: *late-vibrato
    release: *vibrato-release

  lynx/game-brass:
    description: A bright pulse that swells quickly
    key_range: [C2, G#6]
    taps: [0, 1, 2, 3]
    volume: 36
    script: [{fade: 70, ticks: 5}]
    release: [{volume: 44, fade: 0, ticks: 4}]

  # --- Keys ---
  lynx/game-piano:
    description: A 33 % pulse that is struck and dies away
    key_range: [C2, C7]
    taps: [0, 1]
    volume: 96
    script:
      - {fade: 48, ticks: 12}
      - {fade: 16, ticks: 50}
      - {fade: 0, ticks: 90}

  lynx/game-tines:
    description: An electric piano that barks, then rings round
    key_range: [C2, C6]
    taps: [3]
    seed: 3
    integrate: true
    volume: 100
    script:
      - {fade: 44, ticks: 8}
      - {fade: 16, ticks: 50}
      - {fade: 0, ticks: 90}

  lynx/game-clav:
    description: A snapping, narrow pulse
    key_range: [C2, D6]
    taps: [0, 1, 2, 3, 4, 5]
    volume: 124
    script:
      - {fade: 60, ticks: 8}
      - {fade: 0, ticks: 70}

  lynx/game-organ:
    description: A hollow organ with a click of the octave
    key_range: [C2, C6]
    tuning: 8
    taps: [1]
    volume: 52
    script:
      - wait: 2
      - {taps: [0, 3, 4], seed: 13}
    release: [{fade: 0, ticks: 3}]

  # --- Pads ---
  lynx/game-strings:
    description: A bowed pulse that swells, with vibrato
    key_range: [C2, F6]
    taps: [0, 1, 2, 3, 4]
    volume: 32
    script:
      - {fade: 72, ticks: 12}
      - loop: forever
        steps:
          - {frequency: -1, frequency_step: 0.5, wait: 6}
          - {frequency: 2, frequency_step: -0.5, wait: 6}
    release: [{frequency: 0, volume: 36, fade: 0, ticks: 16}]

  lynx/game-warm-pad:
    description: A slow, round swell
    key_range: [C2, C6]
    taps: [3]
    seed: 3
    integrate: true
    volume: 24
    script: [{fade: 50, ticks: 24}]
    release: [{volume: 25, fade: 0, ticks: 24}]

  lynx/game-tremolo-pad:
    description: A square that pulses five times a second
    key_range: [C2, C7]
    taps: [0]
    volume: 62
    script:
      - loop: forever
        steps:
          - {fade: 38, ticks: 6}
          - {fade: 62, ticks: 6}
    release: [{volume: 38, fade: 0, ticks: 14}]

  lynx/game-hollow-pad:
    description: A steady, hollow pad with a late vibrato and a long release
    key_range: [C2, C6]
    taps: [0, 3, 4]
    seed: 13
    volume: 50
    script: *late-vibrato
    release: [{frequency: 0, fade: 0, ticks: 24}]

  # --- Plucks ---
  lynx/game-pluck:
    description: A short, thin pluck
    key_range: [C2, G#6]
    taps: [0, 1, 2, 3]
    volume: 124
    script:
      - {fade: 52, ticks: 8}
      - {fade: 0, ticks: 36}

  lynx/game-guitar:
    description: A reedy string with a long decay
    key_range: [C2, D6]
    taps: [0, 2]
    volume: 88
    script:
      - {fade: 42, ticks: 12}
      - {fade: 0, ticks: 90}

  lynx/game-harp:
    description: A soft, round pluck
    key_range: [C2, F6]
    taps: [2]
    seed: 1
    integrate: true
    volume: 100
    script:
      - {fade: 40, ticks: 12}
      - {fade: 0, ticks: 60}

  lynx/game-echo-pluck:
    description: A square pluck with two echoes
    key_range: [C2, C7]
    taps: [0]
    volume: 104
    script:
      - {fade: 20, ticks: 10}
      - {volume: 60, fade: 12, ticks: 10}
      - {volume: 32, fade: 0, ticks: 14}

  # --- Bells ---
  lynx/game-bell:
    description: A glassy strike that settles to a soft ring
    key_range: [C3, C6]
    taps: [0, 3, 4]
    seed: 13
    volume: 88
    script:
      - {fade: 36, ticks: 14}
      - {fade: 12, ticks: 40}
    release: [{volume: 12, fade: 0, ticks: 36}]

  lynx/game-chime:
    description: A twelfth above, then a square that dies away
    key_range: [C3, F6]
    tuning: 6
    taps: [0]
    volume: 84
    script:
      - wait: 2
      - {taps: [2], fade: 32, ticks: 16}
      - {fade: 0, ticks: 70}

  lynx/game-marimba:
    description: A wooden knock two octaves up, then a round bar
    key_range: [C2, C6]
    tuning: 8
    taps: [0]
    volume: 56
    script:
      - wait: 2
      - {taps: [3], seed: 3, integrate: true, volume: 84, fade: 28, ticks: 12}
      - {fade: 0, ticks: 20}

  # --- Chords, in just intonation ---
  lynx/game-major:
    description: A major chord on one channel, on every key
    key_range: [C2, C5]
    tuning: 15
    taps: [0, 3]
    volume: 48
    script:
      - loop: forever
        steps:
          - {taps: [0, 3], wait: 3}
          - {taps: [5], wait: 3}
          - {taps: [4], wait: 3}
    release: [{fade: 0, ticks: 4}]

  lynx/game-minor:
    description: A minor chord on one channel, on every key
    key_range: [C2, F5]
    tuning: 12
    taps: [5]
    volume: 48
    script:
      - loop: forever
        steps:
          - {taps: [5], wait: 3}
          - {taps: [4], wait: 3}
          - {taps: [3], wait: 3}
    release: [{fade: 0, ticks: 4}]

  lynx/game-octaves:
    description: A square that trills at the octave
    key_range: [C2, C7]
    tuning: 4
    taps: [1]
    volume: 48
    script:
      - loop: forever
        steps:
          - {taps: [1], wait: 3}
          - {taps: [0], wait: 3}
    release: [{fade: 0, ticks: 4}]

  # --- Drums. Priorities and choke groups are as in lynx/drums. ---
  lynx/game-drums:
    description: A small General MIDI kit
    keys:
      35: {preset: game-kick, note: G2}
      36: game-kick
      37: game-stick
      38: game-snare
      39: game-clap
      40: game-snare
      41: {preset: game-tom, note: C3}
      42: {preset: game-hat, choke: 1}
      43: {preset: game-tom, note: D#3}
      44: {preset: game-hat, choke: 1}
      45: {preset: game-tom, note: F#3}
      46: {preset: game-open-hat, choke: 1}
      47: {preset: game-tom, note: A3}
      48: {preset: game-tom, note: C4}
      49: {preset: game-crash, choke: 8}
      50: {preset: game-tom, note: D#4}
      51: {preset: game-ride, choke: 9}
      52: {preset: game-crash, choke: 8}
      53: {preset: game-ride, choke: 9}
      54: game-tambourine
      55: {preset: game-crash, choke: 8}
      56: game-cowbell
      57: {preset: game-crash, choke: 8}
      58: game-scrape
      59: {preset: game-ride, choke: 9}
      60: {preset: game-conga, note: G4}
      61: {preset: game-conga, note: D4}
      62: {preset: game-block, note: D4}
      63: {preset: game-conga, note: C4}
      64: {preset: game-conga, note: G3}
      65: {preset: game-cowbell, note: F4}
      66: {preset: game-cowbell, note: C4}
      67: {preset: game-cowbell, note: A5}
      68: {preset: game-cowbell, note: E5}
      69: game-shaker
      70: game-shaker
      71: {preset: game-whistle, note: D7, choke: 2}
      72: {preset: game-whistle, choke: 2}
      73: {preset: game-scrape, choke: 3}
      74: {preset: game-scrape, choke: 3}
      75: {preset: game-block, note: C7}
      76: {preset: game-block, note: C6}
      77: {preset: game-block, note: G5}
      78: {preset: game-tom, note: C5, choke: 4}
      79: {preset: game-tom, note: G4, choke: 4}
      80: {preset: game-hat, choke: 5}
      81: {preset: game-triangle, choke: 5}

  lynx/game-kick:
    description: A kick drum that drops an octave and a half
    note: A2
    priority: 130
    taps: [5]
    seed: 7
    integrate: true
    volume: 127
    script:
      - {frequency: -120, sweep: 60, fade: 70, ticks: 3}
      - {sweep: 150, fade: 0, ticks: 8}

  lynx/game-snare:
    description: A thump, then noise
    priority: 126
    taps: [0]
    volume: 120
    frequency: 600
    script:
      - {sweep: 700, ticks: 2}
      - {taps: [0, 3, 5, 11], volume: 96, frequency: 60, fade: 0, ticks: 9}

  lynx/game-stick:
    description: A side stick
    priority: 112
    taps: [1, 4]
    volume: 120
    frequency: 70
    script: [{fade: 0, ticks: 3}]

  lynx/game-clap:
    description: A hand clap
    priority: 116
    taps: [0, 1, 3, 4, 5, 10]
    volume: 127
    frequency: 142
    script:
      - {fade: 20, ticks: 2}
      - {volume: 110, fade: 0, ticks: 7}

  lynx/game-tom:
    description: A tom that sags in pitch
    note: F#3
    priority: 114
    taps: [3]
    seed: 3
    integrate: true
    volume: 84
    script: [{sweep: 90, fade: 0, ticks: 15}]

  lynx/game-hat:
    description: A closed hi-hat
    priority: 70
    taps: [0, 1, 3, 4, 10, 11]
    seed: 8
    volume: 64
    frequency: 25
    script: [{fade: 0, ticks: 3}]

  lynx/game-open-hat:
    description: An open hi-hat
    priority: 74
    taps: [0, 1, 3, 4, 10, 11]
    seed: 8
    volume: 24
    frequency: 25
    script: [{fade: 0, ticks: 30}]

  lynx/game-crash:
    description: A crash cymbal
    priority: 106
    taps: [0, 4, 5, 7, 11]
    volume: 48
    frequency: 36
    script:
      - {fade: 18, ticks: 24}
      - {fade: 0, ticks: 56}

  lynx/game-ride:
    description: A ride cymbal
    priority: 76
    taps: [2, 7, 10, 11]
    seed: 70
    volume: 30
    frequency: 31
    script:
      - {fade: 12, ticks: 4}
      - {fade: 0, ticks: 50}

  lynx/game-tambourine:
    description: A tambourine
    priority: 72
    taps: [3, 5, 11]
    seed: 682
    volume: 56
    frequency: 47
    script: [{fade: 0, ticks: 8}]

  lynx/game-shaker:
    description: A shaker
    priority: 66
    taps: [0, 3, 5, 11]
    volume: 40
    frequency: 18
    script: [{fade: 0, ticks: 5}]

  lynx/game-scrape:
    description: A guiro
    priority: 64
    taps: [0, 1, 3, 4, 5, 10]
    volume: 56
    frequency: 110
    script:
      - loop: 5
        steps: [{volume: 56, fade: 0, ticks: 2}]

  lynx/game-cowbell:
    description: A cowbell, which is also the timbales and the agogo
    note: C#5
    priority: 86
    taps: [0, 2, 3]
    volume: 56
    script: [{fade: 0, ticks: 9}]

  lynx/game-conga:
    description: A hand drum
    note: C4
    priority: 88
    taps: [3]
    seed: 3
    integrate: true
    volume: 64
    script: [{fade: 0, ticks: 8}]

  lynx/game-block:
    description: A wood block
    note: C6
    priority: 84
    taps: [1]
    integrate: true
    volume: 100
    script: [{fade: 0, ticks: 4}]

  lynx/game-whistle:
    description: A whistle
    note: B6
    priority: 82
    taps: [0]
    volume: 40
    script:
      - wait: 8
      - {fade: 0, ticks: 3}

  lynx/game-triangle:
    description: A triangle
    note: E8
    priority: 62
    taps: [0]
    volume: 18
    script: [{fade: 0, ticks: 50}]
