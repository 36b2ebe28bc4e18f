"""Writes config/demo.mid: "Insert Coin", fifteen bars in A minor for all five engines.

    python scripts/make_demo.py

A part is written as words of NOTE:LENGTH, in sixteenths. `-` is a rest, and `|` a bar line.
"""

import io
from pathlib import Path

import mido

from chipsynthd.formats.load import load_setup

TARGET = Path(__file__).resolve().parents[1] / "config" / "demo.mid"
BEATS_PER_MINUTE = 144
STEP_TICKS = 24  # a sixteenth
BAR = 16
VERSE, ANSWER, CHORUS, ENDING = 2 * BAR, 6 * BAR, 10 * BAR, 14 * BAR
BANK, VIBRATO, VOLUME, PAN, EXPRESSION = 0, 1, 7, 10, 11
KICK, SNARE, HAT, OPEN_HAT, CRASH, HIGH_TOM, MID_TOM, LOW_TOM = 36, 38, 42, 46, 49, 50, 47, 43

# Each chord's bass note, and a voicing that moves little from its neighbours'.
CHORDS = {
    "Am": "A2 A3 C4 E4",
    "F": "F2 A3 C4 F4",
    "C": "C3 G3 C4 E4",
    "G": "G2 G3 B3 D4",
    "Dm": "D2 A3 D4 F4",
    "E": "E2 G#3 B3 E4",
    "Em": "E2 G3 B3 E4",
    "A": "A2 A3 C#4 E4",
}
HARMONY = """Am:16 | F:8 G:8 |
    Am:16 | F:16 | C:16 | G:16 | Am:16 | F:16 | Dm:16 | E:16 |
    F:16 | G:16 | Em:8 Am:8 | F:8 G:8"""
TUNE = """
    E4:3 A4:3 B4:2 C5:4 B4:2 A4:2 | C5:3 A4:3 F4:2 A4:6 -:2 |
    G4:3 E4:3 G4:2 C5:4 D5:2 E5:2 | D5:6 B4:2 G4:5 -:3 |
    E5:3 A5:3 B5:2 C6:4 B5:2 A5:2 | C6:3 A5:3 F5:2 A5:4 G5:2 E5:2 |
    F5:3 D5:3 A4:2 D5:2 E5:2 F5:2 A5:2 | G#5:6 E5:2 B4:4"""
SECOND_VOICE = """
    C5:3 E5:3 G5:2 A5:4 G5:2 E5:2 | A5:3 F5:3 C5:2 F5:4 E5:2 C5:2 |
    D5:3 A4:3 F4:2 A4:2 C5:2 D5:2 F5:2 | E5:6 B4:2 G#4:4 -:4 |
    C5:8 F5:8 | D5:8 G5:8 | E5:8 C5:8 | C5:4 F5:4 D5:4 G5:4 | E5:14"""
CHORUS_TUNE = """
    A4:2 C5:2 F5:2 A5:6 G5:2 F5:2 | G5:3 D5:3 B4:2 D5:2 G5:2 A5:2 B5:2 |
    B5:3 G5:3 E5:2 C6:3 A5:3 E5:2 | F5:2 A5:2 C6:4 G5:2 B5:2 D6:4 | C#6:14"""
EFFECTS = {
    0: "lynx/fx-coin",
    VERSE + 2 * BAR - 2: "lynx/fx-jump",
    ANSWER - 3: "atmlib/laser",
    CHORUS - 5: "lynx/fx-power-up",
    ENDING: "lynx/fx-explosion",
    ENDING + BAR - 1: "lynx/fx-coin",
}


def key(name):
    return "C.D.EF.G.A.B".index(name[0]) + name.count("#") + 12 * (int(name[-1]) + 1)


def timed(text, start=0):
    """Each word's step, name and length."""
    step = 0
    for word in text.split():
        if word == "|":
            assert step % BAR == 0, f"a bar ends on step {step}"
            continue
        name, length = word.split(":")
        if name != "-":
            yield start + step, name, int(length)
        step += int(length)


def chords():
    """Each step before the ending, with its bass note and voicing."""
    for start, name, length in timed(HARMONY):
        root, *voicing = map(key, CHORDS[name].split())
        for step in range(start, start + length):
            yield step, root, voicing


