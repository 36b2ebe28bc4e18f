"""A folder with one of each thing that a user keeps, and the commands that write into it."""

import os
import shutil
import wave
from pathlib import Path

import numpy as np

from chipsynthd.cli.main import main
from tests.support.playing import write_midi
from tests.support.reference import OWN

EFFECTS = "Zap 9\n\twaveform 1\n\tvolume {volume}\n\tfrequency 400\n{{\n\trest 3\n\tend\n}}\n"


def write_wav(path, level=1000):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, 8000, 0, "NONE", ""))
        file.writeframes(np.tile([level, -level], 40).astype("<i2").tobytes())


def write_tune(path, key=60):
    return write_midi(Path(path), (0, [0x90, key, 100]), (0.05, [0x80, key, 0]), end=0.06)


def furnish():
    """In the present folder."""
    write_tune("tune.mid")
    write_wav("game.wav", 1000)
    write_wav("hit.wav", 2000)
    Path("fx.sass").write_text(EFFECTS.format(volume=50))
    Path("game.yaml").write_text("sfx: {source: fx.sass}\nsamples: [game.wav]\n")
    Path("bank.yaml").write_text("presets:\n  lynx/a: {volume: 9}\n  lynx/b: {sample: hit.wav}\n")
    Path("music.asm").write_text(' include "rows.asm"\n')
    shutil.copyfile(OWN / "beeper/pytha/waves.asm", "rows.asm")
    shutil.copyfile(OWN / "beeper/octode/xm_notes.xm", "tune.xm")


def contents(folder="."):
    """Every file below a folder, hidden or not, with its bytes."""
    paths = (Path(top, name) for top, _, names in os.walk(folder) for name in names)
    return {str(path): path.read_bytes() for path in paths if path.is_file()}


def run(line, *more):
    return main([*line.split(), *map(str, more)])
