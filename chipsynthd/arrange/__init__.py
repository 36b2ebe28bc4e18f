"""From the notes of a MIDI file to what a machine's few channels can play. It knows no format."""
