# Octode 2k16 presets. docs/beeper.md explains the keys.
version: 1
description: Squares for chords of many notes

presets:
  octode/square:
    description: A plain sustained square with no envelope

  octode/gritty:
    description: A square at the original's loop rate, with all its roughness
    keep_rate: true
    key_range: [C1, C5]

  octode/lead:
    description: A lead with a late vibrato
    tick_hz: 120
    pitch:
      start: {hold: 36}
      loop: [{to: 0.2, ticks: 5}, {to: -0.2, ticks: 10}, {to: 0, ticks: 5}]
    level: {start: [100, {to: 80, ticks: 12}], release: {to: 0, ticks: 8}}

  octode/piano:
    description: A struck note with a long decay
    tick_hz: 120
    level:
      start: [100, {to: 55, ticks: 24}, {to: 20, ticks: 120}, {to: 0, ticks: 240}]
      release: {to: 0, ticks: 10}

  octode/pluck:
    description: A short note with an octave in its attack
    gain_db: 4
    tick_hz: 120
    pitch: [12, 12, 0]
    level: {start: [100, {to: 40, ticks: 14}, {to: 0, ticks: 40}], release: {to: 0, ticks: 8}}

  octode/bass:
    description: A bass that drops onto its note
    tick_hz: 120
    key_range: [C1, C5]
    pitch: [7, {to: 0, ticks: 3}]
    level: {start: [100, {to: 70, ticks: 20}], release: {to: 0, ticks: 4}}

  octode/organ:
    description: An organ with a key click and a gentle tremolo
    tick_hz: 240
    pitch: [19, 19, 0]
    level: {loop: [{to: 80, ticks: 20}, {to: 100, ticks: 20}], release: {to: 0, ticks: 6}}

  octode/pad:
    description: A slow swell for chords, drifting a little in pitch
    tick_hz: 120
    pitch: {loop: [{to: 0.04, ticks: 25}, {to: -0.04, ticks: 50}, {to: 0, ticks: 25}]}
    level: {start: [5, {to: 100, ticks: 36}], release: {to: 0, ticks: 70}}

  octode/bell:
    description: A bright strike that rings on after the key is up
    gain_db: 2
    tick_hz: 120
    key_range: [C4, C7]
    pitch: [31, 19, 0]
    level: {start: [100, {to: 45, ticks: 16}, {to: 0, ticks: 200}], release: {to: 0, ticks: 90}}

  octode/echo:
    description: A note that repeats three times after the key is up
    tick_hz: 120
    level:
      start: [100, {to: 75, ticks: 10}]
      release: [{to: 0, ticks: 10}, 45, {to: 0, ticks: 20}, 22, {to: 0, ticks: 20}, 10, {to: 0, ticks: 20}]

  octode/mandolin:
    description: A note plucked twelve times a second
    gain_db: 2
    tick_hz: 120
    level: {loop: [100, {to: 30, ticks: 9}], release: {to: 0, ticks: 10}}

  octode/gate:
    description: A chord chopped into a long beat and two short ones
    tick_hz: 96
    level:
      loop: [100, {hold: 18}, 0, {hold: 4}, 100, {hold: 6}, 0, {hold: 4}, 100, {hold: 6}, 0, {hold: 4}]
      release: {to: 0, ticks: 2}

  octode/scoop:
    description: A lead that bends up into each note and falls off it
    tick_hz: 120
    pitch: {start: [-2, {to: 0, ticks: 8}], release: {to: -5, ticks: 14}}
    level: {release: {to: 0, ticks: 14}}

  octode/octaves:
    description: An arpeggio of the note and its octave, as a tracker's rows would play it
    pitch: {loop: [0, 0, 12, 12]}
    level: {release: {to: 0, ticks: 3}}

  octode/major:
    description: A major chord as an arpeggio on one channel
    extends: octode/octaves
    pitch: {loop: [0, 4, 7]}

  octode/minor:
    description: A minor chord as an arpeggio on one channel
    extends: octode/octaves
    pitch: {loop: [0, 3, 7]}

  octode/coin:
    description: An effect of two quick notes, a fourth apart
    tick_hz: 120
    one_shot: true
    pitch: [0, {hold: 8}, 5]
    level: [100, {hold: 8}, {to: 0, ticks: 45}]

  octode/laser:
    description: An effect that dives through its own aliases
    tick_hz: 240
    keep_rate: true
    one_shot: true
    pitch: [48, {to: -12, ticks: 70}]
    level: [100, {hold: 40}, {to: 0, ticks: 30}]

  # The kit's sounds. The first three are the click drums as songs have them.
  octode/kick:
    description: Octode's own kick
    gain_db: 2
    priority: 90
    drum: kick

  octode/snare:
    description: Octode's own snare
    gain_db: 4
    priority: 80
    drum: snare

  octode/hihat:
    description: Octode's own hi-hat
    priority: 60
    drum: {type: hihat, volume: 48}

  octode/open-hihat:
    description: The hi-hat's routine, left to run for a quarter of a second
    gain_db: -9
    priority: 60
    tick_hz: 240
    drum: {type: hihat, steps: 15000}
    level: [100, {to: 50, ticks: 10}, {to: 0, ticks: 50}]

  octode/crash:
    description: The same routine, dying away over a second
    gain_db: -8
    priority: 70
    tick_hz: 240
    drum: {type: hihat, steps: 60000}
    level: [100, {to: 40, ticks: 40}, {to: 12, ticks: 80}, {to: 0, ticks: 130}]

  octode/ride:
    description: A tick of noise with a quiet tail
    extends: octode/crash
    level: [100, {to: 25, ticks: 5}, {to: 0, ticks: 110}]

  octode/shaker:
    description: A soft, short swell of noise
    gain_db: -11
    extends: octode/open-hihat
    level: [30, {to: 100, ticks: 4}, {to: 0, ticks: 10}]

  octode/long-snare:
    description: A burst of darker noise
    gain_db: -2
    priority: 80
    tick_hz: 240
    one_shot: true
    drum: {type: hihat, divider: $0235, steps: 9000}
    level: [100, {to: 40, ticks: 10}, {to: 0, ticks: 26}]

  octode/clap:
    description: Three quick bursts of that noise
    gain_db: -4
    extends: octode/long-snare
    level: [100, 40, 10, 100, 40, 10, 100, {to: 30, ticks: 8}, {to: 0, ticks: 20}]

  octode/tom:
    description: A falling tone, for toms and hand drums
    priority: 70
    tick_hz: 240
    one_shot: true
    pitch: [7, {to: 0, ticks: 6}, {to: -4, ticks: 40}]
    level: [100, {to: 50, ticks: 16}, {to: 0, ticks: 30}]

  octode/deep-kick:
    description: A tone that falls fast and far
    extends: octode/tom
    priority: 90
    note: A1
    pitch: [30, {to: 10, ticks: 4}, {to: 0, ticks: 10}, {to: -4, ticks: 22}]
    level: [100, {hold: 14}, {to: 0, ticks: 22}]

  octode/block:
    description: A short knock, for sticks and wood blocks
    extends: octode/tom
    priority: 50
    pitch: [5, 0]
    level: [100, {to: 0, ticks: 10}]

  octode/metal:
    description: Two pitches traded so fast that they clang, for bells
    gain_db: -3
    priority: 50
    tick_hz: 480
    one_shot: true
    pitch: {loop: [0, 6.8]}
    level: [100, {to: 35, ticks: 16}, {to: 0, ticks: 90}]

  octode/whistle:
    description: A short trill
    gain_db: -7
    extends: octode/tom
    priority: 50
    pitch: {start: 0, loop: [{to: 1, ticks: 4}, {to: 0, ticks: 4}]}
    level: [60, {to: 100, ticks: 4}, {hold: 30}, {to: 0, ticks: 6}]

  octode/drums:
    description: Click drums, noises and swept tones on the General MIDI keys
    keys:
      # The SC-88Pro's kicks: standard, jazz from 6, room from 8, power from 10, and electronic.
      0: octode/kick
      1: octode/deep-kick
      2: {preset: octode/deep-kick, note: A#1}
      3: {preset: octode/deep-kick, note: G#1}
      4: octode/kick
      5: {preset: octode/deep-kick, note: G1}
      6: {preset: octode/deep-kick, note: C2, gain_db: -2}
      7: {preset: octode/deep-kick, note: A#1, gain_db: -2}
      8: {preset: octode/deep-kick, note: G1}
      9: {preset: octode/deep-kick, note: F1}
      10: {preset: octode/deep-kick, note: F#1}
      11: {preset: octode/deep-kick, note: E1}
      12: octode/kick
      # XG: surdos, high Q, whip, scratches, snap, clicks and brushes.
      13: {preset: octode/block, note: E2, gain_db: 4, choke: 4}
      14: {preset: octode/tom, note: D2, choke: 4}
      15: {preset: octode/deep-kick, note: C4, priority: 50, gain_db: -6}
      16: {preset: octode/snare, gain_db: -3}
      17: {preset: octode/scratch, note: G3, choke: 5}
      18: {preset: octode/scratch, note: C3, choke: 5}
      19: {preset: octode/snare, gain_db: -5}
      20: {preset: octode/block, note: C7, gain_db: -3}
      21: {preset: octode/block, note: E6, gain_db: -2}
      22: {preset: octode/metal, note: C7, gain_db: -3}
      23: {preset: octode/block, note: G5, gain_db: -2}
      24: {preset: octode/block, note: G6, gain_db: -2}
      25: {preset: octode/long-snare, gain_db: -7, choke: 6}
      26: {preset: octode/brush-swirl, choke: 6}
      # General MIDI 2, of which 35 to 81 are General MIDI's.
      27: {preset: octode/deep-kick, note: C4, priority: 50, gain_db: -6}
      28: {preset: octode/snare, gain_db: -3}
      29: {preset: octode/scratch, note: G3, choke: 5}
      30: {preset: octode/scratch, note: C3, choke: 5}
      31: {preset: octode/block, note: A6}
      32: {preset: octode/block, note: C6, gain_db: -2}
      33: {preset: octode/block, note: E6, gain_db: -2}
      34: {preset: octode/metal, note: C7, gain_db: -3}
      35: octode/deep-kick
      36: octode/kick
      37: {preset: octode/block, note: A5}
      38: octode/long-snare
      39: octode/clap
      40: octode/snare
      41: {preset: octode/tom, note: F2, pan: 0.4}
      42: {preset: octode/hihat, choke: 1, pan: -0.2}
      43: {preset: octode/tom, note: A2, pan: 0.25}
      44: {preset: octode/hihat, choke: 1, pan: -0.2, gain_db: -3}
      45: {preset: octode/tom, note: C3, pan: 0.1}
      46: {preset: octode/open-hihat, choke: 1, pan: -0.2}
      47: {preset: octode/tom, note: E3, pan: -0.1}
      48: {preset: octode/tom, note: G3, pan: -0.25}
      49: {preset: octode/crash, pan: -0.3}
      50: {preset: octode/tom, note: B3, pan: -0.4}
      51: {preset: octode/ride, pan: 0.3}
      52: {preset: octode/crash, pan: 0.4, gain_db: -2}
      53: {preset: octode/metal, note: E6, pan: 0.3}
      54: {preset: octode/shaker, gain_db: 2}
      55: {preset: octode/open-hihat, gain_db: 2}
      56: {preset: octode/metal, note: C#5}
      57: {preset: octode/crash, pan: 0.3}
      58: {preset: octode/clap, gain_db: -5}
      59: {preset: octode/ride, pan: -0.3}
      60: {preset: octode/block, note: C5}
      61: {preset: octode/block, note: G4}
      62: {preset: octode/block, note: E4}
      63: {preset: octode/tom, note: D4}
      64: {preset: octode/tom, note: A3}
      65: {preset: octode/tom, note: G4}
      66: {preset: octode/tom, note: C4}
      67: {preset: octode/metal, note: A5}
      68: {preset: octode/metal, note: E5}
      69: octode/shaker
      70: {preset: octode/shaker, gain_db: -2}
      71: {preset: octode/whistle, note: D7}
      72: {preset: octode/whistle, note: A6}
      73: {preset: octode/shaker, choke: 2}
      74: {preset: octode/clap, choke: 2, gain_db: -6}
      75: {preset: octode/block, note: D7}
      76: {preset: octode/block, note: E6}
      77: {preset: octode/block, note: B5}
      78: {preset: octode/whistle, note: E5}
      79: {preset: octode/whistle, note: G4}
      80: {preset: octode/block, note: E8, choke: 3, gain_db: -4}
      81: {preset: octode/metal, note: E8, choke: 3, gain_db: -4}
      82: {preset: octode/shaker, gain_db: -1}
      83: {preset: octode/open-hihat, gain_db: -3}
      84: {preset: octode/metal, note: A7, gain_db: -5}
      85: {preset: octode/block, note: B6}
      86: {preset: octode/block, note: E2, gain_db: 4, choke: 4}
      87: {preset: octode/tom, note: D2, choke: 4}
      # The SC-88Pro's snares: standard, jazz from 105, room from 107, power from 109, electronic
      # from 112, and brushes from 123.
      97: octode/long-snare
      98: octode/snare
      99: octode/long-snare
      100: octode/snare
      101: octode/snare
      102: octode/long-snare
      103: octode/snare
      104: octode/long-snare
      105: {preset: octode/long-snare, gain_db: -2}
      106: {preset: octode/long-snare, gain_db: -2}
      107: octode/long-snare
      108: octode/snare
      109: {preset: octode/long-snare, gain_db: 1}
      110: {preset: octode/snare, gain_db: 1}
      111: {preset: octode/long-snare, gain_db: 1}
      112: octode/snare
      113: octode/snare
      114: octode/long-snare
      115: octode/snare
      116: octode/snare
      117: octode/snare
      118: octode/snare
      119: octode/snare
      120: octode/snare
      121: octode/snare
      122: octode/snare
      123: {preset: octode/long-snare, gain_db: -7}
      124: {preset: octode/long-snare, gain_db: -9}
      125: {preset: octode/long-snare, gain_db: -4}
      126: {preset: octode/long-snare, gain_db: -3}
      127: {preset: octode/snare, gain_db: -4}

  octode/scratch:
    description: A tone that swoops up and back, like a record under the hand
    gain_db: -8
    extends: octode/tom
    priority: 50
    pitch: [0, {to: 19, ticks: 11}, {to: 5, ticks: 15}]
    level: [30, {to: 100, ticks: 11}, {to: 0, ticks: 15}]

  octode/brush-swirl:
    description: A slow, quiet swell of noise, like a brush on a snare drum
    gain_db: -18
    extends: octode/crash
    priority: 50
    level: [15, {to: 100, ticks: 29}, {to: 50, ticks: 38}, {to: 0, ticks: 53}]

  # From here on, the real machine plays every sound exactly.
  octode/staccato:
    description: A square that stops after a quarter of a second
    gain_db: 1
    key_range: [C4, C7]
    length: 9

  octode/mallet:
    description: A short square, struck an octave up
    gain_db: 0.5
    key_range: [C4, C7]
    pitch: [12, 0]
    length: 13

  octode/thump:
    description: A bass that drops a fifth onto its note
    key_range: [C1, C5]
    pitch: [7, 0]

  octode/grace:
    description: A lead that steps up into each note, and down from it
    pitch: {start: [-2, -1, 0], release: [-1, -3]}

  octode/stutter:
    description: A note repeated nine times a second
    gain_db: 1
    level: {loop: [100, 100, 100, 0]}

  octode/trill:
    description: A trill with the note a whole tone up
    pitch: {loop: [0, 0, 0, 2, 2, 2]}

  octode/fifths:
    description: An arpeggio of the note, its fifth and its octave, which suits any chord
    pitch: {loop: [0, 0, 7, 7, 12, 12]}

  octode/click-tom:
    description: Octode's own kick, cut short
    gain_db: 2
    priority: 70
    drum: {type: kick, steps: 160}

  octode/click-cymbal:
    description: The hi-hat's click at its loudest
    gain_db: 0
    priority: 65
    drum: hihat

  octode/click-rim:
    description: The snare's click, thinned
    priority: 62
    drum: {type: snare, volume: 40}

  octode/clicks:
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
