"""The daemon's audio process: back ends, MIDI inputs, and the memory that it shares."""
