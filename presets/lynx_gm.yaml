# The General MIDI bank. docs/presets.md says how these sounds are made.
#
# An integrated wave's seed starts it in the middle of its swing, so that it begins with no thump.
# `gain_db` is measured against lynx/square: measure it again after changing a preset.
# Bells with no damper are `one_shot`. They keep a `release` for export, as the real driver needs one.
version: 1
description: General MIDI on the Lynx
bank: 0

presets:
  # --- Pianos ---
  lynx/grand-piano:
    description: A bright hammer, then a warm string that dies away
    program: 0
    key_range: [A0, C8]
    gain_db: -0.5
    tick_hz: 240
    taps: [3, 7]
    seed: 21
    integrate: true
    volume: 106
    script:
      - {fade: 85, ticks: 6}
      - {fade: 61, ticks: 26}
      - {fade: 41, ticks: 62}
      - {fade: 22, ticks: 144}
      - {fade: 9, ticks: 264}
      - {fade: 0, ticks: 408}
    release: [{fade: 0, ticks: 22}]

  lynx/bright-piano:
    description: A piano with hard hammers and a wiry tone
    program: 1
    key_range: [A0, C8]
    gain_db: -4.0
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 62
    volume: 127
    script:
      - {fade: 89, ticks: 17}
      - {fade: 57, ticks: 60}
      - {fade: 30, ticks: 132}
      - {fade: 13, ticks: 240}
      - {fade: 0, ticks: 360}
    release: [{fade: 0, ticks: 19}]

  lynx/electric-grand:
    description: A short amplified string with a strong octave
    program: 2
    key_range: [A0, C8]
    gain_db: -1.0
    tick_hz: 240
    taps: [0, 3, 4]
    seed: 3
    integrate: true
    volume: 119
    script:
      - {fade: 85, ticks: 12}
      - {fade: 53, ticks: 48}
      - {fade: 29, ticks: 120}
      - {fade: 12, ticks: 216}
      - {fade: 0, ticks: 312}
    release: [{fade: 0, ticks: 19}]

  lynx/honky-tonk:
    description: A jangling upright whose strings beat against each other
    program: 3
    key_range: [A0, C8]
    gain_db: -3.5
    tick_hz: 240
    taps: [1, 3, 5, 7]
    seed: 5
    volume: 127
    vibrato: {cents: 9, hz: 7.5}
    script:
      - {fade: 84, ticks: 17}
      - {fade: 56, ticks: 53}
      - {fade: 30, ticks: 108}
      - {fade: 13, ticks: 192}
      - {fade: 0, ticks: 240}
    release: [{fade: 0, ticks: 19}]

  lynx/electric-piano:
    description: A tine that barks, then rings round and soft
    program: 4
    key_range: [A0, C8]
    gain_db: -2.5
    tick_hz: 240
    taps: [3, 7]
    seed: 19
    integrate: true
    volume: 107
    script:
      - {fade: 63, ticks: 22}
      - {fade: 42, ticks: 72}
      - {fade: 23, ticks: 168}
      - {fade: 9, ticks: 288}
      - {fade: 0, ticks: 384}
    release: [{fade: 0, ticks: 24}]

  lynx/digital-piano:
    description: An electric piano with a glassy high partial
    program: 5
    key_range: [A0, C8]
    gain_db: -2.5
    tick_hz: 240
    taps: [3, 7, 11]
    seed: 2091
    integrate: true
    volume: 64
    script:
      - {fade: 51, ticks: 12}
      - {fade: 32, ticks: 67}
      - {fade: 17, ticks: 156}
      - {fade: 7, ticks: 264}
      - {fade: 0, ticks: 360}
    release: [{fade: 0, ticks: 26}]

  lynx/harpsichord:
    description: A thin, bright quill with little touch response
    program: 6
    key_range: [F1, F6]
    velocity_curve: 1.5
    gain_db: -4.0
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 87
    volume: 127
    script:
      - {fade: 86, ticks: 12}
      - {fade: 53, ticks: 60}
      - {fade: 27, ticks: 120}
      - {fade: 10, ticks: 168}
      - {fade: 0, ticks: 192}
    release: [{fade: 0, ticks: 13}]

  lynx/clavinet:
    description: A snapping, nasal string that stops dead
    program: 7
    key_range: [F1, E6]
    gain_db: -3.5
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 159
    volume: 127
    script:
      - wait: 3
      - {taps: [0, 2, 4, 5], seed: 4, fade: 84, ticks: 14}
      - {fade: 51, ticks: 106}
      - {fade: 23, ticks: 216}
      - {fade: 0, ticks: 384}
    release: [{fade: 0, ticks: 6}]

  # --- Tuned percussion ---
  lynx/celesta:
    description: A soft, sweet bell with a felt hammer
    program: 8
    key_range: [C3, C8]
    gain_db: -1.0
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 155
    integrate: true
    volume: 51
    script:
      - wait: 4
      - {taps: [7], seed: 23, volume: 42, fade: 24, ticks: 65}
      - {fade: 12, ticks: 82}
      - {fade: 5, ticks: 106}
      - {fade: 0, ticks: 155}
    release: [{fade: 0, ticks: 204}]

  lynx/glockenspiel:
    description: A steel bar with a hard ping
    program: 9
    key_range: [C3, C8]
    one_shot: true
    gain_db: -1.5
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 11
    volume: 92
    script:
      - wait: 5
      - {taps: [2, 4, 5, 7, 10], seed: 23, integrate: true, volume: 36, fade: 20, ticks: 73}
      - {fade: 10, ticks: 91}
      - {fade: 4, ticks: 119}
      - {fade: 0, ticks: 173}
    release: [{fade: 0, ticks: 84}]

  lynx/music-box:
    description: A small plucked comb with a high sparkle
    program: 10
    key_range: [C3, C8]
    one_shot: true
    gain_db: -0.5
    tick_hz: 240
    taps: [7]
    seed: 2
    volume: 88
    script:
      - wait: 3
      - {taps: [3, 7, 11], seed: 171, integrate: true, volume: 51, fade: 29, ticks: 58}
      - {fade: 14, ticks: 72}
      - {fade: 6, ticks: 94}
      - {fade: 0, ticks: 137}
    release: [{fade: 0, ticks: 77}]

  lynx/vibraphone:
    description: A mellow bar with the motor running
    program: 11
    key_range: [F2, F6]
    gain_db: -0.5
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 10]
    seed: 235
    integrate: true
    volume: 36
    script:
      - wait: 5
      - {taps: [7], seed: 23, volume: 42, fade: 28, ticks: 22}
      - {fade: 35, ticks: 22}
      - {fade: 22, ticks: 22}
      - {fade: 28, ticks: 22}
      - {fade: 17, ticks: 22}
      - {fade: 22, ticks: 22}
      - {fade: 13, ticks: 22}
      - {fade: 17, ticks: 22}
      - {fade: 10, ticks: 22}
      - {fade: 13, ticks: 22}
      - {fade: 8, ticks: 22}
      - {fade: 10, ticks: 22}
      - {fade: 4, ticks: 120}
      - {fade: 0, ticks: 216}
    release: [{fade: 0, ticks: 96}]

  lynx/marimba:
    description: A wooden bar with its partial two octaves up
    program: 12
    key_range: [C2, C7]
    gain_db: 2.0
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 10]
    seed: 235
    integrate: true
    volume: 41
    script:
      - {fade: 22, ticks: 36}
      - {fade: 11, ticks: 46}
      - {fade: 4, ticks: 59}
      - {fade: 0, ticks: 87}
    release: [{fade: 0, ticks: 96}]

  lynx/xylophone:
    description: A dry, hard bar with its partial at the twelfth
    program: 13
    key_range: [C3, C8]
    gain_db: -2.5
    tick_hz: 240
    taps: [0, 2, 3]
    volume: 73
    script:
      - wait: 3
      - {taps: [2, 4, 5, 7, 10], seed: 135, integrate: true, volume: 36, fade: 20, ticks: 20}
      - {fade: 10, ticks: 25}
      - {fade: 4, ticks: 33}
      - {fade: 0, ticks: 48}
    release: [{fade: 0, ticks: 60}]

  lynx/tubular-bells:
    description: A clang that rings on in high partials
    program: 14
    key_range: [C3, C6]
    one_shot: true
    gain_db: -1.0
    tick_hz: 240
    taps: [0, 1, 2, 3, 4, 7, 11]
    seed: 17
    volume: 75
    script:
      - wait: 8
      - {taps: [2, 4, 5, 7, 10], seed: 155, integrate: true, volume: 51, fade: 29, ticks: 138}
      - {fade: 14, ticks: 173}
      - {fade: 6, ticks: 225}
      - {fade: 0, ticks: 328}
    release: [{fade: 0, ticks: 144}]

  lynx/dulcimer:
    description: A hammered wire whose hammer bounces once
    program: 15
    key_range: [C3, C7]
    gain_db: -8.0
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 11
    volume: 127
    script:
      - {fade: 76, ticks: 10}
      - {volume: 112, fade: 60, ticks: 65}
      - {fade: 30, ticks: 82}
      - {fade: 12, ticks: 106}
      - {fade: 0, ticks: 155}
    release: [{fade: 0, ticks: 120}]

  # --- Organs ---
  lynx/drawbar-organ:
    description: Octave drawbars with a slow rotary wobble
    program: 16
    key_range: [C2, C7]
    gain_db: -3.0
    tick_hz: 240
    taps: [0, 3, 4]
    seed: 3
    integrate: true
    volume: 51
    vibrato: {cents: 5, hz: 6.5}
    script:
      - {fade: 85, ticks: 2}
    release: [{fade: 0, ticks: 8}]

  lynx/percussive-organ:
    description: An organ whose twelfth pings on each key
    program: 17
    key_range: [C2, C7]
    gain_db: -2.5
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 163
    integrate: true
    volume: 51
    script:
      - wait: 14
      - {taps: [0, 2, 3, 4, 5, 7, 11], seed: 700, volume: 63, fade: 48, ticks: 29}
    release: [{fade: 0, ticks: 8}]

  lynx/rock-organ:
    description: Overdriven drawbars through a fast rotary speaker
    program: 18
    key_range: [C2, C7]
    gain_db: -5.0
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 11]
    seed: 742
    integrate: true
    volume: 127
    script:
      - loop: forever
        steps:
          - {fade: 81, ticks: 18}
          - {fade: 119, ticks: 18}
    release: [{fade: 0, ticks: 10}]

  lynx/church-organ:
    description: Full ranks of pipes that speak slowly and linger
    program: 19
    key_range: [C1, C7]
    gain_db: -8.0
    tick_hz: 240
    taps: [1, 3, 5]
    seed: 5
    volume: 25
    script:
      - {fade: 95, ticks: 6}
      - {fade: 127, ticks: 14}
    release: [{fade: 0, ticks: 48}]

  lynx/reed-organ:
    description: A harmonium, gently pumped
    program: 20
    key_range: [C2, C7]
    gain_db: -7.0
    tick_hz: 120
    taps: [0, 1, 2, 3]
    seed: 3
    volume: 13
    script:
      - {fade: 114, ticks: 6}
      - {fade: 127, ticks: 8}
      - loop: forever
        steps:
          - {fade: 112, ticks: 48}
          - {fade: 127, ticks: 48}
    release: [{fade: 0, ticks: 10}]

  lynx/accordion:
    description: Bright reeds that beat like a musette
    program: 21
    key_range: [C2, C7]
    gain_db: -7.0
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 62
    volume: 19
    script:
      - {fade: 127, ticks: 10}
      - loop: forever
        steps:
          - {fade: 99, ticks: 24}
          - {fade: 127, ticks: 24}
    release: [{fade: 0, ticks: 13}]

  lynx/harmonica:
    description: A reed that scoops up and wavers
    program: 22
    key_range: [C3, C7]
    gain_db: -7.0
    tick_hz: 240
    taps: [0, 1, 3, 7]
    volume: 19
    pitch: -35
    vibrato: {cents: 12, hz: 5.5, delay: 67}
    script:
      - {fade: 127, glide: 0, ticks: 10}
      - {fade: 107, ticks: 36}
    release: [{fade: 0, ticks: 13}]

  lynx/bandoneon:
    description: A dark tango reed with a push of the bellows
    program: 23
    key_range: [C2, C7]
    gain_db: -5.5
    tick_hz: 240
    taps: [0, 1, 2, 3, 4, 5]
    seed: 15
    volume: 25
    script:
      - {fade: 127, ticks: 7}
      - {fade: 91, ticks: 34}
      - {fade: 107, ticks: 96}
    release: [{fade: 0, ticks: 13}]

  # --- Guitars ---
  lynx/nylon-guitar:
    description: A round, finger-plucked string
    program: 24
    key_range: [E2, C6]
    gain_db: 0.5
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 39
    integrate: true
    volume: 47
    script:
      - {fade: 36, ticks: 7}
      - {fade: 19, ticks: 81}
      - {fade: 10, ticks: 141}
      - {fade: 4, ticks: 183}
      - {fade: 0, ticks: 269}
    release: [{fade: 0, ticks: 43}]

  lynx/steel-guitar:
    description: A bright, ringing string under a pick
    program: 25
    key_range: [E2, C6]
    gain_db: -5.0
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 87
    volume: 127
    script:
      - wait: 2
      - {taps: [0, 3, 5, 7, 10, 11], seed: 11, fade: 71, ticks: 88}
      - {fade: 36, ticks: 110}
      - {fade: 14, ticks: 144}
      - {fade: 0, ticks: 210}
    release: [{fade: 0, ticks: 22}]

  lynx/jazz-guitar:
    description: A dark hollow-body with a soft pick
    program: 26
    key_range: [E2, C6]
    tick_hz: 240
    taps: [3, 7, 11]
    seed: 51
    integrate: true
    volume: 52
    script:
      - {fade: 40, ticks: 10}
      - {fade: 22, ticks: 84}
      - {fade: 11, ticks: 191}
      - {fade: 4, ticks: 247}
      - {fade: 0, ticks: 362}
    release: [{fade: 0, ticks: 17}]

  lynx/clean-guitar:
    description: A twanging single coil with a touch of chorus
    program: 27
    key_range: [E2, C6]
    gain_db: -0.5
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 11]
    seed: 742
    integrate: true
    volume: 102
    vibrato: {cents: 4, hz: 4}
    script:
      - {fade: 78, ticks: 8}
      - {fade: 44, ticks: 96}
      - {fade: 22, ticks: 120}
      - {fade: 9, ticks: 156}
      - {fade: 0, ticks: 228}
    release: [{fade: 0, ticks: 17}]

  lynx/muted-guitar:
    description: A string damped by the palm
    program: 28
    key_range: [E2, C6]
    gain_db: 0.5
    tick_hz: 240
    taps: [1, 3, 5]
    seed: 5
    integrate: true
    volume: 127
    script:
      - {fade: 85, ticks: 8}
      - {fade: 47, ticks: 22}
      - {fade: 22, ticks: 36}
      - {fade: 0, ticks: 72}
    release: [{fade: 0, ticks: 10}]

  lynx/overdriven-guitar:
    description: A clipped string that sustains and sings
    program: 29
    key_range: [E2, C6]
    gain_db: -5.5
    tick_hz: 240
    taps: [0, 1]
    volume: 127
    vibrato: {cents: 13, hz: 5.5, delay: 91}
    script:
      - {fade: 104, ticks: 22}
      - {fade: 79, ticks: 216}
      - {fade: 46, ticks: 600}
      - {fade: 0, ticks: 840}
    release: [{fade: 0, ticks: 13}]

  lynx/distortion-guitar:
    description: A snarling, saturated string
    program: 30
    key_range: [E2, C6]
    gain_db: -5.5
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 159
    volume: 127
    pitch: 25
    vibrato: {cents: 11, hz: 6, delay: 108}
    script:
      - {fade: 127, glide: 0, ticks: 6}
      - {taps: [0, 1, 2, 4, 5, 10], seed: 62, fade: 109, ticks: 48}
      - {fade: 79, ticks: 600}
      - {fade: 0, ticks: 1200}
    release: [{fade: 0, ticks: 12}]

  lynx/guitar-harmonics:
    description: A pure chime touched out of the string
    program: 31
    key_range: [E3, E7]
    gain_db: 1.5
    tick_hz: 240
    taps: [7]
    seed: 4
    volume: 80
    script:
      - wait: 3
      - {taps: [7], seed: 39, integrate: true, volume: 42, fade: 24, ticks: 84}
      - {fade: 12, ticks: 191}
      - {fade: 5, ticks: 247}
      - {fade: 0, ticks: 362}
    release: [{fade: 0, ticks: 31}]

  # --- Basses ---
  lynx/acoustic-bass:
    description: An upright, with a thump and a round decay
    program: 32
    key_range: [E1, G4]
    gain_db: 1.0
    tick_hz: 240
    taps: [0, 2, 4, 5]
    seed: 7
    integrate: true
    volume: 76
    script:
      - {fade: 51, ticks: 11}
      - {fade: 36, ticks: 60}
      - {fade: 20, ticks: 144}
      - {fade: 8, ticks: 216}
      - {fade: 0, ticks: 216}
    release: [{fade: 0, ticks: 17}]

  lynx/finger-bass:
    description: A full electric bass with a long sustain
    program: 33
    key_range: [E1, G4]
    gain_db: -1.0
    tick_hz: 240
    taps: [1, 3, 5]
    seed: 5
    integrate: true
    volume: 127
    script:
      - {fade: 85, ticks: 14}
      - {fade: 63, ticks: 84}
      - {fade: 41, ticks: 216}
      - {fade: 19, ticks: 360}
      - {fade: 0, ticks: 360}
    release: [{fade: 0, ticks: 12}]

  lynx/pick-bass:
    description: An electric bass with a click and an edge
    program: 34
    key_range: [E1, G4]
    gain_db: 0.5
    tick_hz: 240
    taps: [1, 3, 5]
    seed: 5
    volume: 84
    script:
      - wait: 3
      - {taps: [3, 7], seed: 21, integrate: true, volume: 85, fade: 65, ticks: 48}
      - {fade: 41, ticks: 302}
      - {fade: 17, ticks: 562}
      - {fade: 0, ticks: 562}
    release: [{fade: 0, ticks: 11}]

  lynx/fretless-bass:
    description: A bass that slides in, blooms and sings
    program: 35
    key_range: [E1, G4]
    tick_hz: 240
    taps: [0, 2, 3, 5, 10]
    seed: 1081
    integrate: true
    volume: 28
    pitch: -40
    vibrato: {cents: 10, hz: 4.5, delay: 96}
    script:
      - {fade: 63, glide: 0, ticks: 12}
      - {fade: 68, ticks: 26}
      - {fade: 45, ticks: 144}
      - {fade: 25, ticks: 360}
      - {fade: 0, ticks: 528}
    release: [{fade: 0, ticks: 17}]

  lynx/slap-bass:
    description: A thumbed string that cracks against the frets
    program: 36
    key_range: [E1, G4]
    gain_db: 1.5
    tick_hz: 240
    taps: [0, 2, 4, 5]
    seed: 4
    volume: 81
    pitch: 50
    script:
      - {fade: 81, glide: 0, ticks: 5}
      - {taps: [0, 3, 4], seed: 3, integrate: true, volume: 85, fade: 56, ticks: 26}
      - {fade: 36, ticks: 240}
      - {fade: 15, ticks: 432}
      - {fade: 0, ticks: 480}
    release: [{fade: 0, ticks: 10}]

  lynx/pop-bass:
    description: A pulled string with a wiry snap
    program: 37
    key_range: [E1, G4]
    gain_db: -1.5
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 87
    volume: 127
    pitch: 80
    script:
      - {fade: 114, glide: 0, ticks: 5}
      - {taps: [0, 1, 2, 3, 4, 5], seed: 15, fade: 76, ticks: 22}
      - {fade: 46, ticks: 108}
      - {fade: 19, ticks: 192}
      - {fade: 0, ticks: 216}
    release: [{fade: 0, ticks: 10}]

  lynx/synth-bass:
    description: A filter-like sweep from a pulse down to a rounded ramp
    program: 38
    key_range: [E1, G4]
    gain_db: -1.5
    tick_hz: 240
    taps: [0, 2, 4, 5]
    seed: 4
    volume: 84
    script:
      - wait: 6
      - {taps: [0, 1, 2, 3], seed: 3, volume: 86, wait: 8}
      - {taps: [3, 7], seed: 21, integrate: true, volume: 85, fade: 61, ticks: 53}
    release: [{fade: 0, ticks: 8}]

  lynx/rubber-bass:
    description: A clipped square that closes to a triangle
    program: 39
    key_range: [E1, G4]
    gain_db: -3.0
    tick_hz: 240
    taps: [5]
    seed: 7
    integrate: true
    volume: 126
    script:
      - {fade: 71, ticks: 17}
      - {fade: 42, ticks: 31}
      - {fade: 35, ticks: 72}
    release: [{fade: 0, ticks: 10}]

  # --- Strings ---
  lynx/violin:
    description: A bright bowed string with a singing vibrato
    program: 40
    key_range: [G3, C8]
    gain_db: -7.0
    tick_hz: 240
    taps: [0, 1, 3, 7]
    seed: 3
    volume: 13
    vibrato: {cents: 15, hz: 6, delay: 53}
    script:
      - {fade: 91, ticks: 10}
      - {fade: 127, ticks: 26}
      - {fade: 114, ticks: 60}
    release: [{fade: 0, ticks: 24}]

  lynx/viola:
    description: A darker, nasal bowed string
    program: 41
    key_range: [C3, E6]
    gain_db: -0.5
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 83
    integrate: true
    volume: 4
    vibrato: {cents: 14, hz: 5.7, delay: 58}
    script:
      - {fade: 30, ticks: 11}
      - {fade: 42, ticks: 29}
      - {fade: 38, ticks: 60}
    release: [{fade: 0, ticks: 26}]

  lynx/cello:
    description: A full, woody bowed string
    program: 42
    key_range: [C2, C6]
    gain_db: -1.0
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 10]
    seed: 143
    integrate: true
    volume: 3
    vibrato: {cents: 13, hz: 5.3, delay: 62}
    script:
      - {fade: 24, ticks: 12}
      - {fade: 33, ticks: 31}
      - {fade: 30, ticks: 60}
    release: [{fade: 0, ticks: 29}]

  lynx/contrabass:
    description: A deep bowed string with a slow bite
    program: 43
    key_range: [E1, G4]
    gain_db: -1.0
    tick_hz: 240
    taps: [3, 7]
    seed: 21
    integrate: true
    volume: 8
    vibrato: {cents: 8, hz: 4.8, delay: 84}
    script:
      - {fade: 72, ticks: 12}
      - {fade: 94, ticks: 26}
      - {fade: 78, ticks: 72}
    release: [{fade: 0, ticks: 29}]

  lynx/tremolo-strings:
    description: Strings bowed in fast, short strokes
    program: 44
    key_range: [C2, C7]
    gain_db: -6.0
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 11
    volume: 19
    script:
      - {fade: 127, ticks: 10}
      - loop: forever
        steps:
          - {fade: 61, ticks: 10}
          - {fade: 127, ticks: 10}
    release: [{fade: 0, ticks: 34}]

  lynx/pizzicato:
    description: A short plucked string
    program: 45
    key_range: [C2, C7]
    gain_db: 2.5
    tick_hz: 240
    taps: [0, 2, 3, 5, 10]
    seed: 54
    integrate: true
    volume: 69
    script:
      - {fade: 51, ticks: 6}
      - {fade: 30, ticks: 19}
      - {fade: 14, ticks: 31}
      - {fade: 5, ticks: 41}
      - {fade: 0, ticks: 48}
    release: [{fade: 0, ticks: 72}]

  lynx/harp:
    description: A soft pluck that rings on
    program: 46
    key_range: [C1, G7]
    gain_db: -0.5
    tick_hz: 240
    taps: [3, 7]
    seed: 19
    integrate: true
    volume: 76
    script:
      - {fade: 60, ticks: 6}
      - {fade: 34, ticks: 84}
      - {fade: 17, ticks: 106}
      - {fade: 7, ticks: 137}
      - {fade: 0, ticks: 201}
    release: [{fade: 0, ticks: 255}]

  lynx/timpani:
    description: A kettle drum that booms and settles on its pitch
    program: 47
    key_range: [C2, C4]
    gain_db: -1.5
    tick_hz: 240
    taps: [0, 2, 4, 5]
    seed: 7
    integrate: true
    volume: 117
    pitch: 130
    script:
      - {fade: 56, glide: 0, ticks: 10}
      - {fade: 30, ticks: 73}
      - {fade: 15, ticks: 91}
      - {fade: 6, ticks: 119}
      - {fade: 0, ticks: 173}
    release: [{fade: 0, ticks: 168}]

  # --- Ensembles ---
  lynx/strings:
    description: A string section with a quick bow and a shimmer
    program: 48
    key_range: [C2, C7]
    gain_db: -8.0
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 11
    volume: 10
    vibrato: {cents: 7, hz: 5.5}
    script:
      - {fade: 86, ticks: 12}
      - {fade: 127, ticks: 38}
    release: [{fade: 0, ticks: 46}]

  lynx/slow-strings:
    description: A soft string section that swells
    program: 49
    key_range: [C2, C7]
    gain_db: -1.0
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 83
    integrate: true
    volume: 2
    vibrato: {cents: 7, hz: 5}
    script:
      - {fade: 22, ticks: 22}
      - {fade: 42, ticks: 79}
    release: [{fade: 0, ticks: 72}]

  lynx/synth-strings:
    description: A bright string machine
    program: 50
    key_range: [C2, C7]
    gain_db: -7.0
    tick_hz: 240
    taps: [0, 1, 3, 7]
    volume: 8
    vibrato: {cents: 8, hz: 6.3}
    script:
      - {fade: 79, ticks: 16}
      - {fade: 127, ticks: 53}
    release: [{fade: 0, ticks: 55}]

  lynx/warm-strings:
    description: A dark, slow string machine
    program: 51
    key_range: [C2, C7]
    gain_db: -2.5
    tick_hz: 240
    taps: [3, 7]
    seed: 21
    integrate: true
    volume: 3
    vibrato: {cents: 6, hz: 4.3}
    script:
      - {fade: 47, ticks: 24}
      - {fade: 85, ticks: 84}
    release: [{fade: 0, ticks: 77}]

  lynx/choir:
    description: Voices on an open vowel
    program: 52
    key_range: [C2, C7]
    gain_db: -2.5
    tick_hz: 240
    taps: [0, 2, 3, 5, 10]
    seed: 1081
    integrate: true
    volume: 3
    vibrato: {cents: 10, hz: 5, delay: 43}
    script:
      - {fade: 39, ticks: 18}
      - {fade: 63, ticks: 48}
    release: [{fade: 0, ticks: 53}]

  lynx/voice-oohs:
    description: Voices on a closed vowel, with a slight scoop
    program: 53
    key_range: [C2, C7]
    gain_db: -2.5
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 295
    integrate: true
    volume: 5
    pitch: -30
    vibrato: {cents: 10, hz: 5.2, delay: 60}
    script:
      - {fade: 36, glide: 0, ticks: 14}
      - {fade: 31, ticks: 48}
    release: [{fade: 0, ticks: 34}]

  lynx/synth-voice:
    description: A hollow, synthetic voice
    program: 54
    key_range: [C2, C7]
    gain_db: -2.0
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 391
    integrate: true
    volume: 3
    vibrato: {cents: 8, hz: 5.8, delay: 29}
    script:
      - {fade: 27, ticks: 14}
      - {fade: 36, ticks: 31}
    release: [{fade: 0, ticks: 46}]

  lynx/orchestra-hit:
    description: A whole orchestra in one stab
    program: 55
    key_range: [C2, C7]
    gain_db: -3.0
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 159
    volume: 127
    pitch: -60
    script:
      - {fade: 127, glide: 0, ticks: 5}
      - {taps: [1, 3, 5], seed: 5, fade: 94, ticks: 31}
      - {fade: 46, ticks: 48}
      - {fade: 17, ticks: 53}
      - {fade: 0, ticks: 67}
    release: [{fade: 0, ticks: 132}]

  # --- Brass ---
  lynx/trumpet:
    description: A bright lip attack with a late vibrato
    program: 56
    key_range: [E3, E6]
    gain_db: -4.0
    tick_hz: 240
    taps: [0, 1, 2]
    volume: 25
    pitch: -45
    vibrato: {cents: 10, hz: 5.7, delay: 84}
    script:
      - {fade: 127, glide: 0, ticks: 7}
      - {fade: 102, ticks: 26}
    release: [{fade: 0, ticks: 13}]

  lynx/trombone:
    description: A broad brass tone that slides into the note
    program: 57
    key_range: [E1, F5]
    gain_db: -4.0
    tick_hz: 240
    taps: [0, 1, 2, 3, 4, 5]
    seed: 15
    volume: 19
    pitch: -60
    vibrato: {cents: 7, hz: 5, delay: 101}
    script:
      - {fade: 127, glide: 0, ticks: 11}
      - {fade: 104, ticks: 34}
    release: [{fade: 0, ticks: 16}]

  lynx/tuba:
    description: A round, deep puff
    program: 58
    key_range: [D1, F4]
    gain_db: 0.5
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 10]
    seed: 429
    integrate: true
    volume: 5
    pitch: -40
    script:
      - {fade: 39, glide: 0, ticks: 9}
      - {fade: 28, ticks: 31}
    release: [{fade: 0, ticks: 17}]

  lynx/muted-trumpet:
    description: A thin, pinched trumpet
    program: 59
    key_range: [E3, E6]
    gain_db: -3.0
    tick_hz: 240
    taps: [0, 1, 2, 3, 4, 5]
    volume: 25
    pitch: -35
    vibrato: {cents: 11, hz: 6, delay: 77}
    script:
      - {fade: 127, glide: 0, ticks: 7}
      - {fade: 94, ticks: 24}
    release: [{fade: 0, ticks: 12}]

  lynx/french-horn:
    description: A mellow horn that brightens as it swells
    program: 60
    key_range: [B1, F5]
    gain_db: -2.0
    tick_hz: 240
    taps: [3, 7, 11]
    seed: 51
    integrate: true
    volume: 4
    pitch: -20
    vibrato: {cents: 5, hz: 5, delay: 108}
    script:
      - {fade: 38, glide: 0, ticks: 12}
      - {fade: 51, ticks: 19}
      - {fade: 42, ticks: 53}
    release: [{fade: 0, ticks: 29}]

  lynx/brass-section:
    description: A punchy section that falls back and swells again
    program: 61
    key_range: [C2, C7]
    gain_db: -5.0
    tick_hz: 240
    taps: [0, 1, 3, 7]
    volume: 32
    pitch: -35
    vibrato: {cents: 6, hz: 6, delay: 36}
    script:
      - {fade: 127, glide: 0, ticks: 6}
      - {fade: 86, ticks: 26}
      - {fade: 109, ticks: 108}
    release: [{fade: 0, ticks: 18}]

  lynx/synth-brass:
    description: A brass synthesizer whose filter snaps open
    program: 62
    key_range: [C2, C7]
    gain_db: -6.0
    tick_hz: 240
    taps: [0, 1, 2, 3]
    seed: 3
    volume: 32
    pitch: -50
    script:
      - {fade: 108, glide: 0, ticks: 6}
      - {taps: [1, 3, 5], seed: 5, fade: 127, ticks: 10}
      - {fade: 91, ticks: 58}
    release: [{fade: 0, ticks: 20}]

  lynx/soft-brass:
    description: A brass synthesizer with a slow, round bloom
    program: 63
    key_range: [C2, C7]
    gain_db: -4.0
    tick_hz: 240
    taps: [1, 3, 5]
    seed: 5
    integrate: true
    volume: 8
    vibrato: {cents: 5, hz: 5, delay: 48}
    script:
      - {fade: 76, ticks: 12}
      - {fade: 127, ticks: 22}
      - {fade: 85, ticks: 77}
    release: [{fade: 0, ticks: 31}]

  # --- Reeds ---
  lynx/soprano-sax:
    description: A clear, pointed reed
    program: 64
    key_range: [G#3, E6]
    gain_db: -5.5
    tick_hz: 240
    taps: [0, 1, 2, 3]
    seed: 3
    volume: 19
    pitch: -30
    vibrato: {cents: 14, hz: 5.6, delay: 62}
    script:
      - {fade: 127, glide: 0, ticks: 8}
      - {fade: 109, ticks: 31}
    release: [{fade: 0, ticks: 13}]

  lynx/alto-sax:
    description: A warm, vocal reed that scoops
    program: 65
    key_range: [C#3, A5]
    gain_db: -5.5
    tick_hz: 240
    taps: [1, 3, 5, 7]
    seed: 5
    volume: 19
    pitch: -45
    vibrato: {cents: 14, hz: 5.3, delay: 67}
    script:
      - {fade: 127, glide: 0, ticks: 10}
      - {fade: 107, ticks: 36}
    release: [{fade: 0, ticks: 14}]

  lynx/tenor-sax:
    description: A husky reed with a wide scoop
    program: 66
    key_range: [G#2, E5]
    gain_db: -5.5
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 62
    volume: 19
    pitch: -60
    vibrato: {cents: 14, hz: 5, delay: 72}
    script:
      - {fade: 127, glide: 0, ticks: 11}
      - {fade: 104, ticks: 41}
    release: [{fade: 0, ticks: 16}]

  lynx/baritone-sax:
    description: A honking, gritty reed
    program: 67
    key_range: [C#2, A4]
    gain_db: -5.0
    tick_hz: 240
    taps: [1, 3, 5]
    seed: 5
    volume: 32
    pitch: -45
    vibrato: {cents: 9, hz: 4.8, delay: 84}
    script:
      - {fade: 127, glide: 0, ticks: 8}
      - {fade: 99, ticks: 31}
    release: [{fade: 0, ticks: 14}]

  lynx/oboe:
    description: A nasal double reed
    program: 68
    key_range: [A#3, A6]
    gain_db: -2.5
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 11]
    seed: 742
    integrate: true
    volume: 13
    vibrato: {cents: 10, hz: 5.7, delay: 67}
    script:
      - {fade: 85, ticks: 7}
      - {fade: 78, ticks: 24}
    release: [{fade: 0, ticks: 12}]

  lynx/english-horn:
    description: A rounder, plaintive double reed
    program: 69
    key_range: [E3, C6]
    gain_db: -1.0
    tick_hz: 240
    taps: [0, 2, 3, 5, 10]
    seed: 1081
    integrate: true
    volume: 8
    vibrato: {cents: 10, hz: 5.2, delay: 72}
    script:
      - {fade: 66, ticks: 10}
      - {fade: 59, ticks: 31}
    release: [{fade: 0, ticks: 16}]

  lynx/bassoon:
    description: A dry, woody double reed
    program: 70
    key_range: [A#1, E5]
    gain_db: -1.0
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 10]
    seed: 143
    integrate: true
    volume: 6
    vibrato: {cents: 6, hz: 5, delay: 96}
    script:
      - {fade: 39, ticks: 7}
      - {fade: 31, ticks: 24}
    release: [{fade: 0, ticks: 13}]

  lynx/clarinet:
    description: A hollow reed of odd harmonics
    program: 71
    key_range: [D3, A#6]
    gain_db: -1.0
    tick_hz: 240
    taps: [7]
    seed: 30
    integrate: true
    volume: 5
    script:
      - {fade: 47, ticks: 9}
      - {fade: 42, ticks: 29}
    release: [{fade: 0, ticks: 14}]

  # --- Pipes ---
  lynx/piccolo:
    description: A small, pure flute with a quick vibrato
    program: 72
    key_range: [D5, C8]
    gain_db: -2.0
    tick_hz: 240
    taps: [3, 7, 11]
    seed: 2075
    integrate: true
    volume: 6
    vibrato: {cents: 10, hz: 6.2, delay: 53}
    script:
      - {fade: 42, ticks: 6}
      - {fade: 37, ticks: 22}
    release: [{fade: 0, ticks: 12}]

  lynx/flute:
    description: A soft tone with a breathing vibrato
    program: 73
    key_range: [C4, C7]
    gain_db: -1.0
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 23
    integrate: true
    volume: 3
    vibrato: {cents: 12, hz: 5.2, delay: 58}
    script:
      - {fade: 32, ticks: 11}
      - {fade: 29, ticks: 31}
    release: [{fade: 0, ticks: 19}]

  lynx/recorder:
    description: A plain wooden pipe with a chirp
    program: 74
    key_range: [C4, C7]
    gain_db: -1.5
    tick_hz: 240
    taps: [5]
    seed: 7
    integrate: true
    volume: 10
    pitch: 35
    script:
      - {fade: 44, glide: 0, ticks: 5}
      - {fade: 39, ticks: 19}
    release: [{fade: 0, ticks: 11}]

  lynx/pan-flute:
    description: A stopped pipe with a puff of breath
    program: 75
    key_range: [C4, C7]
    tick_hz: 240
    taps: [1, 2, 5, 7, 10, 11]
    seed: 43
    volume: 36
    vibrato: {cents: 12, hz: 5, delay: 72}
    script:
      - {fade: 80, ticks: 5}
      - {taps: [7], seed: 39, integrate: true, volume: 42, fade: 29, ticks: 26}
      - {fade: 34, ticks: 48}
    release: [{fade: 0, ticks: 26}]

  lynx/blown-bottle:
    description: A hollow hoot that rises into tune
    program: 76
    key_range: [C3, C6]
    gain_db: -1.5
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 23
    integrate: true
    volume: 3
    pitch: -55
    script:
      - {fade: 37, glide: 0, ticks: 18}
      - {fade: 30, ticks: 38}
    release: [{fade: 0, ticks: 29}]

  lynx/shakuhachi:
    description: A bamboo flute that bends up and swells
    program: 77
    key_range: [G3, C7]
    gain_db: -1.0
    tick_hz: 240
    taps: [1, 2, 5, 7, 10, 11]
    seed: 43
    volume: 27
    pitch: -130
    vibrato: {cents: 16, hz: 4.8, delay: 91}
    script:
      - {fade: 76, glide: -90, ticks: 6}
      - {taps: [0, 3, 5, 7, 10, 11], seed: 39, integrate: true, volume: 36, fade: 29, glide: 0, ticks: 14}
      - {fade: 37, ticks: 62}
    release: [{fade: 0, ticks: 26}]

  lynx/whistle:
    description: A pure whistle that slides in
    program: 78
    key_range: [C4, C8]
    gain_db: -1.5
    tick_hz: 240
    taps: [10]
    seed: 47
    integrate: true
    volume: 3
    pitch: -70
    vibrato: {cents: 16, hz: 6, delay: 48}
    script:
      - {fade: 28, glide: 0, ticks: 11}
    release: [{fade: 0, ticks: 14}]

  lynx/ocarina:
    description: A round clay flute
    program: 79
    key_range: [C4, C7]
    gain_db: -2.0
    tick_hz: 240
    taps: [7]
    seed: 23
    integrate: true
    volume: 6
    vibrato: {cents: 8, hz: 5.5, delay: 77}
    script:
      - {fade: 42, ticks: 7}
      - {fade: 39, ticks: 24}
    release: [{fade: 0, ticks: 14}]

  # --- Synth leads ---
  lynx/square-lead:
    description: A square with an accent and a late vibrato
    program: 80
    key_range: [C2, C7]
    gain_db: -5.5
    tick_hz: 240
    taps: [0]
    volume: 127
    vibrato: {cents: 12, hz: 6, delay: 72}
    script:
      - {fade: 102, ticks: 22}
    release: [{fade: 0, ticks: 10}]

  lynx/saw-lead:
    description: The chip's nearest thing to a sawtooth
    program: 81
    key_range: [C2, C7]
    gain_db: -6.0
    tick_hz: 240
    taps: [0, 1, 3, 7]
    volume: 127
    vibrato: {cents: 11, hz: 6, delay: 77}
    script:
      - {fade: 107, ticks: 24}
    release: [{fade: 0, ticks: 11}]

  lynx/calliope:
    description: A steam whistle with a fast wobble
    program: 82
    key_range: [C2, C7]
    gain_db: -3.0
    tick_hz: 240
    taps: [4]
    seed: 3
    integrate: true
    volume: 10
    pitch: -30
    vibrato: {cents: 10, hz: 7, delay: 14}
    script:
      - {fade: 64, glide: 0, ticks: 7}
      - {fade: 51, ticks: 24}
    release: [{fade: 0, ticks: 17}]

  lynx/chiff-lead:
    description: A soft lead that spits at the start
    program: 83
    key_range: [C2, C7]
    gain_db: -1.0
    tick_hz: 240
    taps: [0, 1, 2, 3, 4, 7, 11]
    seed: 17
    volume: 78
    vibrato: {cents: 9, hz: 5.5, delay: 84}
    script:
      - wait: 6
      - {taps: [0, 2, 4, 5], seed: 7, integrate: true, volume: 51, fade: 39, ticks: 34}
    release: [{fade: 0, ticks: 14}]

  lynx/charang:
    description: A hard, guitar-like lead
    program: 84
    key_range: [C2, C7]
    gain_db: -5.5
    tick_hz: 240
    taps: [0, 2, 4, 5]
    seed: 4
    volume: 127
    pitch: 40
    vibrato: {cents: 14, hz: 6, delay: 72}
    script:
      - {fade: 122, glide: 0, ticks: 6}
      - {fade: 91, ticks: 38}
      - {fade: 71, ticks: 360}
    release: [{fade: 0, ticks: 12}]

  lynx/voice-lead:
    description: A solo synthetic voice
    program: 85
    key_range: [C2, C7]
    gain_db: -1.5
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 10]
    seed: 107
    integrate: true
    volume: 4
    pitch: -50
    vibrato: {cents: 15, hz: 5.5, delay: 53}
    script:
      - {fade: 37, glide: 0, ticks: 12}
      - {fade: 33, ticks: 36}
    release: [{fade: 0, ticks: 22}]

  lynx/fifths-lead:
    description: A lead with a strong twelfth, which sounds as a fifth
    program: 86
    key_range: [C2, C7]
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 163
    integrate: true
    volume: 56
    vibrato: {cents: 8, hz: 5.5, delay: 84}
    script:
      - {fade: 45, ticks: 29}
    release: [{fade: 0, ticks: 14}]

  lynx/bass-and-lead:
    description: A fat pulse that serves for bass and tune
    program: 87
    key_range: [C1, C7]
    gain_db: -4.5
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 87
    volume: 127
    vibrato: {cents: 9, hz: 5.5, delay: 96}
    script:
      - wait: 5
      - {taps: [0, 1], fade: 94, ticks: 38}
    release: [{fade: 0, ticks: 10}]

  # --- Synth pads ---
  lynx/new-age-pad:
    description: A soft bell that melts into a pad
    program: 88
    key_range: [C2, C7]
    gain_db: -3.5
    tick_hz: 240
    taps: [3, 7, 11]
    seed: 2091
    integrate: true
    volume: 56
    vibrato: {cents: 6, hz: 4.5, delay: 60}
    script:
      - {fade: 32, ticks: 34}
      - {fade: 46, ticks: 144}
    release: [{fade: 0, ticks: 91}]

  lynx/warm-pad:
    description: A dark, slow swell
    program: 89
    key_range: [C2, C7]
    gain_db: -2.0
    tick_hz: 240
    taps: [3, 7]
    seed: 19
    integrate: true
    volume: 2
    vibrato: {cents: 4, hz: 3.5}
    script:
      - {fade: 33, ticks: 26}
      - {fade: 63, ticks: 91}
    release: [{fade: 0, ticks: 96}]

  lynx/polysynth:
    description: A bright poly synthesizer with a chorus
    program: 90
    key_range: [C2, C7]
    gain_db: -6.0
    tick_hz: 240
    taps: [0, 1, 2, 3, 4, 5]
    seed: 15
    volume: 32
    vibrato: {cents: 7, hz: 4.5}
    script:
      - {fade: 127, ticks: 5}
      - {fade: 84, ticks: 79}
    release: [{fade: 0, ticks: 48}]

  lynx/choir-pad:
    description: Distant voices that swell
    program: 91
    key_range: [C2, C7]
    gain_db: -0.5
    tick_hz: 240
    taps: [3, 7, 11]
    seed: 118
    integrate: true
    volume: 1
    vibrato: {cents: 9, hz: 4.8, delay: 36}
    script:
      - {fade: 22, ticks: 29}
      - {fade: 42, ticks: 91}
    release: [{fade: 0, ticks: 96}]

  lynx/bowed-pad:
    description: A rubbed glass
    program: 92
    key_range: [C2, C7]
    gain_db: -1.0
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 155
    integrate: true
    volume: 2
    vibrato: {cents: 3, hz: 3}
    script:
      - {fade: 26, ticks: 29}
      - {fade: 51, ticks: 86}
    release: [{fade: 0, ticks: 91}]

  lynx/metallic-pad:
    description: A swell of high, steely partials
    program: 93
    key_range: [C2, C7]
    gain_db: -7.0
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 11
    volume: 4
    vibrato: {cents: 6, hz: 3.7}
    script:
      - {fade: 66, ticks: 26}
      - {fade: 127, ticks: 91}
    release: [{fade: 0, ticks: 91}]

  lynx/halo-pad:
    description: An airy, slowly pulsing swell
    program: 94
    key_range: [C2, C7]
    gain_db: -0.5
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 391
    integrate: true
    volume: 1
    script:
      - {fade: 20, ticks: 26}
      - {fade: 36, ticks: 79}
      - loop: forever
        steps:
          - {fade: 27, ticks: 125}
          - {fade: 36, ticks: 125}
    release: [{fade: 0, ticks: 103}]

  lynx/sweep-pad:
    description: A triangle that slowly opens to a square and closes again
    program: 95
    key_range: [G2, C7]
    gain_db: -3.5
    tick_hz: 240
    taps: [5]
    seed: 7
    integrate: true
    volume: 1
    script:
      - {fade: 26, ticks: 26}
      - {fade: 48, ticks: 77}
      - loop: forever
        steps:
          - {fade: 105, ticks: 360}
          - {fade: 44, ticks: 360}
    release: [{fade: 0, ticks: 91}]

  # --- Synth effects ---
  lynx/rain:
    description: A note broken into falling drops
    program: 96
    key_range: [C2, C7]
    gain_db: -4.5
    tick_hz: 240
    taps: [10]
    seed: 2
    volume: 127
    script:
      - {fade: 38, ticks: 24}
      - {volume: 108, fade: 33, ticks: 16}
      - {volume: 121, fade: 28, ticks: 32}
      - loop: forever
        steps:
          - {volume: 89, fade: 28, ticks: 20}
          - {volume: 70, fade: 25, ticks: 14}
          - {volume: 99, fade: 20, ticks: 30}
    release: [{fade: 0, ticks: 62}]

  lynx/soundtrack:
    description: A wide, slow swell with a fifth in it
    program: 97
    key_range: [C2, C7]
    gain_db: -2.0
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 11]
    seed: 700
    integrate: true
    volume: 2
    vibrato: {cents: 7, hz: 3.2}
    script:
      - {fade: 33, ticks: 31}
      - {fade: 63, ticks: 101}
    release: [{fade: 0, ticks: 115}]

  lynx/crystal:
    description: A glassy ping that twinkles as it fades
    program: 98
    key_range: [C2, C7]
    one_shot: true
    gain_db: -4.0
    tick_hz: 240
    taps: [7]
    seed: 2
    volume: 127
    script:
      - {fade: 58, ticks: 31}
      - {volume: 94, fade: 43, ticks: 31}
      - {volume: 66, fade: 30, ticks: 31}
      - {volume: 46, fade: 18, ticks: 72}
      - {fade: 0, ticks: 216}
    release: [{fade: 0, ticks: 96}]

  lynx/atmosphere:
    description: A plucked string that leaves a pad behind
    program: 99
    key_range: [C2, C7]
    gain_db: -0.5
    tick_hz: 240
    taps: [0, 3, 5, 7, 10, 11]
    seed: 83
    integrate: true
    volume: 57
    vibrato: {cents: 6, hz: 4.5, delay: 48}
    script:
      - {fade: 40, ticks: 12}
      - {fade: 21, ticks: 62}
      - {fade: 28, ticks: 168}
    release: [{fade: 0, ticks: 82}]

  lynx/brightness:
    description: A brilliant strike with a long glow
    program: 100
    key_range: [C2, C7]
    gain_db: -6.0
    tick_hz: 240
    taps: [10]
    seed: 2
    volume: 127
    vibrato: {cents: 6, hz: 5.5, delay: 24}
    script:
      - {fade: 89, ticks: 31}
      - {fade: 64, ticks: 168}
      - {fade: 33, ticks: 480}
      - {fade: 0, ticks: 600}
    release: [{fade: 0, ticks: 91}]

  lynx/goblins:
    description: A dark swell that grows and mutters
    program: 101
    key_range: [C2, C7]
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 163
    integrate: true
    volume: 2
    script:
      - {fade: 30, ticks: 31}
      - {fade: 51, ticks: 72}
      - loop: forever
        steps:
          - {fade: 27, ticks: 31}
          - {fade: 51, ticks: 31}
    release: [{fade: 0, ticks: 91}]

  lynx/echoes:
    description: A note that repeats, softer each time
    program: 102
    key_range: [C2, C7]
    gain_db: -5.0
    tick_hz: 240
    taps: [0, 1, 2, 3, 4, 5]
    seed: 3
    volume: 127
    script:
      - {fade: 48, ticks: 55}
      - {volume: 102, fade: 36, ticks: 55}
      - {volume: 74, fade: 25, ticks: 55}
      - {volume: 53, fade: 18, ticks: 55}
      - {volume: 38, fade: 13, ticks: 55}
      - {volume: 25, fade: 0, ticks: 120}
    release: [{fade: 0, ticks: 91}]

  lynx/sci-fi:
    description: A hollow tone that swoops in and shimmers
    program: 103
    key_range: [C2, C7]
    gain_db: -7.0
    tick_hz: 240
    taps: [7]
    seed: 4
    volume: 25
    pitch: -500
    vibrato: {cents: 13, hz: 9, delay: 36}
    script:
      - {fade: 127, glide: 0, ticks: 12}
      - {fade: 89, ticks: 84}
    release: [{fade: 0, ticks: 72}]

  # --- Ethnic ---
  lynx/sitar:
    description: A string that bends in and opens into a buzz
    program: 104
    key_range: [C3, C6]
    gain_db: -4.0
    tick_hz: 240
    taps: [1, 3, 5, 7]
    seed: 5
    volume: 127
    pitch: -55
    script:
      - {fade: 99, glide: 0, ticks: 12}
      - {taps: [0, 1, 2, 4, 5, 10], seed: 159, fade: 57, ticks: 100}
      - {fade: 28, ticks: 125}
      - {fade: 11, ticks: 162}
      - {fade: 0, ticks: 237}
    release: [{fade: 0, ticks: 204}]

  lynx/banjo:
    description: A bright pluck on a drum skin, soon gone
    program: 105
    key_range: [C3, C6]
    gain_db: -3.0
    tick_hz: 240
    taps: [0, 2, 4, 5]
    seed: 4
    volume: 127
    pitch: 25
    script:
      - {fade: 117, glide: 0, ticks: 4}
      - {fade: 65, ticks: 38}
      - {fade: 33, ticks: 48}
      - {fade: 13, ticks: 62}
      - {fade: 0, ticks: 91}
    release: [{fade: 0, ticks: 72}]

  lynx/shamisen:
    description: A sharp slap of the plectrum on a dry string
    program: 106
    key_range: [C3, C6]
    gain_db: -5.5
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 159
    volume: 127
    pitch: 70
    script:
      - {fade: 114, glide: 0, ticks: 5}
      - {taps: [1, 3, 5], seed: 5, fade: 64, ticks: 50}
      - {fade: 32, ticks: 64}
      - {fade: 13, ticks: 83}
      - {fade: 0, ticks: 122}
    release: [{fade: 0, ticks: 67}]

  lynx/koto:
    description: A silk string that settles from sharp
    program: 107
    key_range: [C3, C6]
    gain_db: -0.5
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 11]
    seed: 742
    integrate: true
    volume: 115
    pitch: 35
    script:
      - {fade: 78, glide: 0, ticks: 10}
      - {fade: 44, ticks: 61}
      - {fade: 22, ticks: 77}
      - {fade: 9, ticks: 100}
      - {fade: 0, ticks: 146}
    release: [{fade: 0, ticks: 125}]

  lynx/kalimba:
    description: A thumbed tine with a woody knock
    program: 108
    key_range: [C3, C6]
    gain_db: 1.5
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 155
    integrate: true
    volume: 51
    script:
      - wait: 3
      - {taps: [3, 7, 11], seed: 2075, volume: 42, fade: 24, ticks: 40}
      - {fade: 12, ticks: 50}
      - {fade: 5, ticks: 66}
      - {fade: 0, ticks: 96}
    release: [{fade: 0, ticks: 84}]

  lynx/bagpipe:
    description: A piercing chanter with a grace note
    program: 109
    key_range: [C3, C6]
    velocity_curve: 1.5
    gain_db: -8.5
    tick_hz: 240
    taps: [1, 3, 5]
    seed: 5
    volume: 108
    pitch: 200
    script:
      - wait: 6
      - {volume: 127, pitch: 0}
    release: [{fade: 0, ticks: 7}]

  lynx/fiddle:
    description: A raw bowed string that digs in
    program: 110
    key_range: [G3, C7]
    gain_db: -6.0
    tick_hz: 240
    taps: [0, 1, 3, 7]
    seed: 3
    volume: 38
    pitch: -35
    vibrato: {cents: 11, hz: 6.5, delay: 67}
    script:
      - {fade: 127, glide: 0, ticks: 7}
      - {fade: 99, ticks: 29}
    release: [{fade: 0, ticks: 16}]

  lynx/shanai:
    description: A wailing double reed
    program: 111
    key_range: [C3, C6]
    gain_db: -4.0
    tick_hz: 240
    taps: [0, 1, 2, 3, 4]
    volume: 25
    pitch: -90
    vibrato: {cents: 17, hz: 6.3, delay: 58}
    script:
      - {fade: 127, glide: 0, ticks: 12}
      - {fade: 109, ticks: 31}
    release: [{fade: 0, ticks: 13}]

  # --- Percussive ---
  lynx/tinkle-bell:
    description: A tiny bell that rattles once
    program: 112
    key_range: [C4, C8]
    one_shot: true
    gain_db: -6.0
    tick_hz: 240
    taps: [0, 1, 2, 3, 4, 7, 11]
    seed: 17
    volume: 127
    script:
      - {fade: 74, ticks: 12}
      - {volume: 108, fade: 60, ticks: 46}
      - {fade: 30, ticks: 58}
      - {fade: 12, ticks: 75}
      - {fade: 0, ticks: 109}
    release: [{fade: 0, ticks: 72}]

  lynx/agogo:
    description: A dry iron bell
    program: 113
    key_range: [C3, C6]
    gain_db: -5.0
    tick_hz: 240
    taps: [0, 2, 3]
    volume: 127
    script:
      - {fade: 99, ticks: 6}
      - {fade: 55, ticks: 18}
      - {fade: 28, ticks: 22}
      - {fade: 11, ticks: 29}
      - {fade: 0, ticks: 42}
    release: [{fade: 0, ticks: 34}]

  lynx/steel-drum:
    description: A pan that blooms just after the stroke
    program: 114
    key_range: [C3, C6]
    tick_hz: 240
    taps: [0, 2, 3, 4, 5, 7, 10]
    seed: 107
    integrate: true
    volume: 25
    pitch: -25
    script:
      - {fade: 39, glide: 0, ticks: 6}
      - {fade: 22, ticks: 50}
      - {fade: 11, ticks: 62}
      - {fade: 4, ticks: 81}
      - {fade: 0, ticks: 119}
    release: [{fade: 0, ticks: 108}]

  lynx/woodblock:
    description: A hollow knock
    program: 115
    key_range: [C3, C6]
    gain_db: -1.0
    tick_hz: 240
    taps: [2, 4, 5, 7, 10]
    seed: 135
    integrate: true
    volume: 47
    pitch: 120
    script:
      - {fade: 40, glide: 0, ticks: 3}
      - {fade: 22, ticks: 11}
      - {fade: 9, ticks: 16}
      - {fade: 0, ticks: 34}
    release: [{fade: 0, ticks: 26}]

  lynx/taiko:
    description: A big drum with a deep boom
    program: 116
    key_range: [C2, C5]
    tick_hz: 240
    taps: [3]
    seed: 3
    integrate: true
    volume: 126
    pitch: 500
    script:
      - {fade: 76, glide: 0, ticks: 10}
      - {fade: 40, ticks: 31}
      - {fade: 18, ticks: 53}
      - {fade: 0, ticks: 101}
    release: [{fade: 0, ticks: 156}]

  lynx/melodic-tom:
    description: A tom that drops onto the key's pitch
    program: 117
    key_range: [C2, C6]
    gain_db: 0.5
    tick_hz: 240
    taps: [1, 3, 5]
    seed: 5
    integrate: true
    volume: 127
    pitch: 400
    script:
      - {fade: 85, glide: 0, ticks: 12}
      - {fade: 48, ticks: 26}
      - {fade: 20, ticks: 41}
      - {fade: 0, ticks: 72}
    release: [{fade: 0, ticks: 96}]

  lynx/synth-drum:
    description: An electronic drum that dives onto the key's pitch
    program: 118
    key_range: [C2, C6]
    tick_hz: 240
    taps: [2]
    seed: 1
    integrate: true
    volume: 127
    pitch: 1200
    script:
      - {fade: 85, glide: 0, ticks: 15}
      - {fade: 48, ticks: 29}
      - {fade: 20, ticks: 41}
      - {fade: 0, ticks: 72}
    release: [{fade: 0, ticks: 53}]

  lynx/reverse-cymbal:
    description: Noise that swells and stops dead; the key sets its colour
    program: 119
    tuning: 100
    gain_db: -9.5
    tick_hz: 240
    taps: [0, 1, 3, 4, 10, 11]
    seed: 8
    volume: 4
    script:
      - {fade: 18, ticks: 120}
      - {fade: 48, ticks: 96}
      - {fade: 127, ticks: 72}
      - {fade: 0, ticks: 6}
    release: [{fade: 0, ticks: 10}]

  # --- Sound effects ---
  lynx/fret-noise:
    description: A finger squeaking along a string
    program: 120
    key_range: [C3, C6]
    gain_db: -3.5
    tick_hz: 240
    taps: [0, 1, 2, 4, 5, 10]
    seed: 159
    volume: 25
    pitch: -450
    script:
      - {fade: 127, glide: 0, ticks: 12}
      - {fade: 79, ticks: 26}
      - {fade: 0, ticks: 41}
    release: [{fade: 0, ticks: 14}]

  lynx/breath:
    description: A puff of air that leaves a faint tone
    program: 121
    key_range: [C3, C6]
    gain_db: -11.5
    tick_hz: 240
    taps: [1, 2, 5, 7, 10, 11]
    seed: 43
    volume: 13
    script:
      - {fade: 84, ticks: 10}
      - {taps: [0, 3, 5, 7, 10, 11], seed: 295, integrate: true, volume: 36, fade: 22, ticks: 31}
      - {fade: 0, ticks: 72}
    release: [{fade: 0, ticks: 22}]

  lynx/seashore:
    description: Waves of noise; the key sets their colour
    program: 122
    tuning: 28
    gain_db: -10.5
    tick_hz: 120
    taps: [0, 3, 5, 11]
    volume: 4
    script:
      - loop: forever
        steps:
          - {fade: 127, ticks: 108}
          - {fade: 76, ticks: 60}
          - {fade: 15, ticks: 156}
    release: [{fade: 0, ticks: 84}]

  lynx/bird:
    description: Chirps that flick up through the key's pitch
    program: 123
    key_range: [C5, C8]
    gain_db: -4.0
    tick_hz: 240
    taps: [7]
    seed: 23
    integrate: true
    volume: 0
    script:
      - loop: forever
        steps:
          - {volume: 8, pitch: -300, fade: 42, glide: 0, ticks: 5}
          - wait: 20
          - {fade: 8, glide: 300, ticks: 5}
          - {volume: 0, wait: 10}
    release: [{fade: 0, ticks: 10}]

  lynx/telephone:
    description: A bell struck twenty times a second
    program: 124
    key_range: [C3, C6]
    gain_db: -5.5
    tick_hz: 240
    taps: [10]
    seed: 2
    volume: 127
    script:
      - loop: forever
        steps:
          - loop: 20
            steps:
              - {volume: 127, fade: 53, ticks: 12}
          - {fade: 0, ticks: 29}
          - wait: 192
    release: [{fade: 0, ticks: 14}]

  lynx/helicopter:
    description: Rotor blades that draw near; the key sets their colour
    program: 125
    tuning: 7
    gain_db: -7.5
    tick_hz: 240
    taps: [0, 1, 3, 4, 5, 10]
    volume: 19
    script:
      - loop: 4
        steps:
          - {volume: 19, fade: 6, ticks: 8}
          - {fade: 2, ticks: 12}
      - loop: 4
        steps:
          - {volume: 34, fade: 12, ticks: 8}
          - {fade: 4, ticks: 12}
      - loop: 4
        steps:
          - {volume: 53, fade: 18, ticks: 8}
          - {fade: 6, ticks: 12}
      - loop: 4
        steps:
          - {volume: 76, fade: 26, ticks: 8}
          - {fade: 9, ticks: 12}
      - loop: 4
        steps:
          - {volume: 102, fade: 35, ticks: 8}
          - {fade: 12, ticks: 12}
      - loop: forever
        steps:
          - {volume: 127, fade: 43, ticks: 8}
          - {fade: 15, ticks: 12}
    release: [{fade: 0, ticks: 72}]

  lynx/applause:
    description: A crowd clapping; the key sets its colour
    program: 126
    tuning: 36
    gain_db: -11.0
    tick_hz: 240
    taps: [0, 3, 5, 11]
    volume: 6
    script:
      - {fade: 95, ticks: 72}
      - loop: forever
        steps:
          - {volume: 127, fade: 74, ticks: 10}
          - {volume: 107, fade: 79, ticks: 7}
          - {volume: 122, fade: 66, ticks: 13}
          - {volume: 99, fade: 76, ticks: 8}
          - {volume: 117, fade: 71, ticks: 11}
    release: [{fade: 0, ticks: 144}]

  lynx/gunshot:
    description: A crack and its echo; the key sets their colour
    program: 127
    tuning: 64
    one_shot: true
    gain_db: -1.5
    tick_hz: 240
    taps: [0, 3, 5, 11]
    volume: 127
    script:
      - {fade: 89, glide: -700, ticks: 8}
      - {fade: 33, glide: -1700, ticks: 26}
      - {fade: 0, glide: -2600, ticks: 101}
