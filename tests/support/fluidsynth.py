"""Measures FluidSynth with two sound fonts, and writes the figures that the tests compare with.

apt-get install libfluidsynth3 fluid-soundfont-gm timgm6mb-soundfont
python -m tests.support.fluidsynth
"""

import ctypes
from collections import defaultdict

import numpy as np

from tests.support import general_midi as gm
from tests.support.sound import RATE

FONTS = ("/usr/share/sounds/sf2/FluidR3_GM.sf2", "/usr/share/sounds/sf2/TimGM6mb.sf2")


class FluidSynth:
    """A player with no reverb and no chorus."""

    def __init__(self, font):
        self.library = library = ctypes.CDLL("libfluidsynth.so.3")
        library.new_fluid_settings.restype = library.new_fluid_synth.restype = ctypes.c_void_p
        settings = ctypes.c_void_p(library.new_fluid_settings())
        library.fluid_settings_setnum(settings, b"synth.sample-rate", ctypes.c_double(RATE))
        for effect in (b"synth.reverb.active", b"synth.chorus.active"):
            library.fluid_settings_setint(settings, effect, 0)
        self.synth = ctypes.c_void_p(library.new_fluid_synth(settings))
        if library.fluid_synth_sfload(self.synth, font.encode(), 1) < 0:
            raise FileNotFoundError(font)

    def render(self, seconds):
        sound = np.zeros((round(seconds * RATE), 2), np.float32)
        address = ctypes.c_void_p(sound.ctypes.data)
        self.library.fluid_synth_write_float(self.synth, len(sound), address, 0, 2, address, 1, 2)
        return sound

    def __call__(self, program, key, held_seconds, after_seconds):
        channel = gm.DRUM_CHANNEL - 1 if program is None else 0
        self.library.fluid_synth_all_sounds_off(self.synth, -1)
        self.render(0.05)
        self.library.fluid_synth_program_change(self.synth, channel, program or 0)
        self.library.fluid_synth_noteon(self.synth, channel, key, gm.VELOCITY)
        held = self.render(held_seconds)
        self.library.fluid_synth_noteoff(self.synth, channel, key)
        return np.concatenate([held, self.render(after_seconds)])


def measure(play):
    def rings(held_seconds):
        return {
            program: np.median(
                [gm.ring_seconds(play, program, key, held_seconds) for key in gm.keys_of(program)]
            )
            for program in gm.STRUCK
        }

    program_db, drum_db = gm.levels_db(play)
    return {
        "program_db": program_db,
        "drum_db": drum_db,
        "held_seconds": rings(gm.LONGEST_RING_SECONDS),
        "tapped_seconds": rings(gm.TAP_SECONDS),
        "drum_seconds": {
            key: gm.ring_seconds(play, None, key, gm.TAP_SECONDS) for key in gm.RINGING_DRUMS
        },
    }


def main():
    """Each figure is a list, with a value for each font."""
    figures = defaultdict(lambda: defaultdict(list))
    for font in FONTS:
        for name, values in measure(FluidSynth(font)).items():
            for number, value in values.items():
                figures[name][number].append(round(float(value), 2))
    tables = (
        f' "{name}": {{\n' + ",\n".join(f'  "{n}": {pair}' for n, pair in table.items()) + "\n }"
        for name, table in figures.items()
    )
    gm.FIGURES.write_text("{\n" + ",\n".join(tables) + "\n}\n")


if __name__ == "__main__":
    main()
