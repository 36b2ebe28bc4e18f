# Game effects and their kit. Program numbers follow the order here: add at the end.
#
# Music has priority 100. Background sounds are below that, action is above, and what the player
# must not miss is at 200 and up.
version: 1
description: Lynx game effects
bank: 119

presets:
  lynx/effects:
    description: Game effects, one to a key from C2 up
    keys:
      36: fx-coin
      37: fx-jump
      38: fx-land
      39: fx-step
      40: fx-bounce
      41: fx-laser
      42: fx-blaster
      43: fx-shot
      44: fx-machine-gun
      45: fx-missile
      46: fx-hit
      47: fx-hurt
      48: fx-explosion
      49: fx-big-explosion
      50: fx-power-up
      51: fx-power-down
      52: fx-extra-life
      53: fx-pickup
      54: fx-heal
      55: fx-teleport
      56: fx-shield
      57: fx-charge
      58: fx-alarm
      59: fx-siren
      60: fx-engine
      61: fx-wind
      62: fx-splash
      63: fx-bubble
      64: fx-door
      65: fx-swish
      66: fx-clang
      67: fx-select
      68: fx-confirm
      69: fx-cancel
      70: fx-error
      71: fx-pause
      72: fx-level-clear
      73: fx-game-over

  lynx/fx-coin:
    description: Two rising notes for a coin
    note: B5
    priority: 120
    gain_db: -5.5
    taps: [0]
    volume: 102
    script:
      - wait: 4
      - {pitch: 500, fade: 64, ticks: 6}
      - {fade: 0, ticks: 18}

  lynx/fx-jump:
    description: A rising hop
    note: D4
    priority: 112
    gain_db: -4.0
    taps: [0, 1, 2]
    volume: 114
    script:
      - {fade: 108, glide: 200, ticks: 3}
      - {fade: 0, glide: 1400, ticks: 10}

  lynx/fx-land:
    description: A soft thud on landing
    note: D3
    priority: 60
    taps: [3]
    seed: 3
    integrate: true
    volume: 113
    script:
      - {fade: 63, glide: -700, ticks: 2}
      - {fade: 0, glide: -1400, ticks: 5}

  lynx/fx-step:
    description: A footstep on gravel
    priority: 40
    gain_db: -1.0
    taps: [0, 1, 3, 4, 5, 10]
    volume: 114
    frequency: 327
    script:
      - {fade: 32, sweep: 463, ticks: 2}
      - {fade: 0, ticks: 2}

  lynx/fx-bounce:
    description: A springy boing
    note: G3
    priority: 80
    gain_db: -3.5
    taps: [5]
    seed: 7
    integrate: true
    volume: 63
    pitch: -500
    script:
      - {fade: 55, glide: 700, ticks: 3}
      - {fade: 38, glide: 200, ticks: 4}
      - {fade: 25, glide: 600, ticks: 4}
      - {fade: 0, glide: 400, ticks: 8}

  lynx/fx-laser:
    description: A falling zap
    note: A6
    priority: 124
    gain_db: -3.5
    tick_hz: 120
    taps: [0, 1, 2]
    volume: 127
    script:
      - {fade: 0, glide: -2600, ticks: 20}

  lynx/fx-blaster:
    description: Three quick, rough shots
    note: E5
    priority: 126
    gain_db: -4.5
    tick_hz: 120
    taps: [0, 3]
    volume: 127
    script:
      - loop: 3
        steps:
          - {volume: 127, pitch: 0, fade: 25, glide: -1500, ticks: 10}
      - end

  lynx/fx-shot:
    description: A single gunshot
    priority: 128
    gain_db: -0.5
    tick_hz: 120
    taps: [0, 3, 5, 11]
    volume: 127
    frequency: 62
    script:
      - {fade: 70, sweep: 166, ticks: 4}
      - {fade: 23, sweep: 327, ticks: 12}
      - {fade: 0, sweep: 463, ticks: 20}

  lynx/fx-machine-gun:
    description: Rapid fire while the key is down
    priority: 128
    gain_db: -2.5
    tick_hz: 120
    taps: [0, 1, 3, 4, 5, 10]
    volume: 127
    frequency: 110
    script:
      - loop: forever
        steps:
          - {volume: 127, frequency: 110, fade: 10, sweep: 394, ticks: 10}
    release: [{fade: 0, ticks: 6}]

  lynx/fx-missile:
    description: A rocket that hisses away
    priority: 132
    gain_db: -7.0
    taps: [0, 3, 5, 11]
    volume: 38
    frequency: 422
    script:
      - {fade: 127, sweep: 199, ticks: 8}
      - {fade: 0, sweep: 44, ticks: 42}

  lynx/fx-hit:
    description: A blow that lands
    priority: 140
    gain_db: -1.5
    tick_hz: 120
    taps: [1, 4]
    volume: 127
    frequency: 166
    script:
      - {fade: 102, sweep: 327, ticks: 4}
      - {taps: [0, 1, 3, 4, 5, 10], fade: 0, sweep: 522, ticks: 12}

  lynx/fx-hurt:
    description: A harsh cry of damage
    note: A3
    priority: 160
    gain_db: -4.5
    taps: [0, 2]
    volume: 127
    script:
      - {fade: 114, glide: -300, ticks: 3}
      - {pitch: 100, fade: 0, glide: -1100, ticks: 10}

  lynx/fx-explosion:
    description: A blast that sinks and fades
    priority: 200
    gain_db: -3.5
    taps: [0, 3, 5, 11]
    volume: 127
    frequency: 166
    script:
      - {fade: 89, sweep: 354, ticks: 8}
      - {fade: 41, sweep: 522, ticks: 20}
      - {fade: 0, sweep: 667, ticks: 32}

  lynx/fx-big-explosion:
    description: A crack, then a long, deep rumble
    priority: 220
    gain_db: -3.0
    taps: [0, 3, 5, 11]
    volume: 127
    frequency: 110
    script:
      - {fade: 114, sweep: 377, ticks: 6}
      - {taps: [0, 3, 5, 11], integrate: true, volume: 89, frequency: 319, fade: 53, sweep: 447, ticks: 36}
      - {fade: 20, sweep: 562, ticks: 42}
      - {fade: 0, sweep: 667, ticks: 48}

  lynx/fx-power-up:
    description: Three climbing arpeggios
    note: C5
    priority: 180
    gain_db: -3.5
    taps: [0, 1, 2]
    volume: 102
    pitch: 0
    script:
      - {fade: 79, ticks: 3}
      - {volume: 102, pitch: 400, fade: 79, ticks: 3}
      - {volume: 102, pitch: 700, fade: 79, ticks: 3}
      - {volume: 102, pitch: 1200, fade: 79, ticks: 3}
      - {volume: 102, pitch: 200, fade: 79, ticks: 3}
      - {volume: 102, pitch: 600, fade: 79, ticks: 3}
      - {volume: 102, pitch: 900, fade: 79, ticks: 3}
      - {volume: 102, pitch: 1400, fade: 79, ticks: 3}
      - {volume: 102, pitch: 400, fade: 79, ticks: 3}
      - {volume: 102, pitch: 800, fade: 79, ticks: 3}
      - {volume: 102, pitch: 1100, fade: 79, ticks: 3}
      - {volume: 102, pitch: 1600, fade: 79, ticks: 3}
      - {fade: 0, ticks: 12}

  lynx/fx-power-down:
    description: A long, wavering fall
    note: C5
    priority: 178
    vibrato: {cents: 120, hz: 12}
    gain_db: -5.0
    taps: [0, 1]
    volume: 114
    script:
      - {fade: 0, glide: -2400, ticks: 48}

  lynx/fx-extra-life:
    description: A bright six-note fanfare
    note: F5
    priority: 230
    gain_db: -5.0
    taps: [0]
    volume: 102
    pitch: 0
    script:
      - {fade: 57, ticks: 6}
      - {volume: 102, pitch: 700, fade: 57, ticks: 6}
      - {volume: 102, pitch: 500, fade: 57, ticks: 6}
      - {volume: 102, pitch: 900, fade: 57, ticks: 6}
      - {volume: 102, pitch: 1200, fade: 57, ticks: 6}
      - {volume: 102, pitch: 1900, fade: 0, ticks: 24}

  lynx/fx-pickup:
    description: A quick upward sparkle
    note: E5
    priority: 118
    gain_db: -5.5
    taps: [0, 1]
    volume: 102
    pitch: 0
    script:
      - {fade: 89, ticks: 2}
      - {volume: 102, pitch: 700, fade: 89, ticks: 2}
      - {volume: 102, pitch: 1200, fade: 89, ticks: 2}
      - {pitch: 1900, fade: 0, ticks: 10}

  lynx/fx-heal:
    description: A soft, rising shimmer
    note: C5
    priority: 150
    arpeggio: {notes: [0, 7, 12], ticks: 2}
    gain_db: -3.0
    taps: [5]
    seed: 7
    integrate: true
    volume: 17
    script:
      - {fade: 42, glide: 500, ticks: 12}
      - {fade: 0, glide: 1200, ticks: 30}

  lynx/fx-teleport:
    description: A warble that climbs out of hearing
    note: C4
    priority: 170
    vibrato: {cents: 300, hz: 20}
    gain_db: -7.5
    tick_hz: 120
    taps: [0, 2, 3]
    volume: 51
    script:
      - {fade: 114, glide: 1200, ticks: 30}
      - {fade: 0, glide: 3400, ticks: 54}

  lynx/fx-shield:
    description: A humming force field while the key is down
    note: A2
    priority: 90
    gain_db: -5.0
    taps: [0, 1, 3, 7]
    volume: 25
    script:
      - {fade: 102, ticks: 6}
      - loop: forever
        steps:
          - {fade: 57, ticks: 4}
          - {fade: 102, ticks: 4}
    release: [{fade: 0, ticks: 12}]

  lynx/fx-charge:
    description: A whine that rises and holds while the key is down
    note: C3
    priority: 122
    gain_db: -5.5
    taps: [0, 1, 2, 3]
    volume: 32
    script:
      - {fade: 102, glide: 2400, ticks: 72}
      - loop: forever
        steps:
          - {fade: 64, ticks: 2}
          - {fade: 102, ticks: 2}
    release: [{fade: 0, ticks: 4}]

  lynx/fx-alarm:
    description: Two alternating tones while the key is down
    note: A5
    priority: 190
    gain_db: -5.5
    taps: [0]
    volume: 89
    script:
      - loop: forever
        steps:
          - {pitch: 0, wait: 12}
          - {pitch: -500, wait: 12}
    release: [{fade: 0, ticks: 3}]

  lynx/fx-siren:
    description: A rising and falling wail while the key is down
    note: D5
    priority: 188
    gain_db: -5.5
    taps: [3]
    seed: 3
    integrate: true
    volume: 94
    script:
      - loop: forever
        steps:
          - {glide: 700, ticks: 36}
          - {glide: 0, ticks: 36}
    release: [{fade: 0, ticks: 12}]

  lynx/fx-engine:
    description: A motor that revs up while the key is down
    note: C1
    priority: 50
    gain_db: -7.5
    taps: [1, 4]
    volume: 76
    script:
      - {fade: 108, glide: 900, ticks: 54}
    release: [{fade: 0, ticks: 18}]

  lynx/fx-wind:
    description: Gusts of wind while the key is down
    priority: 30
    gain_db: -6.5
    taps: [0, 3, 5, 11]
    integrate: true
    volume: 5
    frequency: 166
    script:
      - loop: forever
        steps:
          - {fade: 28, sweep: 70, ticks: 54}
          - {fade: 11, sweep: 166, ticks: 72}
    release: [{fade: 0, ticks: 36}]

  lynx/fx-splash:
    description: Something falls into water
    priority: 84
    gain_db: -6.5
    taps: [0, 1, 3, 4, 5, 10]
    volume: 114
    frequency: 377
    script:
      - {fade: 51, sweep: 199, ticks: 4}
      - {fade: 102, sweep: 70, ticks: 5}
      - {fade: 0, sweep: 142, ticks: 27}

  lynx/fx-bubble:
    description: Three rising bubbles
    note: G4
    priority: 56
    gain_db: 1.5
    tick_hz: 120
    taps: [7]
    seed: 23
    integrate: true
    volume: 42
    script:
      - {fade: 0, glide: 900, ticks: 8}
      - wait: 4
      - {volume: 38, pitch: 300, fade: 0, glide: 1300, ticks: 8}
      - wait: 4
      - {volume: 32, pitch: -100, fade: 0, glide: 1000, ticks: 8}

  lynx/fx-door:
    description: A creak and a slam
    note: G1
    priority: 96
    gain_db: -5.0
    taps: [1, 4]
    volume: 44
    script:
      - {fade: 76, glide: 500, ticks: 18}
      - {taps: [0, 1, 3, 4, 5, 10], volume: 127, pitch: -3600, fade: 0, glide: -5400, ticks: 10}

  lynx/fx-swish:
    description: A blade through the air
    priority: 108
    gain_db: -8.5
    tick_hz: 120
    taps: [0, 1, 3, 4, 10, 11]
    seed: 8
    volume: 10
    frequency: 199
    script:
      - {fade: 127, sweep: 49, ticks: 8}
      - {fade: 0, sweep: 124, ticks: 14}

  lynx/fx-clang:
    description: Metal striking metal
    priority: 136
    gain_db: -7.5
    tick_hz: 120
    taps: [0, 3, 5, 11]
    volume: 127
    frequency: 49
    script:
      - wait: 2
      - {taps: [0, 1, 4, 5, 10], seed: 101, frequency: 82, fade: 71, ticks: 12}
      - {fade: 36, ticks: 14}
      - {fade: 14, ticks: 19}
      - {fade: 0, ticks: 27}

  lynx/fx-select:
    description: A blip for a menu's cursor
    note: A5
    priority: 210
    gain_db: -3.0
    taps: [0]
    volume: 89
    script:
      - wait: 2
      - {fade: 0, ticks: 2}

  lynx/fx-confirm:
    description: Two rising notes for yes
    note: E5
    priority: 212
    gain_db: -5.0
    taps: [0, 1, 2]
    volume: 102
    script:
      - {fade: 76, ticks: 4}
      - {volume: 102, pitch: 700, fade: 0, ticks: 10}

  lynx/fx-cancel:
    description: Two falling notes for no
    note: A4
    priority: 212
    gain_db: -4.5
    taps: [0, 1, 2]
    volume: 102
    script:
      - {fade: 76, ticks: 4}
      - {volume: 102, pitch: -500, fade: 0, ticks: 10}

  lynx/fx-error:
    description: Two low buzzes
    note: A2
    priority: 214
    gain_db: -6.0
    taps: [0, 2]
    volume: 102
    script:
      - wait: 6
      - {volume: 0, wait: 3}
      - {volume: 102, wait: 12}
      - {fade: 0, ticks: 2}

  lynx/fx-pause:
    description: A four-note chime
    note: C6
    priority: 240
    gain_db: -5.0
    taps: [0]
    volume: 89
    pitch: 0
    script:
      - {fade: 38, ticks: 5}
      - {volume: 89, pitch: -500, fade: 38, ticks: 5}
      - {volume: 89, pitch: 200, fade: 38, ticks: 5}
      - {volume: 89, pitch: 700, fade: 0, ticks: 18}

  lynx/fx-level-clear:
    description: A rising fanfare
    note: C5
    priority: 250
    gain_db: -5.0
    taps: [0, 1]
    volume: 108
    pitch: 0
    script:
      - {fade: 64, ticks: 7}
      - {volume: 108, pitch: 400, fade: 64, ticks: 7}
      - {volume: 108, pitch: 700, fade: 64, ticks: 7}
      - {volume: 108, pitch: 1200, fade: 57, ticks: 14}
      - {volume: 108, pitch: 900, fade: 64, ticks: 7}
      - {volume: 108, pitch: 1200, fade: 76, ticks: 18}
      - {fade: 0, ticks: 30}

  lynx/fx-game-over:
    description: Four sinking notes
    note: G4
    priority: 255
    gain_db: -5.0
    taps: [0, 1, 2, 3]
    seed: 3
    volume: 108
    pitch: 0
    script:
      - {fade: 51, ticks: 16}
      - {volume: 108, pitch: -200, fade: 51, ticks: 16}
      - {volume: 108, pitch: -400, fade: 51, ticks: 16}
      - {volume: 108, pitch: -500, fade: 70, ticks: 24}
      - {fade: 0, glide: -600, ticks: 36}
