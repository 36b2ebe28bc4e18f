# Your chipsynthd config. It need only say what differs from the defaults, so as it stands it
# changes nothing. Take the # off a line to use it, and run `chipsynthd check` to look for mistakes.
version: 1

# extends: authentic                  # start from a shipped config: default, authentic or studio
# gain_db: -3                         # the master level

channels:                             # MIDI channels 1 to 16, a range such as 5-8, or all
  # 1: lynx/my-lead                   # a preset of yours; `chipsynthd presets` lists them all
  # 2: {preset: lynx/my-bass, mode: mono}             # poly, mono or arpeggio
  # 3:                                # a split keyboard
  #   zones:
  #     - {preset: lynx/my-bass, keys: [C0, B3]}
  #     - {preset: lynx/my-lead, keys: [C4, G9]}
  # 16: {preset: lynx/my-kit, role: sfx}              # effects, which steal channels by priority

engines:
  lynx:
    # chips: 4                        # 1 to 16, with four hardware channels each
    # output: console                 # the Lynx's own low-pass, in place of clean
    # controls: {taps: 74}            # put a knob on another controller

tuning:
  # reference_hz: 442

audio:
  # backend: jack                     # portaudio, jack or null
  # block: 128                        # smaller answers sooner, larger is safer

midi:
  # inputs: [Keystation]              # connect only these, in place of all hardware
