# Arduboy ATMlib presets. docs/atmlib.md explains the keys.
version: 1
description: The Arduboy's four oscillators and its tracker effects

presets:
  atmlib/square:
    description: A plain sustained square with no envelope
    oscillator: square

  atmlib/pulse:
    description: The bright 75 % pulse, plain but for a short release
    oscillator: pulse
    volume: 72
    release: {volume_slide: -12}

  atmlib/triangle:
    description: The soft stepped triangle, plain but for a short release
    oscillator: triangle
    volume: 110
    key_range: [C1, C7]
    release: {volume_slide: -20}

  atmlib/lead:
    description: A pulse lead with an accent and a vibrato that comes in late
    oscillator: pulse
    volume: 92
    volume_slide: -3
    script:
      - wait: 8
      - {volume_slide: off, wait: 12}
      - vibrato: {cents: 25, ticks: 6}
    release: {volume_slide: -8}

  atmlib/flute:
    description: A triangle that swells in, then sings with vibrato
    oscillator: triangle
    tick_hz: 120
    volume: 14
    volume_slide: 12
    key_range: [C3, C7]
    script:
      - wait: 8
      - {volume_slide: off, wait: 24}
      - vibrato: {cents: 17, ticks: 12}
    release: {volume_slide: -8}

  atmlib/bass:
    description: A round triangle bass with a firm start
    oscillator: triangle
    volume: 127
    volume_slide: -3
    key_range: [C1, C4]
    script:
      - wait: 8
      - volume_slide: off
    release: {volume_slide: -30}

  atmlib/slap-bass:
    description: A pulse bass that snaps down from the octave above
    oscillator: pulse
    tick_hz: 120
    transposition: 12
    volume: 105
    key_range: [C1, C4]
    script:
      - wait: 2
      - {transposition: 0, volume_slide: -2, wait: 22}
      - volume_slide: {step: -1, ticks: 6}
    release: {volume_slide: -12}

  atmlib/pluck:
    description: A pulse that falls quickly, then rings on
    oscillator: pulse
    tick_hz: 120
    volume: 116
    volume_slide: -4
    script:
      - wait: 14
      - volume_slide: {step: -1, ticks: 2}
    release: {volume_slide: -6}

  atmlib/piano:
    description: A square that dies away slowly under the key
    tick_hz: 120
    volume: 88
    volume_slide: -1
    script:
      - wait: 32
      - volume_slide: {step: -1, ticks: 6}
    release: {volume_slide: -5}

  atmlib/music-box:
    description: A triangle with a ping two octaves up, which rings after the key
    oscillator: triangle
    tick_hz: 120
    transposition: 24
    volume: 127
    gain_db: 1
    key_range: [C4, C7]
    script:
      - wait: 1
      - {transposition: 0, volume_slide: -1}
    release: {volume_slide: -2}

  atmlib/pad:
    description: A square that swells in slowly and drifts in pitch
    tick_hz: 120
    volume: 4
    volume_slide: 2
    vibrato: {depth: 1, ticks: 14}
    script_note: C5
    script:
      - wait: 30
      - volume_slide: off
    release: {volume_slide: -1}

  atmlib/vibes:
    description: A fading triangle under a deep tremolo
    oscillator: triangle
    tick_hz: 120
    volume: 127
    volume_slide: {step: -1, ticks: 3}
    tremolo: {depth: 4, ticks: 12}
    gain_db: 2
    key_range: [C3, C7]
    release: {tremolo: off, volume_slide: -4}

  atmlib/organ:
    description: A square with a key click and a fast tremolo
    tick_hz: 240
    transposition: 19
    volume: 72
    script:
      - wait: 2
      - {transposition: 0, tremolo: {depth: 1, ticks: 18}}
    release: {volume_slide: -12}

  atmlib/echo:
    description: A pulse pluck that repeats more faintly after the key is up
    oscillator: pulse
    volume: 96
    volume_slide: -4
    script:
      - wait: 9
      - volume_slide: {step: -1, ticks: 2}
    release:
      - {volume_slide: -20, wait: 7}
      - {volume: 36, volume_slide: -4, wait: 12}
      - {volume: 18, volume_slide: -2, wait: 12}
      - {volume: 8, volume_slide: -1}

  atmlib/stutter:
    description: A pulse chopped by the note cut, eight times a second
    key_range: [C3, C7]
    oscillator: pulse
    tick_hz: 64
    volume: 96
    note_cut: 4
    release: {volume_slide: -12}

  atmlib/mandolin:
    description: A pulse that is plucked again and again while the key is down
    oscillator: pulse
    tick_hz: 120
    volume: 104
    volume_slide: -7
    key_range: [C3, C7]
    script:
      - loop: forever
        steps: [{wait: 10}, {transposition: 0}]
    release: {volume_slide: -4}

  atmlib/scoop:
    description: A square that slides up into each note
    tick_hz: 120
    transposition: -2
    pitch_slide: 19
    script:
      - wait: 6
      - {transposition: 0, pitch_slide: off, wait: 30}
      - vibrato: {cents: 20, ticks: 10}
    release: {volume_slide: -5}

  atmlib/major:
    description: A major chord on one channel, by arpeggio
    arpeggio: [4, 7]
    key_range: [C3, C6]
    release: {volume_slide: -5}

  atmlib/minor:
    description: A minor chord on one channel, by arpeggio
    extends: atmlib/major
    arpeggio: [3, 7]

  atmlib/octaves:
    description: A pulse that bounces between the key and its octave, by arpeggio
    oscillator: pulse
    volume: 72
    arpeggio: {notes: [12], ticks: 4}
    key_range: [C2, C6]
    release: {volume_slide: -6}

  atmlib/noise:
    description: Plain sustained noise, which only pitch bend colours
    oscillator: noise
    volume: 110
    release: {volume_slide: -10}

  atmlib/engine:
    description: Retriggered noise, which growls like a motor
    oscillator: noise
    tick_hz: 110
    volume: 110
    retrigger: {seed: 40, ticks: 2}
    release: {volume_slide: -4}

  atmlib/coin:
    description: A game effect of two bright notes, a fourth apart
    priority: 110
    one_shot: true
    script:
      - wait: 4
      - {transposition: 5, volume_slide: -3}

  atmlib/jump:
    description: A game effect that slides quickly upwards
    oscillator: pulse
    priority: 110
    one_shot: true
    tick_hz: 120
    pitch_slide: 60
    script: [{wait: 8}, {volume: 45, wait: 8}, {volume: 24, wait: 8}, end]

  atmlib/laser:
    description: A game effect that dives by glissando
    oscillator: pulse
    priority: 120
    one_shot: true
    tick_hz: 200
    transposition: 24
    volume: 80
    volume_slide: -2
    glissando: {direction: down, ticks: 1}

  atmlib/power-up:
    description: A game effect in which an arpeggio climbs by whole tones
    priority: 130
    one_shot: true
    volume_slide: {step: -1, ticks: 2}
    arpeggio: {notes: [4, 7], ticks: 2, restart: true}
    script:
      - loop: 6
        steps: [{wait: 6}, {transposition: {add: 2}}]
      - volume_slide: -6

  atmlib/explosion:
    description: A game effect of noise that breaks up into a rumble
    oscillator: noise
    priority: 150
    volume: 200
    volume_slide: -6
    script:
      - wait: 14
      - {retrigger: {seed: 23, ticks: 2}, volume_slide: -3}

  # Drums. Each pitched one is written on the note that it plays, so it sounds the same with
  # `hardware_pitch`.
  atmlib/kick:
    description: A drum made of a triangle that dives
    oscillator: triangle
    note: G3
    script_note: G3
    priority: 95
    one_shot: true
    tick_hz: 250
    volume: 127
    gain_db: 6
    pitch_slide: -70
    script:
      - wait: 6
      - {pitch_slide: -16, wait: 11}
      - volume_slide: -5

  atmlib/tom:
    description: A drum made of a triangle that sags, tuned by the key
    oscillator: triangle
    script_note: C3
    key_range: [E2, C5]
    priority: 75
    one_shot: true
    tick_hz: 200
    transposition: 5
    volume: 127
    gain_db: 3
    volume_slide: -3
    glissando: {direction: down, ticks: 5}

  atmlib/block:
    description: A drum like a wood block, tuned by the key
    oscillator: triangle
    priority: 55
    one_shot: true
    tick_hz: 250
    volume: 127
    volume_slide: -10
    gain_db: 2

  atmlib/cowbell:
    description: A drum made of two pulses that alternate too fast to tell apart
    oscillator: pulse
    priority: 55
    one_shot: true
    tick_hz: 250
    volume: 84
    volume_slide: -6
    arpeggio: {notes: [7], ticks: 1}
    script: [{wait: 7}, {volume_slide: -1}]

  atmlib/chime:
    description: A drum like a small bell, tuned by the key
    oscillator: triangle
    priority: 50
    one_shot: true
    tick_hz: 120
    volume: 80
    volume_slide: -1

  atmlib/whistle:
    description: A drum-kit whistle that trills
    oscillator: triangle
    priority: 50
    one_shot: true
    volume: 70
    arpeggio: {notes: [1], ticks: 1}
    script: [{wait: 10}, {volume_slide: -14}]

  atmlib/snare:
    description: A drum of noise with a buzzing start
    oscillator: noise
    priority: 90
    tick_hz: 200
    volume: 200
    volume_slide: -9
    retrigger: 45
    script: [{wait: 5}, {retrigger: off, wait: 9}, {volume_slide: -4}]

  atmlib/rim:
    description: A drum click of retriggered noise
    oscillator: noise
    priority: 70
    tick_hz: 250
    volume: 160
    volume_slide: -26
    retrigger: 57

  atmlib/clap:
    description: A drum of three quick bursts of noise
    oscillator: noise
    priority: 80
    tick_hz: 250
    volume_slide: -60
    script:
      - loop: 2
        steps: [{volume: 180, wait: 3}]
      - {volume: 170, volume_slide: -6}

  atmlib/hat:
    description: A drum tick of noise
    oscillator: noise
    priority: 60
    tick_hz: 250
    volume: 90
    volume_slide: -9

  atmlib/open-hat:
    description: A drum hiss of noise
    extends: atmlib/hat
    volume: 76
    volume_slide: -1

  atmlib/shaker:
    description: A drum of noise that swells and falls
    oscillator: noise
    priority: 45
    tick_hz: 250
    volume: 16
    volume_slide: 12
    script: [{wait: 4}, {volume_slide: -5}]

  atmlib/crash:
    description: A drum like a cymbal, of noise that dies slowly
    oscillator: noise
    priority: 85
    tick_hz: 120
    volume: 150
    volume_slide: -5
    script: [{wait: 12}, {volume_slide: -1, wait: 50}, {volume_slide: {step: -1, ticks: 2}}]

  atmlib/ride:
    description: A drum like a cymbal, of a tap and a quiet wash of noise
    oscillator: noise
    priority: 65
    tick_hz: 255
    volume: 80
    volume_slide: -4
    script: [{wait: 11}, {volume_slide: {step: -1, ticks: 4}}]

  atmlib/scrape:
    description: A drum like a guiro, of noise under a fast tremolo
    oscillator: noise
    priority: 50
    tick_hz: 240
    volume: 110
    tremolo: {depth: 22, ticks: 4}
    script: [{wait: 28}, {tremolo: off, volume_slide: -6}]

  atmlib/drums:
    description: A kit of triangle drums and noise on the General MIDI keys
    keys:
      # The SC-88Pro's kicks: standard, jazz from 6, room from 8, power from 10, and electronic.
      0: atmlib/kick
      1: {preset: atmlib/kick, note: F3}
      2: {preset: atmlib/kick, note: G#3}
      3: {preset: atmlib/kick, note: F#3}
      4: atmlib/kick
      5: {preset: atmlib/kick, note: F3}
      6: {preset: atmlib/kick, note: A#3, gain_db: -2}
      7: {preset: atmlib/kick, note: G#3, gain_db: -2}
      8: {preset: atmlib/kick, note: F#3}
      9: {preset: atmlib/kick, note: F3}
      10: {preset: atmlib/kick, note: F#3, gain_db: 1}
      11: {preset: atmlib/kick, note: F3, gain_db: 1}
      12: {preset: atmlib/kick, note: A3}
      # XG: surdos, high Q, whip, scratches, snap, clicks and brushes.
      13: {preset: atmlib/block, note: E2, gain_db: 3, choke: 6}
      14: {preset: atmlib/tom, note: E2, choke: 6}
      15: {preset: atmlib/kick, note: C6, priority: 50, gain_db: -6}
      16: {preset: atmlib/rim, gain_db: 1}
      17: {preset: atmlib/jump, note: C4, priority: 50, gain_db: -6, choke: 7}
      18: {preset: atmlib/jump, note: F3, priority: 50, gain_db: -6, choke: 7}
      19: {preset: atmlib/rim, gain_db: -2}
      20: {preset: atmlib/block, note: C7, gain_db: -4}
      21: {preset: atmlib/block, note: E6, gain_db: -3}
      22: {preset: atmlib/chime, note: C7, gain_db: -2}
      23: {preset: atmlib/block, note: G5, gain_db: -3}
      24: {preset: atmlib/block, note: G6, gain_db: -3}
      25: {preset: atmlib/snare, gain_db: -7, choke: 8}
      26: {preset: atmlib/brush-swirl, choke: 8}
      # General MIDI 2, of which 35 to 81 are General MIDI's.
      27: {preset: atmlib/kick, note: C6, priority: 50, gain_db: -6}
      28: {preset: atmlib/rim, gain_db: 1}
      29: {preset: atmlib/jump, note: C4, priority: 50, gain_db: -6, choke: 7}
      30: {preset: atmlib/jump, note: F3, priority: 50, gain_db: -6, choke: 7}
      31: {preset: atmlib/block, note: A6, gain_db: -2}
      32: {preset: atmlib/block, note: C6, gain_db: -3}
      33: {preset: atmlib/block, note: E6, gain_db: -3}
      34: {preset: atmlib/chime, note: C7, gain_db: -2}
      35: {preset: atmlib/kick, note: F3}
      36: atmlib/kick
      37: atmlib/rim
      38: atmlib/snare
      39: atmlib/clap
      40: {preset: atmlib/snare, gain_db: 1}
      41: {preset: atmlib/tom, note: F2, pan: -0.4}
      42: {preset: atmlib/hat, choke: 1, pan: 0.25}
      43: {preset: atmlib/tom, note: A2, pan: -0.3}
      44: {preset: atmlib/hat, choke: 1, pan: 0.25, gain_db: -3}
      45: {preset: atmlib/tom, note: C3, pan: -0.1}
      46: {preset: atmlib/open-hat, choke: 1, pan: 0.25}
      47: {preset: atmlib/tom, note: D#3, pan: 0.1}
      48: {preset: atmlib/tom, note: F#3, pan: 0.3}
      49: {preset: atmlib/crash, pan: 0.3}
      50: {preset: atmlib/tom, note: A3, pan: 0.4}
      51: {preset: atmlib/ride, pan: -0.3}
      52: {preset: atmlib/crash, pan: -0.4}
      53: {preset: atmlib/chime, note: F6, pan: -0.3}
      54: {preset: atmlib/open-hat, gain_db: -3, pan: -0.2}
      55: {preset: atmlib/crash, gain_db: -4}
      56: {preset: atmlib/cowbell, note: C#5}
      57: {preset: atmlib/crash, pan: -0.3}
      58: {preset: atmlib/scrape, pan: -0.4}
      59: {preset: atmlib/ride, pan: -0.4}
      60: {preset: atmlib/block, note: A4, pan: 0.4}
      61: {preset: atmlib/block, note: E4, pan: 0.4}
      62: {preset: atmlib/block, note: D4, pan: -0.3}
      63: {preset: atmlib/tom, note: D4, gain_db: -3, pan: -0.3}
      64: {preset: atmlib/tom, note: G3, gain_db: -3, pan: -0.3}
      65: {preset: atmlib/tom, note: A4, gain_db: -3, pan: 0.3}
      66: {preset: atmlib/tom, note: E4, gain_db: -3, pan: 0.3}
      67: {preset: atmlib/cowbell, note: A5, gain_db: -3, pan: -0.4}
      68: {preset: atmlib/cowbell, note: E5, gain_db: -3, pan: -0.4}
      69: {preset: atmlib/shaker, pan: -0.3}
      70: {preset: atmlib/shaker, gain_db: -2, pan: 0.3}
      71: {preset: atmlib/whistle, note: C7, choke: 2}
      72: {preset: atmlib/whistle, note: A6, choke: 2}
      73: {preset: atmlib/rim, gain_db: -4, choke: 3, pan: 0.4}
      74: {preset: atmlib/scrape, choke: 3, pan: 0.4}
      75: {preset: atmlib/block, note: D7, gain_db: -3}
      76: {preset: atmlib/block, note: B5, pan: 0.3}
      77: {preset: atmlib/block, note: F#5, pan: 0.3}
      78: {preset: atmlib/jump, note: C5, priority: 50, gain_db: -6, choke: 4}
      79: {preset: atmlib/jump, note: E4, priority: 50, gain_db: -6, choke: 4}
      80: {preset: atmlib/block, note: D7, gain_db: -8, choke: 5, pan: -0.4}
      81: {preset: atmlib/chime, note: D7, gain_db: -2, choke: 5, pan: -0.4}
      82: {preset: atmlib/shaker, gain_db: -1, pan: 0.4}
      83: {preset: atmlib/open-hat, gain_db: -4, pan: 0.4}
      84: {preset: atmlib/chime, note: A6, gain_db: -4, pan: 0.4}
      85: {preset: atmlib/rim, gain_db: -3, pan: -0.3}
      86: {preset: atmlib/block, note: E2, gain_db: 3, choke: 6}
      87: {preset: atmlib/tom, note: E2, choke: 6}
      # The SC-88Pro's snares: standard, jazz from 105, room from 107, power from 109, electronic
      # from 112, and brushes from 123.
      97: atmlib/snare
      98: atmlib/snare
      99: atmlib/snare
      100: atmlib/snare
      101: atmlib/snare
      102: atmlib/snare
      103: atmlib/snare
      104: atmlib/snare
      105: {preset: atmlib/snare, gain_db: -2}
      106: {preset: atmlib/snare, gain_db: -2}
      107: atmlib/snare
      108: atmlib/snare
      109: {preset: atmlib/snare, gain_db: 1}
      110: {preset: atmlib/snare, gain_db: 1}
      111: {preset: atmlib/snare, gain_db: 1}
      112: atmlib/snare
      113: atmlib/snare
      114: atmlib/snare
      115: atmlib/snare
      116: atmlib/snare
      117: atmlib/snare
      118: atmlib/snare
      119: atmlib/snare
      120: atmlib/snare
      121: atmlib/snare
      122: atmlib/snare
      123: {preset: atmlib/snare, gain_db: -7}
      124: {preset: atmlib/snare, gain_db: -9}
      125: {preset: atmlib/snare, gain_db: -4}
      126: {preset: atmlib/snare, gain_db: -3}
      127: {preset: atmlib/snare, gain_db: -4}

  atmlib/brush-swirl:
    description: A drum of noise that swells slowly, like a brush on a snare
    oscillator: noise
    priority: 45
    tick_hz: 250
    gain_db: -7.5
    volume: 10
    volume_slide: 3
    script: [{wait: 28}, {volume_slide: -1}]

  atmlib/mallet:
    description: A triangle that is struck, and fades evenly whatever the key does
    oscillator: triangle
    volume: 127
    volume_slide: -2
    gain_db: 2
    key_range: [C3, C7]
    release: {volume_slide: -2}

  # Drums for songs, where the noise is the only channel to spare. They lose little at any tempo.
  atmlib/noise-kick:
    description: A drum of noise, like a kick, that is short and dull
    oscillator: noise
    priority: 95
    volume: 250
    volume_slide: -75
    retrigger: 51

  atmlib/noise-snare:
    description: A drum of plain noise, like a snare
    oscillator: noise
    priority: 90
    volume: 220
    volume_slide: -26

  atmlib/noise-tom:
    description: A drum of buzzing noise, like a tom
    oscillator: noise
    priority: 75
    volume: 190
    volume_slide: -26
    retrigger: 1

  atmlib/noise-tick:
    description: A drum of noise that is over at once, like a closed hi-hat
    oscillator: noise
    priority: 60
    volume: 100
    volume_slide: -30

  atmlib/noise-hiss:
    description: A drum of noise that lingers, like an open hi-hat
    oscillator: noise
    priority: 62
    volume: 90
    volume_slide: -6

  atmlib/noise-cymbal:
    description: A drum of noise that fades slowly, like a cymbal
    oscillator: noise
    priority: 85
    volume: 150
    volume_slide: -4

  atmlib/noise-drums:
    description: A kit on the noise channel alone, which leaves a song its three tones
    keys:
      # The SC-88Pro's kicks.
      0: atmlib/noise-kick
      1: atmlib/noise-kick
      2: atmlib/noise-kick
      3: atmlib/noise-kick
      4: atmlib/noise-kick
      5: atmlib/noise-kick
      6: atmlib/noise-kick
      7: atmlib/noise-kick
      8: atmlib/noise-kick
      9: atmlib/noise-kick
      10: atmlib/noise-kick
      11: atmlib/noise-kick
      12: atmlib/noise-kick
      # XG's further keys.
      13: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      14: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      15: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      16: {preset: atmlib/noise-tick, priority: 70, gain_db: 6}
      17: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      18: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      19: {preset: atmlib/noise-tick, priority: 70, gain_db: 6}
      20: {preset: atmlib/noise-tick, priority: 50}
      21: {preset: atmlib/noise-tick, priority: 50}
      22: {preset: atmlib/noise-hiss, priority: 45}
      23: {preset: atmlib/noise-tick, priority: 50}
      24: {preset: atmlib/noise-tick, priority: 50}
      25: {preset: atmlib/noise-snare, priority: 70, gain_db: -7}
      26: {preset: atmlib/noise-hiss, priority: 45}
      # General MIDI 2, of which 35 to 81 are General MIDI's, and GS's applause.
      27: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      28: {preset: atmlib/noise-tick, priority: 70, gain_db: 6}
      29: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      30: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      31: {preset: atmlib/noise-tick, priority: 50}
      32: {preset: atmlib/noise-tick, priority: 50}
      33: {preset: atmlib/noise-tick, priority: 50}
      34: {preset: atmlib/noise-hiss, priority: 45}
      35: atmlib/noise-kick
      36: atmlib/noise-kick
      37: {preset: atmlib/noise-tick, priority: 70, gain_db: 6}
      38: atmlib/noise-snare
      39: {preset: atmlib/noise-snare, priority: 80}
      40: atmlib/noise-snare
      41: atmlib/noise-tom
      42: {preset: atmlib/noise-tick, choke: 1}
      43: atmlib/noise-tom
      44: {preset: atmlib/noise-tick, choke: 1}
      45: atmlib/noise-tom
      46: {preset: atmlib/noise-hiss, choke: 1}
      47: atmlib/noise-tom
      48: atmlib/noise-tom
      49: atmlib/noise-cymbal
      50: atmlib/noise-tom
      51: atmlib/noise-hiss
      52: atmlib/noise-cymbal
      53: atmlib/noise-hiss
      54: {preset: atmlib/noise-tick, priority: 50}
      55: atmlib/noise-cymbal
      56: {preset: atmlib/noise-tick, priority: 50}
      57: atmlib/noise-cymbal
      58: {preset: atmlib/noise-hiss, priority: 45}
      59: atmlib/noise-hiss
      60: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      61: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      62: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      63: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      64: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      65: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      66: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      67: {preset: atmlib/noise-tick, priority: 50}
      68: {preset: atmlib/noise-tick, priority: 50}
      69: {preset: atmlib/noise-tick, priority: 50}
      70: {preset: atmlib/noise-tick, priority: 50}
      71: {preset: atmlib/noise-hiss, priority: 45}
      72: {preset: atmlib/noise-hiss, priority: 45}
      73: {preset: atmlib/noise-tick, priority: 50}
      74: {preset: atmlib/noise-hiss, priority: 45}
      75: {preset: atmlib/noise-tick, priority: 50}
      76: {preset: atmlib/noise-tick, priority: 50}
      77: {preset: atmlib/noise-tick, priority: 50}
      78: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      79: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      80: {preset: atmlib/noise-tick, priority: 50}
      81: {preset: atmlib/noise-hiss, priority: 45}
      82: {preset: atmlib/noise-tick, priority: 50}
      83: {preset: atmlib/noise-hiss, priority: 45}
      84: {preset: atmlib/noise-hiss, priority: 45}
      85: {preset: atmlib/noise-tick, priority: 50}
      86: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      87: {preset: atmlib/noise-tom, priority: 55, gain_db: -6}
      88: {preset: atmlib/noise-cymbal, priority: 50, gain_db: -6}
      # The SC-88Pro's snares and brushes.
      97: atmlib/noise-snare
      98: atmlib/noise-snare
      99: atmlib/noise-snare
      100: atmlib/noise-snare
      101: atmlib/noise-snare
      102: atmlib/noise-snare
      103: atmlib/noise-snare
      104: atmlib/noise-snare
      105: atmlib/noise-snare
      106: atmlib/noise-snare
      107: atmlib/noise-snare
      108: atmlib/noise-snare
      109: atmlib/noise-snare
      110: atmlib/noise-snare
      111: atmlib/noise-snare
      112: atmlib/noise-snare
      113: atmlib/noise-snare
      114: atmlib/noise-snare
      115: atmlib/noise-snare
      116: atmlib/noise-snare
      117: atmlib/noise-snare
      118: atmlib/noise-snare
      119: atmlib/noise-snare
      120: atmlib/noise-snare
      121: atmlib/noise-snare
      122: atmlib/noise-snare
      123: {preset: atmlib/noise-snare, priority: 70, gain_db: -7}
      124: {preset: atmlib/noise-snare, priority: 70, gain_db: -7}
      125: {preset: atmlib/noise-snare, priority: 70, gain_db: -7}
      126: {preset: atmlib/noise-snare, priority: 70, gain_db: -7}
      127: {preset: atmlib/noise-snare, priority: 70, gain_db: -7}
