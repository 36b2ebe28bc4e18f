"""MIDI's bytes to what they mean for a channel. docs/midi.md is the chart."""
