# Atari Lynx instruments in the chip's own style. docs/lynx.md explains the keys.
#
# Program numbers follow the order here, so add new presets at the end. lynx/square is the level
# that every other preset is measured against.
version: 1
description: The Lynx's own waveforms

presets:
  lynx/square:
    description: A plain sustained square with no envelope
    taps: [0]
    volume: 64

  lynx/pulse:
    description: A 25 % pulse with a late vibrato
    gain_db: -0.5
    taps: [0, 1, 2]
    volume: 72
    vibrato: {cents: 14, hz: 5.5, delay: 20}
    release: [{fade: 0, ticks: 6}]

  lynx/triangle:
    description: A soft integrated triangle
    key_range: [C1, C6]
    gain_db: -1.0
    tick_hz: 240
    taps: [11]
    seed: 63
    integrate: true
    volume: 21
    release: [{fade: 0, ticks: 10}]

  lynx/pluck:
    description: A thin pulse that dies away
    gain_db: 1.0
    taps: [0, 1, 2, 3]
    volume: 110
    script:
      - {fade: 53, ticks: 8}
      - {fade: 25, ticks: 18}
      - {fade: 0, ticks: 33}
    release: [{fade: 0, ticks: 4}]

  lynx/thin-pulse:
    description: The narrowest pulse, 14 %
    gain_db: -1.0
    taps: [0, 1, 2, 3, 4, 5]
    volume: 89
    release: [{fade: 0, ticks: 3}]

  lynx/fat-pulse:
    description: A 33 % pulse with an accent
    gain_db: -3.5
    taps: [0, 1]
    volume: 114
    script:
      - {fade: 84, ticks: 6}
    release: [{fade: 0, ticks: 4}]

  lynx/stair-bass:
    description: An eight-step triangle, whose steps buzz on low notes
    key_range: [C1, C5]
    gain_db: -1.0
    tick_hz: 240
    taps: [3]
    seed: 3
    integrate: true
    volume: 63
    release: [{fade: 0, ticks: 10}]

  lynx/punch-bass:
    description: A bass that starts with a kick drum's drop
    key_range: [C1, C5]
    gain_db: -1.5
    tick_hz: 240
    taps: [3]
    seed: 3
    integrate: true
    volume: 120
    pitch: 1200
    script:
      - {fade: 76, glide: 0, ticks: 8}
      - {fade: 54, ticks: 48}
    release: [{fade: 0, ticks: 8}]

  lynx/buzz-bass:
    description: A 15-step pattern with the growl of a fuzz guitar
    key_range: [C1, C5]
    gain_db: -3.5
    taps: [0, 1, 3, 7]
    volume: 127
    script:
      - {fade: 89, ticks: 8}
      - {fade: 64, ticks: 48}
    release: [{fade: 0, ticks: 3}]

  lynx/duty-lead:
    description: A lead whose pulse widens from 14 to 50 %
    gain_db: -3.5
    taps: [0, 1, 2, 3, 4, 5]
    volume: 102
    vibrato: {cents: 12, hz: 6, delay: 20}
    script:
      - wait: 3
      - {taps: [0, 1, 2, 3], wait: 3}
      - {taps: [0, 1, 2], wait: 3}
      - {taps: [0, 1], wait: 3}
      - {taps: [0], volume: 84}
    release: [{fade: 0, ticks: 5}]

  lynx/hollow-lead:
    description: Odd harmonics, with a strong fifth one
    gain_db: -4.0
    taps: [0, 2, 3]
    volume: 102
    vibrato: {cents: 12, hz: 6, delay: 18}
    script:
      - {fade: 79, ticks: 8}
    release: [{fade: 0, ticks: 5}]

  lynx/reed-lead:
    description: A nasal eight-step pattern that scoops up
    gain_db: -4.0
    tick_hz: 120
    taps: [1, 3, 5]
    seed: 5
    volume: 38
    pitch: -100
    vibrato: {cents: 12, hz: 5.5, delay: 40}
    script:
      - {fade: 102, glide: 0, ticks: 6}
      - {fade: 84, ticks: 18}
    release: [{fade: 0, ticks: 8}]

  lynx/metal-lead:
    description: A 30-step pattern that rings like sheet metal
    gain_db: -4.5
    taps: [0, 1, 2, 3, 4, 7, 11]
    seed: 17
    volume: 114
    script:
      - {fade: 76, ticks: 12}
    release: [{fade: 0, ticks: 6}]

  lynx/clip-lead:
    description: A triangle driven into the rails and back, like a filter
    key_range: [C3, C7]
    gain_db: -5.5
    tick_hz: 120
    taps: [7]
    seed: 15
    integrate: true
    volume: 118
    script:
      - loop: forever
        steps:
          - {fade: 31, ticks: 72}
          - {fade: 118, ticks: 72}
    release: [{fade: 0, ticks: 10}]

  lynx/echo-pluck:
    description: A square pluck with two echoes on the one channel
    gain_db: -1.5
    tick_hz: 120
    taps: [0]
    volume: 127
    script:
      - {fade: 25, ticks: 20}
      - {volume: 70, fade: 14, ticks: 20}
      - {volume: 36, fade: 8, ticks: 20}
      - {volume: 17, fade: 0, ticks: 24}
    release: [{fade: 0, ticks: 24}]

  lynx/tremolo-organ:
    description: A hollow organ with a deep tremolo
    gain_db: -4.5
    tick_hz: 120
    taps: [7]
    seed: 4
    volume: 114
    script:
      - loop: forever
        steps:
          - {fade: 64, ticks: 10}
          - {fade: 114, ticks: 10}
    release: [{fade: 0, ticks: 6}]

  lynx/octave-blip:
    description: A square that flicks down from the octave above
    gain_db: -3.5
    taps: [0]
    volume: 114
    pitch: 1200
    script:
      - wait: 2
      - {pitch: 0, fade: 70, ticks: 12}
      - {fade: 0, ticks: 54}
    release: [{fade: 0, ticks: 4}]

  lynx/chip-bell:
    description: A glassy pattern with a long ring
    gain_db: -5.0
    tick_hz: 120
    taps: [2, 4, 5, 7, 10]
    seed: 11
    volume: 127
    script:
      - {fade: 71, ticks: 38}
      - {fade: 36, ticks: 48}
      - {fade: 14, ticks: 62}
      - {fade: 0, ticks: 91}
    release: [{fade: 0, ticks: 156}]

  lynx/major-arp:
    description: A major chord on one channel
    arpeggio: {notes: [0, 4, 7], ticks: 2}
    gain_db: -3.0
    taps: [0, 1, 2]
    volume: 102
    script:
      - {fade: 71, ticks: 18}
    release: [{fade: 0, ticks: 6}]

  lynx/minor-arp:
    description: A minor chord on one channel
    arpeggio: {notes: [0, 3, 7], ticks: 2}
    gain_db: -3.0
    taps: [0, 1, 2]
    volume: 102
    script:
      - {fade: 71, ticks: 18}
    release: [{fade: 0, ticks: 6}]

  lynx/octave-arp:
    description: A square that trills at the octave
    arpeggio: {notes: [0, 12], ticks: 3}
    gain_db: -4.5
    taps: [0]
    volume: 89
    release: [{fade: 0, ticks: 4}]

  lynx/noise:
    description: Sustained noise whose colour follows the key
    tuning: 32
    gain_db: -5.0
    taps: [0, 3, 5, 11]
    volume: 81
    release: [{fade: 0, ticks: 6}]