class Part:
    def __init__(self, name, channel, preset, volume, pan=64):
        self._name, self._channel, self._events = name, channel - 1, []
        if preset:
            self.select(0, preset)
        self.control(0, VOLUME, volume)
        self.control(0, PAN, pan)

    def _add(self, step, kind, **fields):
        message = mido.Message(kind, channel=self._channel, **fields)
        self._events.append((round(step * STEP_TICKS), message))

    def select(self, step, preset):
        self.control(step, BANK, preset.bank)
        self._add(step, "program_change", program=preset.program)

    def control(self, step, number, value):
        self._add(step, "control_change", control=number, value=value)

    def note(self, step, note, length, velocity):
        self._add(step, "note_on", note=note, velocity=velocity)
        self._add(step + length, "note_off", note=note)

    def sing(self, start, text):
        """A line whose long notes grow a vibrato."""
        for step, name, length in timed(text, start):
            self.note(step, key(name), length - 0.25, 112 if length > 2 else 102)
            if length > 4:
                for after, depth in ((2, 25), (3, 50), (4, 70), (length - 0.1, 0)):
                    self.control(step + after, VIBRATO, depth)

    def fade(self, start, steps):
        for half in range(2 * steps):
            self.control(start + half / 2, EXPRESSION, 127 - 45 * half // steps)

    def track(self):
        track, now = mido.MidiTrack([mido.MetaMessage("track_name", name=self._name)]), 0
        for tick, message in sorted(self._events, key=lambda event: event[0]):
            track.append(message.copy(time=tick - now))
            now = tick
        return track


def melodies(presets):
    lead = Part("Lynx lead", 1, presets["lynx/duty-lead"], 124, 58)
    lead.sing(VERSE, TUNE)
    echo = Part("Lynx echo", 2, presets["lynx/pluck"], 66, 104)
    echo.sing(VERSE + 3, TUNE)
    second = Part("Pytha flute", 3, presets["pytha/flute"], 88, 84)
    second.sing(ANSWER, SECOND_VOICE)
    chorus = Part("BM-1 lead", 4, presets["bm1/pwm"], 122, 58)
    chorus.sing(CHORUS, CHORUS_TUNE)
    for part in (second, chorus):
        part.fade(ENDING + 4, 10)
    return [lead, echo, second, chorus]


def accompaniment(presets):
    bass = Part("Lynx bass", 5, presets["lynx/punch-bass"], 106)
    ripple = Part("ATMlib arpeggio", 6, presets["atmlib/pluck"], 82, 30)
    stabs = Part("Octode chords", 7, presets["octode/organ"], 68, 92)
    groove = {0: (0, 2.5), 3: (0, 0.8), 6: (12, 1.5), 8: (0, 2.5), 11: (7, 0.8), 14: (12, 1.5)}
    for step, root, voicing in chords():
        beat = step % BAR
        ladder = [*voicing, *(note + 12 for note in voicing)]
        rung = (0, 2, 1, 3, 2, 4, 3, 5)[step % 8]
        ripple.note(step, ladder[rung], 0.8, 108 if step % 4 == 0 else 88)
        if step >= CHORUS and step % 2 == 0:
            bass.note(step, root + 12 * (step % 4 // 2), 1.6, 110)
        elif BAR <= step < CHORUS and beat in groove:
            bass.note(step, root + groove[beat][0], groove[beat][1], 110)
        if step >= VERSE and beat in ((0, 3, 6, 8, 11, 14) if step >= CHORUS else (2, 6, 10, 13)):
            for note in voicing:
                stabs.note(step, note, 1.4, 100)
    root, *voicing = map(key, CHORDS["A"].split())
    bass.note(ENDING, root, 12, 116)
    for note in voicing:
        stabs.note(ENDING, note, 14, 104)
    stabs.fade(ENDING + 4, 10)
    for step, note in enumerate(note + 12 * octave for octave in range(3) for note in voicing):
        ripple.note(ENDING + step, note, 0.8, 108 - 3 * step)
    return [bass, ripple, stabs]


def drums():
    part = Part("Lynx drums", 10, None, 101)
    verse = {KICK: "X.....x.X.x.....", SNARE: "....X.......X...", HAT: "x.o.x.o.x.o.x.oo"}
    chorus = {KICK: "X...X...X...X...", SNARE: "....X.......X..o", OPEN_HAT: "..o." * 4}
    build = {KICK: "X...X...X...X...", SNARE: "........ooooxxXX", HAT: "..o...o........."}
    fill = {
        KICK: "X.....x.X.......",
        SNARE: "....X...Xx......",
        HIGH_TOM: "..........Xx....",
        MID_TOM: "............Xx..",
        LOW_TOM: "..............XX",
        HAT: "x.o.x.o.........",
    }
    bars = [{HAT: "........o.o.x.oo"}, build, *[verse] * 7, fill, *[chorus] * 3, fill, {KICK: "X"}]
    for bar, pattern in enumerate(bars):
        for drum, hits in pattern.items():
            for beat, hit in enumerate(hits):
                if hit != ".":
                    part.note(bar * BAR + beat, drum, 0.5, {"X": 120, "x": 98, "o": 76}[hit])
    for step in (VERSE, ANSWER, CHORUS, ENDING):
        part.note(step, CRASH, 0.5, 100)
    return part


def effects(presets):
    part = Part("Game effects", 16, None, 122)
    for step, name in EFFECTS.items():
        part.select(step, presets[name])
        part.note(step, key("C4"), 4, 110)
    return part


def demo():
    """The bytes of the file."""
    presets = load_setup(user_files=False).presets
    conductor = [
        mido.MetaMessage("track_name", name="Insert Coin"),
        mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(BEATS_PER_MINUTE)),
    ]
    parts = [*melodies(presets), *accompaniment(presets), drums(), effects(presets)]
    # A keyboard that is played afterwards should find the channels as the config has them.
    reset = mido.Message("sysex", data=(0x7E, 0x7F, 0x09, 0x01), time=(ENDING + 22) * STEP_TICKS)
    tracks = [mido.MidiTrack([*conductor, reset]), *(part.track() for part in parts)]
    file = io.BytesIO()
    mido.MidiFile(ticks_per_beat=4 * STEP_TICKS, tracks=tracks).save(file=file)
    return file.getvalue()


if __name__ == "__main__":
    TARGET.write_bytes(demo())
