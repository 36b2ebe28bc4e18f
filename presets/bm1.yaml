# BM-1 presets. docs/beeper.md explains the keys.
version: 1
description: Waveforms made by eleven bytes of Z80 code

presets:
  bm1/square:
    description: A plain sustained square with no envelope
    patch: reset_all

  bm1/saw:
    description: An eight-step sawtooth
    gain_db: 3
    patch: saw_wave
    level: {release: {to: 0, ticks: 4}}

  bm1/harmonics:
    description: Three octaves of squares, the highest the loudest
    gain_db: 3
    patch: harmonics
    level: {release: {to: 0, ticks: 4}}

  bm1/pulse:
    description: A 25 % pulse that fades through the engine's own eight volumes
    patch: duty_vol_ch1
    parameter_high: $40
    parameter_low: {start: $70, release: {to: 0, ticks: 7}}

  bm1/pwm:
    description: A pulse whose width sways slowly
    extends: bm1/pulse
    parameter_high: {start: $80, loop: [{to: $28, ticks: 70}, {to: $80, ticks: 70}]}

  bm1/pluck:
    description: A pulse that narrows as it dies away
    gain_db: 1.5
    patch: duty_vol_ch1
    parameter_high: [$70, {to: $18, ticks: 64}]
    parameter_low:
      start: [$7F, {to: $30, ticks: 16}, {to: 0, ticks: 48}]
      release: {to: 0, ticks: 4}
    length: 64

  bm1/sid:
    description: A pulse whose width moves one step each period, as on the SID
    patch: sid_sound_ch1
    key_range: [C1, C5]
    level: {release: {to: 0, ticks: 4}}

  bm1/pin:
    description: The thin, buzzing pin pulse of early beeper music
    gain_db: 5
    patch: pfm
    parameter_high: 0
    key_range: [C3, C7]
    level: {release: {to: 0, ticks: 3}}

  bm1/organ:
    description: A reedy organ whose harmonics turn slowly
    gain_db: 3
    patch: organ_ch1
    parameter_high: {start: 4, loop: [{to: 15, ticks: 40}, {to: 4, ticks: 40}]}
    level: {release: {to: 0, ticks: 3}}

  bm1/supersquare:
    description: Two squares that phase against each other
    patch: supersquare_ch1
    key_range: [C3, C7]
    tick_hz: 20
    level: {release: {to: 0, ticks: 2}}

  bm1/phaser:
    description: A hollow, gritty tone from decimal arithmetic
    gain_db: -1
    patch: phaserlike
    key_range: [C1, C6]
    level: {release: {to: 0, ticks: 4}}

  bm1/oboe:
    description: A nasal reed with a late vibrato
    gain_db: 3
    patch: oboe
    key_range: [C2, C6]
    pitch:
      start: {hold: 20}
      loop: [{to: 0.12, ticks: 3}, {to: -0.12, ticks: 6}, {to: 0, ticks: 3}]
    level: {start: [40, {to: 100, ticks: 3}], release: {to: 0, ticks: 4}}

  bm1/heavy:
    description: A hard, distorted bass
    gain_db: -1
    patch: hardnheavy
    key_range: [C1, C5]
    level: {release: {to: 0, ticks: 3}}

  bm1/phat:
    description: A thick bass with a rough edge
    gain_db: 1
    patch: phat2
    key_range: [C1, C5]
    level: {start: [100, {to: 70, ticks: 12}], release: {to: 0, ticks: 3}}

  bm1/growl:
    description: A bass that is smooth for part of each period and buzzes for the rest
    gain_db: 1
    patch: phat4
    key_range: [C1, C5]
    level: {release: {to: 0, ticks: 3}}

  bm1/sync:
    description: A sweep like hard sync, from a patch that folds the accumulator
    gain_db: 2
    patch: add a,ixh; xor h; out; rrca; out; rrca; rrca
    key_range: [C3, C7]
    parameter_high:
      start: [$30, {to: $58, ticks: 24}]
      loop: [{to: $28, ticks: 50}, {to: $58, ticks: 50}]
    level: {release: {to: 0, ticks: 4}}

  bm1/morph:
    description: A sawtooth whose slots are rewritten as it plays, as a function would
    key_range: [C3, C7]
    gain_db: 2
    patch: saw_wave
    changes:
      loop:
        - {hold: 6}
        - slots: {8: rlca, 9: rlca}
        - {hold: 6}
        - slots: {1: cpl, 7: xor h}
        - {hold: 6}
        - patch: saw_wave
    level: {release: {to: 0, ticks: 4}}

  bm1/arpeggio:
    description: A major chord on one channel, as a table plays it
    extends: bm1/pulse
    pitch: {loop: [0, {hold: 2}, 4, {hold: 2}, 7, {hold: 2}]}

  bm1/glitch:
    description: An effect, in which a patch scrambles its own accumulator into false chords
    patch: fake_chord_ch1
    parameter_low: {loop: [1, {hold: 7}, 2, {hold: 7}, 5, {hold: 7}, 3, {hold: 7}]}
    level: {release: {to: 0, ticks: 3}}

  bm1/noise:
    description: Sustained noise, whose colour and volume are on the two knobs
    gain_db: -2
    patch: noise_vol_ch1
    divider: $2174
    parameter_low: {start: $70, release: {to: 0, ticks: 14}}

  # The kit's sounds. The first three are the click drums as songs have them.
  bm1/kick:
    description: The engine's own kick
    priority: 90
    drum: {type: kick, divider: $0C00}

  bm1/snare:
    description: The engine's own snare
    priority: 80
    drum: snare

  bm1/hihat:
    description: The engine's own hi-hat
    gain_db: -6
    priority: 60
    drum: {type: hihat, volume: 48}

  bm1/open-hihat:
    description: The hi-hat's routine, left to run for a quarter of a second
    gain_db: -9
    priority: 60
    tick_hz: 240
    drum: {type: hihat, steps: 15000}
    level: [100, {to: 50, ticks: 10}, {to: 0, ticks: 50}]

  bm1/crash:
    description: The same routine, dying away over a second
    gain_db: -8
    priority: 70
    tick_hz: 240
    drum: {type: hihat, steps: 60000}
    level: [100, {to: 40, ticks: 40}, {to: 12, ticks: 80}, {to: 0, ticks: 130}]

  bm1/ride:
    description: A tick of noise with a quiet tail
    extends: bm1/crash
    level: [100, {to: 25, ticks: 5}, {to: 0, ticks: 110}]

  bm1/shaker:
    description: A soft, short swell of noise
    gain_db: -11
    extends: bm1/open-hihat
    level: [30, {to: 100, ticks: 4}, {to: 0, ticks: 10}]

  bm1/long-snare:
    description: A burst of darker noise
    gain_db: 2
    priority: 80
    tick_hz: 240
    one_shot: true
    patch: noise_vol_ch1
    divider: $2174
    level: [100, {to: 40, ticks: 10}, {to: 0, ticks: 26}]

  bm1/clap:
    description: Three quick bursts of that noise
    gain_db: 1
    extends: bm1/long-snare
    level: [100, 40, 10, 100, 40, 10, 100, {to: 30, ticks: 8}, {to: 0, ticks: 20}]

  bm1/tom:
    description: A falling tone, for toms and hand drums
    gain_db: 9
    priority: 70
    tick_hz: 240
    one_shot: true
    patch: add a,a; sbc a,a; xor h; rrca; out; rrca; out; rrca
    period_bits: 16
    pitch: [7, {to: 0, ticks: 6}, {to: -4, ticks: 40}]
    level: [100, {to: 50, ticks: 16}, {to: 0, ticks: 30}]

  bm1/deep-kick:
    description: A tone that falls fast and far
    gain_db: 11
    extends: bm1/tom
    priority: 90
    note: A1
    pitch: [30, {to: 10, ticks: 4}, {to: 0, ticks: 10}, {to: -4, ticks: 22}]
    level: [100, {hold: 14}, {to: 0, ticks: 22}]

  bm1/block:
    description: A short knock, for sticks and wood blocks
    extends: bm1/tom
    priority: 50
    pitch: [5, 0]
    level: [100, {to: 0, ticks: 10}]

  bm1/metal:
    description: Two pitches traded so fast that they clang, for bells
    gain_db: -3
    priority: 50
    tick_hz: 480
    one_shot: true
    pitch: {loop: [0, 6.8]}
    level: [100, {to: 35, ticks: 16}, {to: 0, ticks: 90}]

  bm1/whistle:
    description: A short trill
    gain_db: 3
    extends: bm1/tom
    priority: 50
    pitch: {start: 0, loop: [{to: 1, ticks: 4}, {to: 0, ticks: 4}]}
    level: [60, {to: 100, ticks: 4}, {hold: 30}, {to: 0, ticks: 6}]

  bm1/drums:
    description: Click drums, noises and swept tones on the General MIDI keys
    keys:
      # The SC-88Pro's kicks: standard, jazz from 6, room from 8, power from 10, and electronic.
      0: bm1/kick
      1: bm1/deep-kick
      2: {preset: bm1/deep-kick, note: A#1}
      3: {preset: bm1/deep-kick, note: G#1}
      4: bm1/kick
      5: {preset: bm1/deep-kick, note: G1}
      6: {preset: bm1/deep-kick, note: C2, gain_db: -2}
      7: {preset: bm1/deep-kick, note: A#1, gain_db: -2}
      8: {preset: bm1/deep-kick, note: G1}
      9: {preset: bm1/deep-kick, note: F1}
      10: {preset: bm1/deep-kick, note: F#1}
      11: {preset: bm1/deep-kick, note: E1}
      12: bm1/kick
      # XG: surdos, high Q, whip, scratches, snap, clicks and brushes.
      13: {preset: bm1/block, note: E2, gain_db: 4, choke: 4}
      14: {preset: bm1/tom, note: D2, choke: 4}
      15: {preset: bm1/deep-kick, note: C4, priority: 50, gain_db: -6}
      16: {preset: bm1/snare, gain_db: -3}
      17: {preset: bm1/scratch, note: G3, choke: 5}
      18: {preset: bm1/scratch, note: C3, choke: 5}
      19: {preset: bm1/snare, gain_db: -5}
      20: {preset: bm1/block, note: C7, gain_db: -3}
      21: {preset: bm1/block, note: E6, gain_db: -2}
      22: {preset: bm1/metal, note: C7, gain_db: -3}
      23: {preset: bm1/block, note: G5, gain_db: -2}
      24: {preset: bm1/block, note: G6, gain_db: -2}
      25: {preset: bm1/long-snare, gain_db: -7, choke: 6}
      26: {preset: bm1/brush-swirl, choke: 6}
      # General MIDI 2, of which 35 to 81 are General MIDI's.
      27: {preset: bm1/deep-kick, note: C4, priority: 50, gain_db: -6}
      28: {preset: bm1/snare, gain_db: -3}
      29: {preset: bm1/scratch, note: G3, choke: 5}
      30: {preset: bm1/scratch, note: C3, choke: 5}
      31: {preset: bm1/block, note: A6}
      32: {preset: bm1/block, note: C6, gain_db: -2}
      33: {preset: bm1/block, note: E6, gain_db: -2}
      34: {preset: bm1/metal, note: C7, gain_db: -3}
      35: bm1/deep-kick
      36: bm1/kick
      37: {preset: bm1/block, note: A5}
      38: bm1/long-snare
      39: bm1/clap
      40: bm1/snare
      41: {preset: bm1/tom, note: F2, pan: 0.4}
      42: {preset: bm1/hihat, choke: 1, pan: -0.2}
      43: {preset: bm1/tom, note: A2, pan: 0.25}
      44: {preset: bm1/hihat, choke: 1, pan: -0.2, gain_db: -3}
      45: {preset: bm1/tom, note: C3, pan: 0.1}
      46: {preset: bm1/open-hihat, choke: 1, pan: -0.2}
      47: {preset: bm1/tom, note: E3, pan: -0.1}
      48: {preset: bm1/tom, note: G3, pan: -0.25}
      49: {preset: bm1/crash, pan: -0.3}
      50: {preset: bm1/tom, note: B3, pan: -0.4}
      51: {preset: bm1/ride, pan: 0.3}
      52: {preset: bm1/crash, pan: 0.4, gain_db: -2}
      53: {preset: bm1/metal, note: E6, pan: 0.3}
      54: {preset: bm1/shaker, gain_db: 2}
      55: {preset: bm1/open-hihat, gain_db: 2}
      56: {preset: bm1/metal, note: C#5}
      57: {preset: bm1/crash, pan: 0.3}
      58: {preset: bm1/clap, gain_db: -5}
      59: {preset: bm1/ride, pan: -0.3}
      60: {preset: bm1/block, note: C5}
      61: {preset: bm1/block, note: G4}
      62: {preset: bm1/block, note: E4}
      63: {preset: bm1/tom, note: D4}
      64: {preset: bm1/tom, note: A3}
      65: {preset: bm1/tom, note: G4}
      66: {preset: bm1/tom, note: C4}
      67: {preset: bm1/metal, note: A5}
      68: {preset: bm1/metal, note: E5}
      69: bm1/shaker
      70: {preset: bm1/shaker, gain_db: -2}
      71: {preset: bm1/whistle, note: D7}
      72: {preset: bm1/whistle, note: A6}
      73: {preset: bm1/shaker, choke: 2}
      74: {preset: bm1/clap, choke: 2, gain_db: -6}
      75: {preset: bm1/block, note: D7}
      76: {preset: bm1/block, note: E6}
      77: {preset: bm1/block, note: B5}
      78: {preset: bm1/whistle, note: E5}
      79: {preset: bm1/whistle, note: G4}
      80: {preset: bm1/block, note: E8, choke: 3, gain_db: -4}
      81: {preset: bm1/metal, note: E8, choke: 3, gain_db: -4}
      82: {preset: bm1/shaker, gain_db: -1}
      83: {preset: bm1/open-hihat, gain_db: -3}
      84: {preset: bm1/metal, note: A7, gain_db: -5}
      85: {preset: bm1/block, note: B6}
      86: {preset: bm1/block, note: E2, gain_db: 4, choke: 4}
      87: {preset: bm1/tom, note: D2, choke: 4}
      # The SC-88Pro's snares: standard, jazz from 105, room from 107, power from 109, electronic
      # from 112, and brushes from 123.
      97: bm1/long-snare
      98: bm1/snare
      99: bm1/long-snare
      100: bm1/snare
      101: bm1/snare
      102: bm1/long-snare
      103: bm1/snare
      104: bm1/long-snare
      105: {preset: bm1/long-snare, gain_db: -2}
      106: {preset: bm1/long-snare, gain_db: -2}
      107: bm1/long-snare
      108: bm1/snare
      109: {preset: bm1/long-snare, gain_db: 1}
      110: {preset: bm1/snare, gain_db: 1}
      111: {preset: bm1/long-snare, gain_db: 1}
      112: bm1/snare
      113: bm1/snare
      114: bm1/long-snare
      115: bm1/snare
      116: bm1/snare
      117: bm1/snare
      118: bm1/snare
      119: bm1/snare
      120: bm1/snare
      121: bm1/snare
      122: bm1/snare
      123: {preset: bm1/long-snare, gain_db: -7}
      124: {preset: bm1/long-snare, gain_db: -9}
      125: {preset: bm1/long-snare, gain_db: -4}
      126: {preset: bm1/long-snare, gain_db: -3}
      127: {preset: bm1/snare, gain_db: -4}

  bm1/scratch:
    description: A tone that swoops up and back, like a record under the hand
    gain_db: 1
    extends: bm1/tom
    priority: 50
    pitch: [0, {to: 19, ticks: 11}, {to: 5, ticks: 15}]
    level: [30, {to: 100, ticks: 11}, {to: 0, ticks: 15}]

  bm1/brush-swirl:
    description: A slow, quiet swell of noise, like a brush on a snare drum
    gain_db: -18
    extends: bm1/crash
    priority: 50
    level: [15, {to: 100, ticks: 29}, {to: 50, ticks: 38}, {to: 0, ticks: 53}]

  # From here on, the real machine plays every sound exactly.
  bm1/wide:
    description: A square that stays in tune in the bass, with the engine's own volume
    patch: duty_vol_ch1

  bm1/hollow:
    description: A steady pulse, a third as wide as its period
    patch: duty_vol_ch1
    parameter_high: $55

  bm1/keys:
    description: A pulse that is struck and then sinks, like an electric piano
    gain_db: 1.5
    patch: duty_vol_ch1
    parameter_high: $60
    parameter_low: [$70, {hold: 7}, $50, {hold: 29}, $40]

  bm1/twang:
    description: A narrow pulse with a hard attack, like a guitar
    gain_db: 2.5
    patch: duty_vol_ch1
    parameter_high: $38
    parameter_low: [$70, {hold: 5}, $50, {hold: 29}, $30]

  bm1/mallet:
    description: A square that dies away in half a second
    gain_db: 3
    patch: duty_vol_ch1
    parameter_low: [$70, {hold: 5}, $50, {hold: 7}, $30, {hold: 9}, $10]
    length: 34

  bm1/ramp:
    description: The sawtooth, with no fade
    gain_db: 3
    patch: saw_wave

  bm1/reed:
    description: A steady nasal reed
    gain_db: 3
    patch: oboe
    key_range: [C2, C6]

  bm1/drawbars:
    description: A steady, reedy organ
    gain_db: 3
    patch: organ_ch1
    parameter_high: 8

  bm1/fuzz:
    description: A distorted tone for riffs, with no fade
    gain_db: -1
    patch: hardnheavy
    key_range: [C1, C5]

  bm1/click-tom:
    description: The engine's own kick, with a longer fall
    priority: 70
    drum: {type: kick, divider: $1C00}

  bm1/click-cymbal:
    description: The hi-hat's click at its loudest
    gain_db: -4
    priority: 65
    drum: hihat

  bm1/click-rim:
    description: The snare's click, thinned
    priority: 62
    drum: {type: snare, volume: 40}

  bm1/clicks:
    description: Only the click drums, on every key of General MIDI, GS and XG
    keys: {
      # Kicks.
      0: kick, 1: kick, 2: kick, 3: kick, 4: kick, 5: kick, 6: kick, 7: kick, 8: kick, 9: kick,
      10: kick, 11: kick, 12: kick, 35: kick, 36: kick,
      # Snares and claps.
      38: snare, 39: snare, 40: snare, 97: snare, 98: snare, 99: snare, 100: snare, 101: snare,
      102: snare, 103: snare, 104: snare, 105: snare, 106: snare, 107: snare, 108: snare,
      109: snare, 110: snare, 111: snare, 112: snare, 113: snare, 114: snare, 115: snare,
      116: snare, 117: snare, 118: snare, 119: snare, 120: snare, 121: snare, 122: snare,
      # Toms, hand drums and scratches.
      13: click-tom, 14: click-tom, 15: click-tom, 17: click-tom, 18: click-tom, 27: click-tom,
      29: click-tom, 30: click-tom, 41: click-tom, 43: click-tom, 45: click-tom, 47: click-tom,
      48: click-tom, 50: click-tom, 60: click-tom, 61: click-tom, 62: click-tom, 63: click-tom,
      64: click-tom, 65: click-tom, 66: click-tom, 78: click-tom, 79: click-tom, 86: click-tom,
      87: click-tom,
      # Cymbals, bells and whistles.
      46: click-cymbal, 49: click-cymbal, 52: click-cymbal, 55: click-cymbal, 56: click-cymbal,
      57: click-cymbal, 58: click-cymbal, 67: click-cymbal, 68: click-cymbal, 71: click-cymbal,
      72: click-cymbal,
      # Rims, brushes and wood.
      16: click-rim, 19: click-rim, 25: click-rim, 26: click-rim, 28: click-rim, 31: click-rim,
      37: click-rim, 75: click-rim, 76: click-rim, 77: click-rim, 85: click-rim, 123: click-rim,
      124: click-rim, 125: click-rim, 126: click-rim, 127: click-rim,
      # Hi-hats, rides, shakers and other ticks.
      20: hihat, 21: hihat, 22: hihat, 23: hihat, 24: hihat, 32: hihat, 33: hihat, 34: hihat,
      42: hihat, 44: hihat, 51: hihat, 53: hihat, 54: hihat, 59: hihat, 69: hihat, 70: hihat,
      73: hihat, 74: hihat, 80: hihat, 81: hihat, 82: hihat, 83: hihat, 84: hihat,
    }
