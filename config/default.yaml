# General MIDI on the Lynx: in tune, polyphonic and clean. This is what plays with no config, and
# what any other config gets for the keys that it leaves out.
version: 1

engines:
  lynx:
    chips: 16       # 64 hardware channels, pooled
    output: clean

# Every channel starts on bank 0 program 0 and follows program changes.
channels:
  10:
    drums: true     # lynx/drums, unless one of your kits has `drum_program: 0`
