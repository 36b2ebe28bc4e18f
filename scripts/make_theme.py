"""Writes examples/theme.mid: the demo's verse for four channels, with an intro and a loop.

python -m scripts.make_theme
"""

import io
from pathlib import Path

import mido

from chipsynthd.formats.load import load_setup
from scripts import make_demo as demo
from scripts.make_demo import BAR, HAT, KICK, SNARE, STEP_TICKS, Part

TARGET = Path(__file__).resolve().parents[1] / "examples" / "theme.mid"
START, END = demo.VERSE, demo.CHORUS
BEATS_PER_MINUTE = 150
GROOVE = {0: (0, 2.5), 3: (0, 1), 6: (12, 1.5), 8: (0, 2.5), 11: (7, 1), 14: (12, 1.5)}
BEAT = {0: KICK, 2: HAT, 4: SNARE, 6: KICK, 8: KICK, 10: HAT, 12: SNARE, 14: HAT}


def parts():
    presets = load_setup(user_files=False).presets
    lead = Part("Lead", 1, presets["lynx/square-lead"], 120)
    bass = Part("Bass", 2, presets["lynx/synth-bass"], 110)
    harp = Part("Harp", 3, presets["lynx/harp"], 90, pan=40)
    drums = Part("Drums", 10, None, 100)
    for step, name, length in demo.timed(demo.TUNE, START):
        lead.note(step, demo.key(name), length - 0.5, 112 if length > 2 else 100)
    for step, root, voicing in demo.chords():
        beat = step % BAR
        if step < END and beat % 2 == 0:
            harp.note(step, voicing[(0, 1, 2, 1)[beat // 2 % 4]] + 12, 2, 100)
        if BAR <= step < END and beat in GROOVE:
            bass.note(step, root + GROOVE[beat][0], GROOVE[beat][1], 110)
        if BAR <= step < END and beat in BEAT:
            drums.note(step, BEAT[beat], 0.5, 110)
    return lead, bass, harp, drums


def theme():
    """The bytes of the file."""
    conductor = [
        mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(BEATS_PER_MINUTE)),
        mido.MetaMessage("marker", text="loopStart", time=START * STEP_TICKS),
        mido.MetaMessage("marker", text="loopEnd", time=(END - START) * STEP_TICKS),
    ]
    tracks = [mido.MidiTrack(conductor), *(part.track() for part in parts())]
    file = io.BytesIO()
    mido.MidiFile(ticks_per_beat=4 * STEP_TICKS, tracks=tracks).save(file=file)
    return file.getvalue()


if __name__ == "__main__":
    TARGET.write_bytes(theme())
