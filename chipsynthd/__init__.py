"""A real-time MIDI synthesizer for Atari Lynx, ZX Spectrum beeper and Arduboy sound."""
