"""The kinds of file that `convert` writes, as an output's ending chooses them."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from chipsynthd.formats import kinds
from chipsynthd.formats.writers import Credits
from chipsynthd.formats.yaml.scalars import either
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import Song

FOLDER = ""


class Wrapping(NamedTuple):
    credits: Credits
    warnings: list[Problem]
    seconds: float | None  # of a recording


class Target(NamedTuple):
    ending: str
    machine: str
    kind: kinds.FileKind
    # It makes the file from any native song. Without it, the file is one of the writer's own.
    wrap: Callable[[Song, Wrapping], bytes] | None = None

    @property
    def engines(self) -> list[str]:
        return [name for name, engine in ENGINES.items() if engine.machine == self.machine]

    @property
    def words(self) -> str:
        return self.ending or "a folder"


def _program(song: Song, how: Wrapping) -> bytes:
    from chipsynthd.formats.lynx.program import make_program

    return make_program(song, how.credits, how.warnings)


def _vgm(song: Song, how: Wrapping, is_packed: bool = False) -> bytes:
    from chipsynthd.converting.vgm import make_vgm

    return make_vgm(song, how.credits, how.warnings, is_packed, how.seconds)


def _tape(song: Song, how: Wrapping) -> bytes:
    from chipsynthd.converting.ay import play_through
    from chipsynthd.formats.beeper.tape import make_tape

    play_through(song, how.credits.source)
    return make_tape(song, how.credits, how.warnings)


def _ay(song: Song, how: Wrapping) -> bytes:
    from chipsynthd.converting.ay import make_ay

    return make_ay(song, how.credits, how.warnings, how.seconds)


TARGETS = (
    Target(".mus", "lynx", kinds.SONG_BLOCK),
    Target(".vgm", "lynx", kinds.VGM, _vgm),
    Target(".vgz", "lynx", kinds.VGZ, lambda song, how: _vgm(song, how, is_packed=True)),
    Target(".o", "lynx", kinds.LYNX_PROGRAM, _program),
    Target(FOLDER, "lynx", kinds.PROJECT),
    Target(".asm", "beeper", kinds.ASSEMBLY),
    Target(".tap", "beeper", kinds.TAPE, _tape),
    Target(".ay", "beeper", kinds.AY, _ay),
    Target(".h", "atmlib", kinds.C_SOURCE),
)


def target_of(output: str, engine: str | None) -> Target:
    is_folder = output.endswith(("/", os.sep)) or os.path.isdir(output)
    ending = FOLDER if is_folder else Path(output).suffix.lower()
    suited = [each for each in TARGETS if engine is None or engine in each.engines]
    whose = f"for {engine}, " if engine else ""
    remedy = f"{whose}write {either(each.words for each in suited)}"
    if not ending and not is_folder and os.path.exists(output):
        raise ChipsynthError("it is no folder, and its name has no ending", output, remedy=remedy)
    if found := next((each for each in suited if each.ending == ending), None):
        return found
    what = f"{ending} files" if ending else "a folder"
    if other := next((each for each in TARGETS if each.ending == ending), None):
        message = f"{engine} cannot write {what}: that is for {either(other.engines)}"
        raise ChipsynthError(message, output, remedy=remedy)
    raise ChipsynthError(f"convert cannot write {what}", output, remedy=remedy)
