"""One note as `convert` would write it: its sound, its bytes and what it loses."""

from base64 import b64encode
from math import floor
from pathlib import Path
from typing import Any

from chipsynthd.converting.trial import try_preset
from chipsynthd.editor import takes
from chipsynthd.editor.banks import Bank
from chipsynthd.editor.curves.graphs import curves_of
from chipsynthd.editor.spelling import data_of
from chipsynthd.formats.files import text_of_start
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.piece import Piece
from chipsynthd.host.transport import Transport

_MOST_HELD_SECONDS = 8
_ROW_BYTES = 16
_SHOWN_BYTES = 16_384


def trial_view(bank: Bank, name: str, key: int) -> dict[str, Any]:
    wanted = _seconds_for_every_step(bank, name, key)
    seconds = min(wanted, _MOST_HELD_SECONDS)
    trial = try_preset(bank.setup, name, key, seconds)
    core = CoreHandle(takes.RATE, takes.image_of(bank.setup))
    Transport(core).load(Piece(Path(name), trial.song), 1, start=True)
    written = takes.to_the_end(core, seconds + takes.LONGEST_TAIL_SECONDS)
    # A song plays louder than a live note, and the louder of two sounds always seems the better.
    live = takes.one_note(takes.preset_image(bank, name), key, seconds)
    samples = takes.as_loud_as(live, written)
    files = [
        {"name": f"sound{ending}", "size": len(data), "text": _readable(data[:_SHOWN_BYTES])}
        for ending, data in trial.files.items()
    ]
    return {
        "size": trial.size,
        "is_cut_short": wanted > seconds,
        "losses": trial.losses,
        "files": files,
        "sound": b64encode(samples.tobytes()).decode(),
        "pictures": takes.pictures(samples, seconds),
    }


def _seconds_for_every_step(bank: Bank, name: str, key: int) -> int:
    """Of those that the graphs draw with the key down. A song holds only what it plays."""
    hit = bank.setup.presets[name].keys.get(key)
    preset = bank.setup.presets[hit.preset if hit else name]
    curves = curves_of(preset.engine, data_of(bank.values(preset.name))).values()
    ticks = max((curve.unrolled_ticks() for curve in curves), default=0)
    return floor(ticks / preset.sound.tick_hz) + 1 if preset.sound else 1


def _readable(data: bytes) -> str:
    rows = range(0, len(data), _ROW_BYTES)
    dump = (f"{at:04X}  {data[at : at + _ROW_BYTES].hex(' ').upper()}" for at in rows)
    return text_of_start(data) or "\n".join(dump)
