"""The Python API's `convert`: checks of its arguments, over the command's own code."""

from collections.abc import Iterable
from numbers import Real
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from chipsynthd.converting.job import MAX_BYTES, Job, prepare
from chipsynthd.formats.ledger import forget_inputs
from chipsynthd.formats.writing import write_files
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.synth import File, paths, within


def convert(
    source: File,
    output: File,
    *,
    engine: str | None = None,
    config: File | None = None,
    banks: Iterable[File] = (),
    preset: str | None = None,
    title: str | None = None,
    composer: str | None = None,
    seconds: float | None = None,
    loop: bool = False,
    arpeggios: bool = False,
    max_bytes: int | None = None,
    tick_hz: int | None = None,
    effects: File | None = None,
    song: str | None = None,
    base: int | None = None,
) -> dict[str, Any]:
    """Write a song for a real machine, and return the report that `--json` prints."""
    if seconds is not None and not (isinstance(seconds, Real) and seconds >= 0):
        raise ChipsynthError(f"seconds is {seconds!r}", remedy="give a number from 0 up")
    forget_inputs()
    job = Job(
        Path(source),
        fspath(output),
        engine=engine,
        title=None if title is None else str(title),
        composer=None if composer is None else str(composer),
        seconds=seconds,
        song=song,
        base=None if base is None else within("base", base, 0, 0xFFFF),
        config=Path(config) if isinstance(config, PathLike) else config,
        bank=paths(banks),
        preset=preset,
        tick_hz=None if tick_hz is None else within("tick_hz", tick_hz, 1, 1000),
        max_bytes=None if max_bytes is None else within("max_bytes", max_bytes, 1, MAX_BYTES),
        loop=loop,
        arpeggios=arpeggios,
        effects=None if effects is None else Path(effects),
        user_files=False,
    )
    conversion = prepare(job)
    summary = conversion.summary()
    write_files(conversion.files, summary["warnings"].append)
    return summary
