"""One preset of an exported bank: its sounds, their names, and what to tell the composer."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from chipsynthd.formats.lynx.bytecode import Op, Sound
from chipsynthd.formats.lynx.instruments.assortment import (
    FOR_EVER,
    ONE_KEY_STYLE,
    STYLE,
    Assortment,
    Variety,
)
from chipsynthd.formats.lynx.instruments.live import live_of
from chipsynthd.formats.lynx.instruments.losses import lasting_losses
from chipsynthd.formats.lynx.instruments.measure import Errors
from chipsynthd.formats.lynx.instruments.terms import SASS_NOTES
from chipsynthd.formats.lynx.instruments.tuning import KEYLESS_TUNING, bases_of, named_note
from chipsynthd.formats.lynx.preset import Built
from chipsynthd.formats.lynx.sass.text import note_text
from chipsynthd.formats.lynx.waveform import frequency_of_note
from chipsynthd.model.handymusic import SoundOp
from chipsynthd.model.setup import Preset

_MIDDLE_C = 60


class Offer(NamedTuple):
    """The sound's name is what follows the preset's own: nothing for the first."""

    sound: Sound
    advice: str = ""


def _key_ranges(keys: Iterable[int]) -> str:
    runs = [
        list(run) for _, run in groupby(enumerate(sorted(keys)), lambda pair: pair[1] - pair[0])
    ]
    ends = (dict.fromkeys((run[0][1], run[-1][1])) for run in runs)
    return " ".join("-".join(map(note_text, pair)) for pair in ends)


def _lengths(held: range | None) -> tuple[str, str]:
    """For a name, and in words."""
    if held is None:
        return "", "any length"
    if held.stop == FOR_EVER:
        return f"_{held.start}_up", f"{held.start} ticks or more"
    return f"_{held.start}_{held[-1]}", f"{held.start} to {held[-1]} ticks"


def _in_words(errors: Errors) -> str:
    return f"{errors.cents:.1f} cents and {errors.level_db:.1f} dB"


def _with_base(sound: Sound, base: int) -> Sound:
    """The driver gives an effect no note, so the note goes into its frequency commands."""

    def pitched(op: Op) -> Op:
        if op.code is not SoundOp.FREQUENCY:
            return op
        return Op(op.code, (op.args[0] + base, op.args[1])).canonical()

    header, script = (tuple(map(pitched, ops)) for ops in (sound.header, sound.script))
    return Sound("", header, script, sound.note_off)


class Catalogue:
    """A preset that the driver can play as it is keeps its own commands."""

    def __init__(self, preset: Preset, built: Built, gain_db: float, tick_hz: int) -> None:
        self._preset, self._built, self._gain_db = preset, built, gain_db
        self._live = live_of(preset, tick_hz)
        self._is_exact = self._live.is_native and not gain_db
        self._semitones = named_note(_MIDDLE_C + preset.transpose) - _MIDDLE_C
        self._varieties: list[Variety] = []
        self.losses = lasting_losses(self._live, STYLE, gain_db)

    @cached_property
    def _assortment(self) -> Assortment:
        return Assortment(self._live, self._gain_db, has_key_ups=True)

    def effect(self, pitch: float) -> Sound:
        sound = self._at_pitch(pitch, has_key_ups=False)
        if self._is_exact and self._built.bare_release:  # as SASS has it with no `noteoff`
            return replace(sound, script=sound.script[: sound.note_off], note_off=0)
        return sound

    def hit(self, pitch: float) -> Offer:
        """An instrument that plays this pitch whatever its note."""
        sound = replace(self._at_pitch(pitch, has_key_ups=True), tuning=KEYLESS_TUNING)
        return Offer(sound, "Play it with sfx, or with any note.")

    def _at_pitch(self, pitch: float, has_key_ups: bool) -> Sound:
        if self._is_exact:
            sound = self._built.sound
            return _with_base(sound, frequency_of_note(pitch, sound.tuning) if sound.tuning else 0)
        assortment = Assortment(self._live, self._gain_db, has_key_ups, ONE_KEY_STYLE)
        variety = assortment.varieties([pitch], pitch)[0]
        sound = assortment.make(variety).sound
        errors = Assortment(self._live, self._gain_db, False).errors(sound, variety)
        words = f"at a fixed pitch it is within {_in_words(errors)} of the preset"
        if words not in self.losses:
            self.losses.append(words)
        return _with_base(sound, int(bases_of([pitch], variety.keys.tuning)[0]))

    def plan(self, pitches: Sequence[float] | None, main: float) -> tuple[int, int]:
        """Choose an instrument's copies. Gives the number for keys alone, and of all."""
        if self._is_exact:
            return 0, 0
        if pitches is None:
            low, high = self._preset.key_range
            keys = range(max(low, SASS_NOTES.start), high + 1)
            pitches = [key + self._preset.transpose for key in keys]
        self._varieties = self._assortment.varieties(pitches, main)
        return sum(each.lengths is None for each in self._varieties) - 1, len(self._varieties) - 1

    def instruments(self, copies: int) -> list[Offer]:
        """The plain one, and so many of the copies that were planned."""
        if self._is_exact:
            sound = self._built.sound
            tuning = sound.tuning and sound.tuning * 2 ** (self._preset.transpose / 12)
            return [Offer(replace(sound, tuning=tuning))]
        varieties = self._varieties[: copies + 1]
        made = [self._assortment.make(variety) for variety in varieties]
        pitches = sorted({pitch for each in self._varieties for pitch in each.keys.pitches})
        everywhere = Variety(varieties[0].keys._replace(pitches=pitches))
        errors = self._assortment.errors(made[0].sound, everywhere)
        words = f"on any key and at any length it is within {_in_words(errors)} of the preset"
        if copies:
            timed = [each for each, kind in zip(made, varieties, strict=True) if kind.lengths]
            worst = _in_words(Errors.worst([each.errors for each in timed or made]))
            these = "copy is" if copies == 1 else f"{copies} copies are"
            words += f", and its {these} within {worst}; the script's comments say which to use"
        self.losses.append(words)
        return [self._offer(*each, variety) for each, variety in zip(made, varieties, strict=True)]

    def _offer(self, sound: Sound, errors: Errors, variety: Variety) -> Offer:
        keys = [named_note(pitch) - self._semitones for pitch in variety.keys.pitches]
        name, lengths = _lengths(variety.lengths)
        if variety.keys is not self._varieties[0].keys:
            middle = min(keys, key=lambda key: abs(key - _MIDDLE_C))
            name = f"_{note_text(middle).replace('.', '')}{name}"
        tuning, where = sound.tuning or 0.0, "any key"
        if self._live.tuning:
            tuning, where = tuning * 2 ** (self._semitones / 12), _key_ranges(keys)
        advice = f"For notes of {lengths}, on {where}: within {_in_words(errors)} of the preset."
        return Offer(replace(sound, name=name, tuning=tuning), advice)
