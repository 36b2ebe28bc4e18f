"""MIDI files and performances, written in beats."""

from pathlib import Path

import mido

from chipsynthd.converting.job import writer_of
from chipsynthd.converting.listening import Passage, listen
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.midifile import read_midi

BEAT = 480
OPENMSX = Path("/usr/share/games/openttd/baseset/openmsx")
KICK, SNARE, HAT = 36, 38, 42


class Score:
    """Channels count from 1."""

    def __init__(self, bpm=120):
        self.events = []
        self.meta(0, "set_tempo", tempo=mido.bpm2tempo(bpm))

    def meta(self, beat, kind, **values):
        self.events.append((round(beat * BEAT), 0, mido.MetaMessage(kind, **values)))
        return self

    def send(self, beat, channel, kind, **values):
        order = {"note_off": 1, "note_on": 3}.get(kind, 2)
        message = mido.Message(kind, channel=channel - 1, **values)
        self.events.append((round(beat * BEAT), order, message))
        return self

    def control(self, beat, channel, control, value):
        return self.send(beat, channel, "control_change", control=control, value=value)

    def note(self, beat, channel, key, beats=1, velocity=100):
        self.send(beat, channel, "note_on", note=key, velocity=velocity)
        return self.send(beat + beats, channel, "note_off", note=key)

    def line(self, channel, keys, step=1, start=0, gate=1, velocity=100):
        """Each of `keys` is a key, a tuple for a chord, or None for a rest."""
        for index, chord in enumerate(keys):
            for key in chord if isinstance(chord, tuple) else [chord] * (chord is not None):
                self.note(start + index * step, channel, key, step * gate, velocity)
        return self

    def save(self, path):
        file = mido.MidiFile(ticks_per_beat=BEAT)
        track, last = file.add_track(), 0
        for tick, _, message in sorted(self.events, key=lambda event: event[:2]):
            track.append(message.copy(time=tick - last))
            last = tick
        file.save(path)
        return path


def band(bars=8, bpm=120):
    """Six parts, on channels that give no hint of their roles."""
    tune = [72, 74, 76, 79, 77, 76, 74, 71, 72, 76, 81, 79, 77, 74, 71, 67]
    score = Score(bpm).line(1, [(55, 60, 64), (53, 57, 60)] * (bars // 2), step=4, velocity=70)
    score.line(2, [67, 64] * 2 * bars, start=0.5, gate=0.4, velocity=60)
    score.line(3, tune * (bars // 2), step=0.5, gate=0.9)
    score.line(4, [key - 12 for key in tune] * (bars // 2), step=0.5, gate=0.9, velocity=80)
    score.line(5, [36, 43, 40, 43, 41, 45, 43, 35] * (bars // 2), gate=0.9)
    return score.line(10, [(KICK, HAT), HAT, (SNARE, HAT), HAT] * 2 * bars, step=0.5, gate=0.2)


def config_file(folder, text):
    (path := folder / "config.yaml").write_text(f"version: 1\n{text}\n")
    return path


def performance_of(score, folder, config="", engine="lynx", **passage):
    path = score.save(folder / "song.mid")
    setup = load_setup(config_file(folder, config), user_files=False)
    return listen(path, read_midi(path), setup, engine, writer_of(engine), Passage(**passage), [])
