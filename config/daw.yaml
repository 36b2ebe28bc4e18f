# For a DAW on JACK, which sends the notes and gets the sound back: see docs/daw.md.
#
# It names no presets. A DAW takes a channel to be in bank 0 until it has chosen another, and so
# does the daemon here. So the patch that you pick by name is the one that you hear.
version: 1

audio:
  backend: jack
  device: none      # the DAW plays it, so the speakers must not get it a second time

midi:
  inputs: []        # the DAW passes your keyboard on, so it must not play a second time
