version: 1
description: The presets of docs/lynx.md

presets:
  lynx/my-piano:
    description: Struck, then dying away
    taps: [0, 1]
    volume: 110
    script:
      - {fade: 50, ticks: 10}
      - {fade: 0, ticks: 120}
    release:
      - {fade: 0, ticks: 6}

  lynx/my-lead:
    description: Scoops up to the note, hollows out, and wavers when held
    taps: [0, 1, 2]
    volume: 0
    pitch: -100
    vibrato: {cents: 20, hz: 6, delay: 20}
    script:
      - {fade: 70, glide: 0, ticks: 4}
      - wait: 6
      - {taps: [0, 3, 4], seed: 13}
    release:
      - {fade: 0, ticks: 8}

  lynx/my-chord:
    description: A major chord on one channel, with tremolo
    arpeggio: {notes: [0, 4, 7], ticks: 2}
    script:
      - loop: forever
        steps:
          - {fade: 40, ticks: 6}
          - {fade: 64, ticks: 6}

  lynx/my-laser:
    description: Three falling zaps at a fixed note
    note: C6
    priority: 120
    script:
      - loop: 3
        steps:
          - {volume: 90, pitch: 0, fade: 20, glide: -1900, ticks: 6}
      - end

  lynx/my-explosion:
    description: Noise that sinks and fades, whatever the key
    priority: 200
    taps: [0, 3, 5, 11]
    frequency: 100
    volume: 120
    script:
      - {sweep: 600, fade: 0, ticks: 50}
