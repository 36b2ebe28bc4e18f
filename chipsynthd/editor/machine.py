"""One note as `convert` would write it: its sound, its bytes and what it loses."""

from base64 import b64encode
from pathlib import Path
from typing import Any

from chipsynthd.converting.trial import try_preset
from chipsynthd.editor import takes
from chipsynthd.editor.banks import Bank
from chipsynthd.formats.files import text_of_start
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.piece import Piece
from chipsynthd.host.transport import Transport

HELD_SECONDS = 1.0
_ROW_BYTES = 16
_SHOWN_BYTES = 16_384


def trial_view(bank: Bank, name: str, key: int) -> dict[str, Any]:
    trial = try_preset(bank.setup, name, key, HELD_SECONDS)
    core = CoreHandle(takes.RATE, takes.image_of(bank.setup))
    Transport(core).load(Piece(Path(name), trial.song), 1, start=True)
    written = takes.to_the_end(core, HELD_SECONDS + takes.LONGEST_TAIL_SECONDS)
    # A song plays louder than a live note, and the louder of two sounds always seems the better.
    live = takes.one_note(takes.preset_image(bank, name), key, HELD_SECONDS)
    samples = takes.as_loud_as(live, written)
    files = [
        {"name": f"sound{ending}", "size": len(data), "text": _readable(data[:_SHOWN_BYTES])}
        for ending, data in trial.files.items()
    ]
    return {
        "size": trial.size,
        "losses": trial.losses,
        "files": files,
        "sound": b64encode(samples.tobytes()).decode(),
        "pictures": takes.pictures(samples, HELD_SECONDS),
    }


def _readable(data: bytes) -> str:
    rows = range(0, len(data), _ROW_BYTES)
    dump = (f"{at:04X}  {data[at : at + _ROW_BYTES].hex(' ').upper()}" for at in rows)
    return text_of_start(data) or "\n".join(dump)
