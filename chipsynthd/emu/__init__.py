"""Sound hardware and sound loops. Nothing here knows of notes or MIDI."""
