"""Naming and writing the files of a command that makes several."""

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from chipsynthd.formats.writing import writing
from chipsynthd.model.errors import ChipsynthError, printable

Output = tuple[Path, bytes]

_KNOWN_SUFFIXES = (".mus", ".sfx", ".equ", ".sass")
_OTHER_SOUND_SUFFIXES = (".mp3", ".flac", ".ogg", ".opus", ".m4a", ".aac", ".aif", ".aiff", ".mid")


def check_wav_name(path: Path) -> None:
    """Refuse a name that promises something other than a WAV file."""
    if str(path) == "-":
        raise ChipsynthError("-o needs a file's name", remedy="for a pipe, write -o /dev/stdout")
    if path.suffix.lower() in _OTHER_SOUND_SUFFIXES:
        remedy = "end the name in .wav, and convert the file afterwards"
        raise ChipsynthError("only WAV files can be written", path, remedy=remedy)


def named_outputs(files: Mapping[str, bytes], output: str | None, source: Path) -> list[Output]:
    """`files` is keyed by what follows the common name, such as `.sfx` or `-effects.sass`.

    `output` is a folder unless it has an ending. Then it names the first file with that ending,
    or with an ending of the user's own the first of all, and the others go beside it.
    """
    target = source.parent if output is None else Path(output)
    if (
        output is None
        or output.endswith(("/", os.sep))
        or os.path.isdir(target)
        or not target.suffix
    ):
        return [(target / f"{source.stem}{ending}", data) for ending, data in files.items()]
    suffix = target.suffix.lower()
    chosen = next((e for e in files if suffix not in _KNOWN_SUFFIXES or e.endswith(suffix)), None)
    return [
        (target if ending == chosen else target.with_name(target.stem + ending), data)
        for ending, data in files.items()
    ]


def refuse_clashes(targets: Iterable[Path], inputs: Iterable[Path], repeated: str) -> None:
    """No target may be an input or another target. `repeated` is the cause given for the latter."""
    taken = {os.path.realpath(path): "it is one of the inputs" for path in inputs}
    for path in targets:
        if clash := taken.get(os.path.realpath(path)):
            raise ChipsynthError(f"cannot write it: {clash}", path, remedy="choose another -o")
        taken[os.path.realpath(path)] = repeated


def write_all(outputs: Sequence[Output], inputs: Iterable[Path]) -> None:
    """None is put in place until all have been written."""
    refuse_clashes((path for path, _ in outputs), inputs, "two outputs have this name")
    with ExitStack() as files:
        for path, data in outputs:
            make_folder(path.parent)
            file = files.enter_context(writing(path))
            file.write(data)
            file.flush()
    for path, data in outputs:
        print(printable(f"{path}: {len(data):,} bytes"))


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"cannot make this folder: {error.strerror}"
        raise ChipsynthError(message, folder, remedy="choose another -o") from None
