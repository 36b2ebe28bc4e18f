# The machines as they were: one chip each, with its own timing, tuning and output stage.
version: 1

engines:
  all:
    chips: 1
    on_tick: true
    hardware_pitch: true
    original_rate: true
    one_effect_per_tick: true
    shared_loop: true
  lynx:
    output: console   # the 4.5 kHz low-pass
  bm1: {output: raw}
  pytha: {output: raw}
  octode: {output: raw}

# Channels 1 to 4 are HandyMusic's four tracks. Drums on channel 10 take hardware channels from
# them by priority, as a game's effects do.
channels:
  1: {pin: 0}
  2: {pin: 1}
  3: {pin: 2}
  4: {pin: 3}
