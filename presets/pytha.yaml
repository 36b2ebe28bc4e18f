# Pytha presets. docs/beeper.md explains the keys.
version: 1
description: Triangles, saws and rectangles, bent by a modulator

presets:
  pytha/square:
    description: A plain sustained square with no envelope
    waveform: rectangle

  pytha/triangle:
    description: The four-level triangle that Pytha is known for
    gain_db: 9
    waveform: triangle
    level: {release: {to: 0, ticks: 4}}

  pytha/saw:
    description: An eight-step sawtooth
    gain_db: 3
    waveform: saw
    level: {release: {to: 0, ticks: 4}}

  pytha/pulse:
    description: A 25 % pulse
    modulator: 64
    level: {release: {to: 0, ticks: 4}}

  pytha/thin:
    description: A 12 % pulse with a late vibrato
    gain_db: 3
    extends: pytha/pulse
    modulator: 96
    pitch:
      start: {hold: 20}
      loop: [{to: 0.15, ticks: 3}, {to: -0.15, ticks: 6}, {to: 0, ticks: 3}]

  pytha/pwm:
    description: A rectangle that the LFO narrows and widens
    lfo: {loop: [1, {hold: 95}, -1, {hold: 95}]}
    level: {release: {to: 0, ticks: 6}}

  pytha/sweep:
    description: A saw under the original's LFO, which goes round in four seconds
    gain_db: 3
    waveform: saw
    lfo: 1
    level: {release: {to: 0, ticks: 6}}

  pytha/vowel:
    description: A triangle that the LFO folds into vowels
    gain_db: 6
    waveform: triangle
    lfo: 2
    key_range: [C3, C7]
    level: {release: {to: 0, ticks: 6}}

  pytha/flute:
    description: A soft triangle that swells, with a late vibrato
    gain_db: 9
    waveform: triangle
    key_range: [C3, C7]
    pitch:
      start: {hold: 24}
      loop: [{to: 0.12, ticks: 3}, {to: -0.12, ticks: 6}, {to: 0, ticks: 3}]
    level: {start: [20, {to: 100, ticks: 5}], release: {to: 0, ticks: 6}}

  pytha/panpipe:
    description: A triangle that starts with a breath of noise mode
    gain_db: 10
    waveform: triangle
    key_range: [C3, C7]
    noise: [true, {hold: 1}, false]
    level: {start: [50, {to: 100, ticks: 3}, {to: 75, ticks: 20}], release: {to: 0, ticks: 8}}

  pytha/bass:
    description: A triangle bass whose attack is a saw
    gain_db: 7
    waveform: [saw, {hold: 2}, triangle]
    key_range: [C1, C5]
    level: {start: [70, {hold: 2}, 100], release: {to: 0, ticks: 3}}

  pytha/reed:
    description: A triangle bent into a reed by a fixed modulator
    gain_db: 7
    waveform: triangle
    modulator: 48
    level: {start: [50, {to: 100, ticks: 2}], release: {to: 0, ticks: 3}}

  pytha/brass:
    description: A saw that scoops up to its note and opens
    gain_db: 3
    waveform: saw
    modulator: [72, {to: 0, ticks: 8}]
    pitch: [-0.6, {to: 0, ticks: 3}]
    level: {start: [50, {to: 100, ticks: 4}], release: {to: 0, ticks: 5}}

  pytha/strings:
    description: A slow pad, from a saw whose modulator shimmers
    gain_db: 3
    waveform: saw
    modulator: {loop: [{to: 28, ticks: 23}, {to: 0, ticks: 23}]}
    level: {start: [10, {to: 100, ticks: 14}], release: {to: 0, ticks: 24}}

  pytha/harpsichord:
    description: A pulse that thins as it dies away
    gain_db: 2
    modulator: [56, {to: 112, ticks: 40}]
    level: {start: [100, {to: 50, ticks: 12}, {to: 0, ticks: 80}], release: {to: 0, ticks: 4}}

  pytha/marimba:
    description: A short triangle, struck two octaves up
    gain_db: 13.5
    waveform: triangle
    tick_hz: 128
    pitch: [24, 0]
    level: {start: [100, {to: 45, ticks: 16}, {to: 0, ticks: 50}], release: {to: 0, ticks: 16}}

  pytha/wavetable:
    description: All three waveforms in turn
    key_range: [C3, C7]
    waveform: {loop: [saw, {hold: 5}, rectangle, {hold: 5}, triangle, {hold: 5}]}
    modulator: 24
    level: {release: {to: 0, ticks: 4}}

  pytha/arpeggio:
    description: A minor chord on one channel
    extends: pytha/pulse
    pitch: {loop: [0, {hold: 2}, 3, {hold: 2}, 7, {hold: 2}]}

  pytha/noise:
    description: Sustained noise that the LFO colours
    waveform: saw
    noise: true
    divider: $1237
    lfo: 1
    level: {release: {to: 0, ticks: 14}}

  # The kit's sounds. The first three are the click drums as songs have them.
  pytha/kick:
    description: The engine's own kick
    gain_db: 1
    priority: 90
    drum: {type: kick, divider: $0400, slide: 2}

  pytha/snare:
    description: The engine's own snare
    priority: 80
    drum: snare

  pytha/hihat:
    description: The engine's own hi-hat
    gain_db: -6
    priority: 60
    drum: {type: hihat, volume: 48}

  pytha/open-hihat:
    description: The hi-hat's routine, left to run for a quarter of a second
    gain_db: -9
    priority: 60
    tick_hz: 240
    drum: {type: hihat, steps: 15000}
    level: [100, {to: 50, ticks: 10}, {to: 0, ticks: 50}]

  pytha/crash:
    description: The same routine, dying away over a second
    gain_db: -8
    priority: 70
    tick_hz: 240
    drum: {type: hihat, steps: 60000}
    level: [100, {to: 40, ticks: 40}, {to: 12, ticks: 80}, {to: 0, ticks: 130}]

  pytha/ride:
    description: A tick of noise with a quiet tail
    extends: pytha/crash
    level: [100, {to: 25, ticks: 5}, {to: 0, ticks: 110}]

  pytha/shaker:
    description: A soft, short swell of noise
    gain_db: -11
    extends: pytha/open-hihat
    level: [30, {to: 100, ticks: 4}, {to: 0, ticks: 10}]

  pytha/long-snare:
    description: A burst of darker noise
    gain_db: 2
    priority: 80
    tick_hz: 240
    one_shot: true
    noise: true
    divider: $1237
    level: [100, {to: 40, ticks: 10}, {to: 0, ticks: 26}]

  pytha/clap:
    description: Three quick bursts of that noise
    gain_db: 1
    extends: pytha/long-snare
    level: [100, 40, 10, 100, 40, 10, 100, {to: 30, ticks: 8}, {to: 0, ticks: 20}]

  pytha/tom:
    description: A falling tone, for toms and hand drums
    gain_db: 9
    priority: 70
    tick_hz: 240
    one_shot: true
    waveform: triangle
    pitch: [7, {to: 0, ticks: 6}, {to: -4, ticks: 40}]
    level: [100, {to: 50, ticks: 16}, {to: 0, ticks: 30}]

  pytha/deep-kick:
    description: A tone that falls fast and far
    gain_db: 11
    extends: pytha/tom
    priority: 90
    note: A1
    pitch: [30, {to: 10, ticks: 4}, {to: 0, ticks: 10}, {to: -4, ticks: 22}]
    level: [100, {hold: 14}, {to: 0, ticks: 22}]

  pytha/block:
    description: A short knock, for sticks and wood blocks
    extends: pytha/tom
    priority: 50
    pitch: [5, 0]
    level: [100, {to: 0, ticks: 10}]

  pytha/metal:
    description: Two pitches traded so fast that they clang, for bells
    gain_db: -3
    priority: 50
    tick_hz: 480
    one_shot: true
    pitch: {loop: [0, 6.8]}
    level: [100, {to: 35, ticks: 16}, {to: 0, ticks: 90}]

  pytha/whistle:
    description: A short trill
    gain_db: 3
    extends: pytha/tom
    priority: 50
    pitch: {start: 0, loop: [{to: 1, ticks: 4}, {to: 0, ticks: 4}]}
    level: [60, {to: 100, ticks: 4}, {hold: 30}, {to: 0, ticks: 6}]

  pytha/drums:
    description: Click drums, noises and swept tones on the General MIDI keys
    keys:
      # The SC-88Pro's kicks: standard, jazz from 6, room from 8, power from 10, and electronic.
      0: pytha/kick
      1: pytha/deep-kick
      2: {preset: pytha/deep-kick, note: A#1}
      3: {preset: pytha/deep-kick, note: G#1}
      4: pytha/kick
      5: {preset: pytha/deep-kick, note: G1}
      6: {preset: pytha/deep-kick, note: C2, gain_db: -2}
      7: {preset: pytha/deep-kick, note: A#1, gain_db: -2}
      8: {preset: pytha/deep-kick, note: G1}
      9: {preset: pytha/deep-kick, note: F1}
      10: {preset: pytha/deep-kick, note: F#1}
      11: {preset: pytha/deep-kick, note: E1}
      12: pytha/kick
      # XG: surdos, high Q, whip, scratches, snap, clicks and brushes.
      13: {preset: pytha/block, note: E2, gain_db: 4, choke: 4}
      14: {preset: pytha/tom, note: D2, choke: 4}
      15: {preset: pytha/deep-kick, note: C4, priority: 50, gain_db: -6}
      16: {preset: pytha/snare, gain_db: -3}
      17: {preset: pytha/scratch, note: G3, choke: 5}
      18: {preset: pytha/scratch, note: C3, choke: 5}
      19: {preset: pytha/snare, gain_db: -5}
      20: {preset: pytha/block, note: C7, gain_db: -3}
      21: {preset: pytha/block, note: E6, gain_db: -2}
      22: {preset: pytha/metal, note: C7, gain_db: -3}
      23: {preset: pytha/block, note: G5, gain_db: -2}
      24: {preset: pytha/block, note: G6, gain_db: -2}
      25: {preset: pytha/long-snare, gain_db: -7, choke: 6}
      26: {preset: pytha/brush-swirl, choke: 6}
      # General MIDI 2, of which 35 to 81 are General MIDI's.
      27: {preset: pytha/deep-kick, note: C4, priority: 50, gain_db: -6}
      28: {preset: pytha/snare, gain_db: -3}
      29: {preset: pytha/scratch, note: G3, choke: 5}
      30: {preset: pytha/scratch, note: C3, choke: 5}
      31: {preset: pytha/block, note: A6}
      32: {preset: pytha/block, note: C6, gain_db: -2}
      33: {preset: pytha/block, note: E6, gain_db: -2}
      34: {preset: pytha/metal, note: C7, gain_db: -3}
      35: pytha/deep-kick
      36: pytha/kick
      37: {preset: pytha/block, note: A5}
      38: pytha/long-snare
      39: pytha/clap
      40: pytha/snare
      41: {preset: pytha/tom, note: F2, pan: 0.4}
      42: {preset: pytha/hihat, choke: 1, pan: -0.2}
      43: {preset: pytha/tom, note: A2, pan: 0.25}
      44: {preset: pytha/hihat, choke: 1, pan: -0.2, gain_db: -3}
      45: {preset: pytha/tom, note: C3, pan: 0.1}
      46: {preset: pytha/open-hihat, choke: 1, pan: -0.2}
      47: {preset: pytha/tom, note: E3, pan: -0.1}
      48: {preset: pytha/tom, note: G3, pan: -0.25}
      49: {preset: pytha/crash, pan: -0.3}
      50: {preset: pytha/tom, note: B3, pan: -0.4}
      51: {preset: pytha/ride, pan: 0.3}
      52: {preset: pytha/crash, pan: 0.4, gain_db: -2}
      53: {preset: pytha/metal, note: E6, pan: 0.3}
      54: {preset: pytha/shaker, gain_db: 2}
      55: {preset: pytha/open-hihat, gain_db: 2}
      56: {preset: pytha/metal, note: C#5}
      57: {preset: pytha/crash, pan: 0.3}
      58: {preset: pytha/clap, gain_db: -5}
      59: {preset: pytha/ride, pan: -0.3}
      60: {preset: pytha/block, note: C5}
      61: {preset: pytha/block, note: G4}
      62: {preset: pytha/block, note: E4}
      63: {preset: pytha/tom, note: D4}
      64: {preset: pytha/tom, note: A3}
      65: {preset: pytha/tom, note: G4}
      66: {preset: pytha/tom, note: C4}
      67: {preset: pytha/metal, note: A5}
      68: {preset: pytha/metal, note: E5}
      69: pytha/shaker
      70: {preset: pytha/shaker, gain_db: -2}
      71: {preset: pytha/whistle, note: D7}
      72: {preset: pytha/whistle, note: A6}
      73: {preset: pytha/shaker, choke: 2}
      74: {preset: pytha/clap, choke: 2, gain_db: -6}
      75: {preset: pytha/block, note: D7}
      76: {preset: pytha/block, note: E6}
      77: {preset: pytha/block, note: B5}
      78: {preset: pytha/whistle, note: E5}
      79: {preset: pytha/whistle, note: G4}
      80: {preset: pytha/block, note: E8, choke: 3, gain_db: -4}
      81: {preset: pytha/metal, note: E8, choke: 3, gain_db: -4}
      82: {preset: pytha/shaker, gain_db: -1}
      83: {preset: pytha/open-hihat, gain_db: -3}
      84: {preset: pytha/metal, note: A7, gain_db: -5}
      85: {preset: pytha/block, note: B6}
      86: {preset: pytha/block, note: E2, gain_db: 4, choke: 4}
      87: {preset: pytha/tom, note: D2, choke: 4}
      # The SC-88Pro's snares: standard, jazz from 105, room from 107, power from 109, electronic
      # from 112, and brushes from 123.
      97: pytha/long-snare
      98: pytha/snare
      99: pytha/long-snare
      100: pytha/snare
      101: pytha/snare
      102: pytha/long-snare
      103: pytha/snare
      104: pytha/long-snare
      105: {preset: pytha/long-snare, gain_db: -2}
      106: {preset: pytha/long-snare, gain_db: -2}
      107: pytha/long-snare
      108: pytha/snare
      109: {preset: pytha/long-snare, gain_db: 1}
      110: {preset: pytha/snare, gain_db: 1}
      111: {preset: pytha/long-snare, gain_db: 1}
      112: pytha/snare
      113: pytha/snare
      114: pytha/long-snare
      115: pytha/snare
      116: pytha/snare
      117: pytha/snare
      118: pytha/snare
      119: pytha/snare
      120: pytha/snare
      121: pytha/snare
      122: pytha/snare
      123: {preset: pytha/long-snare, gain_db: -7}
      124: {preset: pytha/long-snare, gain_db: -9}
      125: {preset: pytha/long-snare, gain_db: -4}
      126: {preset: pytha/long-snare, gain_db: -3}
      127: {preset: pytha/snare, gain_db: -4}

  pytha/scratch:
    description: A tone that swoops up and back, like a record under the hand
    gain_db: 1
    extends: pytha/tom
    priority: 50
    pitch: [0, {to: 19, ticks: 11}, {to: 5, ticks: 15}]
    level: [30, {to: 100, ticks: 11}, {to: 0, ticks: 15}]

  pytha/brush-swirl:
    description: A slow, quiet swell of noise, like a brush on a snare drum
    gain_db: -18
    extends: pytha/crash
    priority: 50
    level: [15, {to: 100, ticks: 29}, {to: 50, ticks: 38}, {to: 0, ticks: 53}]

  # From here on, the real machine plays every sound exactly.
  pytha/hollow:
    description: A steady pulse, a third as wide as its period
    modulator: 43

  pytha/narrow:
    description: A steady, nasal 19 % pulse
    gain_db: 1.5
    modulator: 80

  pytha/ramp:
    description: The sawtooth, with no fade
    gain_db: 3
    waveform: saw

  pytha/soft:
    description: The triangle, with no fade
    gain_db: 9
    waveform: triangle

  pytha/phasing:
    description: A saw that the original's LFO keeps moving, with no fade
    gain_db: 3
    waveform: saw
    lfo: 1

  pytha/nasal:
    description: A steady triangle that the modulator bends into a reed
    gain_db: 7
    waveform: triangle
    modulator: 48

  pytha/picked:
    description: A saw bass that starts with a square
    gain_db: 2.5
    waveform: [rectangle, {hold: 2}, saw]
    key_range: [C1, C5]

  pytha/chiff:
    description: A square that starts with a breath of noise, like a pipe
    noise: [true, false]

  pytha/staccato:
    description: A pulse that stops after a quarter of a second
    gain_db: 1.5
    modulator: 56
    key_range: [C4, C7]
    length: 17

  pytha/mallet:
    description: A short square, struck an octave up
    gain_db: 0.5
    key_range: [C4, C7]
    pitch: [12, 0]
    length: 22

  pytha/click-tom:
    description: The engine's own kick, with a longer fall
    priority: 70
    drum: {type: kick, divider: $0600, slide: 2}

  pytha/click-cymbal:
    description: The hi-hat's click at its loudest
    gain_db: -4
    priority: 65
    drum: hihat

  pytha/click-rim:
    description: The snare's click, thinned
    priority: 62
    drum: {type: snare, volume: 40}

  pytha/clicks:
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
