"""Compiling a preset to a small ATMlib song, which a live voice plays on one channel."""

from itertools import accumulate

from chipsynthd.formats.atmlib.effects import EFFECT_NAMES, encode
from chipsynthd.formats.atmlib.fields import DEFAULT_VOLUME
from chipsynthd.formats.atmlib.preset_check import Rehearsal
from chipsynthd.formats.yaml import Items, Values
from chipsynthd.model import atmlib as atm
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import Sound

MAX_STEPS = 2000  # so that the tracks stay within reach of 16-bit offsets
LONG_DELAY_BYTES = 3  # of its length: one alone would run as a command
MAX_SECONDS = 60.0  # that a sound is given to end after key-up

# A preset with none of these gets the same commands in a song that has its `tick_hz`, on every key
# that the note table has room for.
_LOSSES = {
    "pitch_slide": "its pitch slide is rounded for each note",
    "glissando": "its glissando stops at the end of the Arduboy's notes",
    "vibrato": "its vibrato is rounded for each note, and plays whole cycles only",
    "tremolo": "its tremolo plays whole cycles only",
}


def compile_preset(values: Values, warnings: list[Problem]) -> Sound:
    header = atm.LiveSound()
    header.wave = wave = atm.OSCILLATORS.index(values["oscillator"])
    header.note = note = values["script_note"] - atm.KEY_OF_NOTE_0
    header.tempo = values["tick_hz"]

    song = _Assembler(note)
    head = [note, atm.VOL, DEFAULT_VOLUME, *song.settings(values)]
    hold = _delay(atm.FOR_EVER)
    song.tracks[atm.START_TRACK] = head + song.steps(values["script"]) + hold
    release = song.steps(values["release"])
    song.tracks[atm.RELEASE_TRACK] = release + hold if release else [atm.STOP_CHAN]

    rehearsal = Rehearsal(wave, note)
    rehearsal.step(values)
    ends_unaided = rehearsal.section(values["script"], holds=True)
    ends_after_release = rehearsal.section(values["release"], holds=False)
    warnings.extend(rehearsal.warnings.values())
    return Sound(
        bytes(header) + song.image(),
        lanes=1 << wave,
        tick_hz=values["tick_hz"],
        one_shot=wave == atm.NOISE and ends_unaided and not release,
        endless=not ends_after_release,
        sustains=not ends_unaided,
        seconds=min(rehearsal.longest_ticks / values["tick_hz"], MAX_SECONDS),
        losses=song.losses + rehearsal.losses,
    )


def _delay(ticks: int) -> list[int]:
    if ticks <= atm.MAX_SHORT_DELAY:
        return [atm.DELAY_BASE + ticks]
    length = ticks - atm.LONG_DELAY_BASE
    high, middle, low = length >> 14, length >> 7 & 0x7F, length & 0x7F
    return [atm.LONG_DELAY, atm.MORE_LENGTH | high, atm.MORE_LENGTH | middle, low]


def _waits(steps: Items) -> bool:
    return any(step == "end" or "loop" in step or step["wait"] for step in steps)


class _Assembler:
    def __init__(self, note: int) -> None:
        self.note = note
        self.tracks: list[list[int]] = [[atm.STOP_CHAN], [], []]
        self.step_count = 0
        self._used: set[str] = set()

    @property
    def losses(self) -> tuple[str, ...]:
        return tuple(words for name, words in _LOSSES.items() if name in self._used)

    def settings(self, step: Values) -> list[int]:
        code: list[int] = []
        if isinstance(shift := step["transposition"], dict):
            code += [atm.ADD_TRA, shift["add"] & 0xFF, self.note]
        elif shift is not None:
            code += [atm.SET_TRA, shift & 0xFF, self.note]
        if step["volume"] is not None:
            code += [atm.VOL, step["volume"]]
        for name in EFFECT_NAMES:
            if step[name] is not None:
                code += encode(name, step[name], self.note)
                self._used |= {name} if step[name] != "off" else set()
        return code

    def steps(self, steps: Items | None, depth: int = 0) -> list[int]:
        if steps is None:
            return []
        code: list[int] = []
        for step in steps:
            self.step_count += 1
            if self.step_count > MAX_STEPS:
                raise steps.error(None, f"a preset has at most {MAX_STEPS:,} steps")
            if step == "end":
                code.append(atm.STOP_CHAN)
            elif "loop" in step:
                code += self.loop(step, depth + 1)
            else:
                code += self.settings(step) + (_delay(step["wait"]) if step["wait"] else [])
        return code

    def loop(self, loop: Values, depth: int) -> list[int]:
        """The body becomes a track of its own, and the loop a call."""
        if depth > atm.STACK_DEPTH:
            raise loop.error("loop", f"loops are nested more than {atm.STACK_DEPTH} deep")
        if not _waits(loop["steps"]):
            raise loop.error("loop", "a loop with no wait", "add a `wait` to it")
        body = self.steps(loop["steps"], depth)
        track = len(self.tracks)
        if track == atm.MAX_TRACKS - 1:
            raise loop.error("loop", f"a preset has at most {track - atm.RELEASE_TRACK - 1} loops")
        if loop["loop"] == "forever":
            self.tracks.append([*body, atm.GOTO, track])
            return [atm.GOTO, track]
        self.tracks.append([*body, atm.RETURN])
        return [atm.REPEAT, loop["loop"] - 1, track]

    def image(self) -> bytes:
        offsets = accumulate(map(len, self.tracks[:-1]), initial=0)
        table = b"".join(offset.to_bytes(2, "little") for offset in offsets)
        entries = bytes((atm.START_TRACK, 0, 0, 0))
        return bytes([len(self.tracks)]) + table + entries + b"".join(map(bytes, self.tracks))
