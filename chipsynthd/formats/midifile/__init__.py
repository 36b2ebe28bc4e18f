"""MIDI files: reading them, finding one's way about in them, and recording a performance as one."""

from chipsynthd.formats.midifile.reader import MAX_MIDI_BYTES, parse_midi, read_midi
from chipsynthd.formats.midifile.score import MidiScore

__all__ = ["MAX_MIDI_BYTES", "MidiScore", "parse_midi", "read_midi"]
