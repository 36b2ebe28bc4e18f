"""Turning the notes and drums of a Pytha song into presets."""

from collections.abc import Iterator

from chipsynthd.formats.beeper.image import Image, count_of
from chipsynthd.formats.beeper.importing import Found, drum
from chipsynthd.formats.beeper.pytha import rows
from chipsynthd.formats.beeper.pytha.preset import KICK_PITCH_SHIFT
from chipsynthd.formats.engines import Plain
from chipsynthd.formats.yaml import Hex
from chipsynthd.model.beeper import KICK_STEPS
from chipsynthd.model.beeper_costs import KICK_BASE_STEPS
from chipsynthd.model.pytha import NOISE_DRUM


def sounds_of(image: Image) -> Iterator[Found]:
    """By two quirks, channel 1 decides a kick's length and which noise drum sounds."""
    sounds: list[rows.Sound | None] = [None, None]
    snare_next = False
    modulator = 0  # channel 1's
    kick_steps: dict[int, int] = {}  # a kick keeps the length that it first has
    for row in rows.read_song(image):
        if row.drum is not None:
            steps = kick_steps.setdefault(row.drum, KICK_BASE_STEPS + count_of(modulator))
            yield from _drum(row.drum, snare_next, steps)
            snare_next = True
        for channel, update in enumerate(row.channels):
            if update:
                sound = sounds[channel] = update.sound or sounds[channel]
                if sound and update.divider:
                    yield _tone(sound, update.divider)
        if first := row.channels[0]:
            snare_next = first.lfo_bit
            modulator = first.sound.offset if first.sound else modulator
        if sounds[0] and sounds[0].lfo:
            modulator = (modulator + row.ticks) & 0xFF


def _drum(word: int, snare: bool, steps: int) -> Iterator[Found]:
    high, low = divmod(word, 256)
    if not word & NOISE_DRUM:
        length = {} if steps == KICK_STEPS else {"steps": steps}
        yield drum("kick", divider=Hex(high << KICK_PITCH_SHIFT), slide=low, **length)
    elif low:
        yield drum("snare" if snare else "hihat", volume=low)


def _tone(sound: rows.Sound, divider: int) -> Found:
    values: Plain = {"waveform": sound.waveform}
    if sound.offset:
        values["modulator"] = sound.offset
    if sound.lfo:
        values["lfo"] = 1
    if sound.noise:  # the divider is then a timbre, not a pitch
        values |= {"noise": True, "divider": Hex(divider)}
    return Found("noise" if sound.noise else sound.waveform, values)
