# Frozen: a config as version 1 writes it. It must always load, and mean the same. Never edit it.
version: 1
extends: default
banks: [bank.yaml]
gain_db: -2
engines:
  all: {on_tick: true, original_rate: true, shared_loop: true, chips: 3}
  lynx:
    chips: 2
    output: console
    model: lynx1
    hardware_pitch: on
    one_effect_per_tick: yes
    shared_loop: off
    gain_db: 1
    controls: {integrate: 71, priority: off}
channels:
  all: {voices: 4}
  1: {preset: lynx/frozen, pin: 7, priority: 90, mode: mono, transpose: -12, locked: true}
  2-3: {preset: lynx/808, mode: arpeggio, arpeggio_ticks: 2, arpeggio_clocks: 6}
  4:
    preset: none
    zones:
      - {preset: lynx/frozen, keys: [C0, B3], velocities: [1, 64], transpose: 12, gain_db: -6}
      - {keys: [C4, G9]}
  11: {preset: lynx/frozen-kit, drums: true}
  16:
    role: sfx
    keys: {C2: {preset: lynx/808, priority: 210}}
    key_calls: {C1: play_music, D1: {play_effect: 3}}
    controller_calls: {80: pause, 81: {disable_writeback: 2}}
tuning: {reference_hz: 442}
audio: {backend: null, device: "hw:1", rate: 44100, block: 128, engine_outputs: true}
midi: {inputs: [20:0, Keystation]}
