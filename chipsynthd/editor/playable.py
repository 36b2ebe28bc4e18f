"""The preset that the page shows, in the forms that the daemon and our own core play."""

import json
from typing import NamedTuple

from chipsynthd.editor import takes
from chipsynthd.editor.banks import Bank
from chipsynthd.editor.spelling import Data
from chipsynthd.formats.bank.draft import read_draft
from chipsynthd.formats.bank.fields import NOT_INHERITED
from chipsynthd.model.errors import ChipsynthError

_UNHEARD = {"description", *NOT_INHERITED}


class Playable(NamedTuple):
    name: str
    text: str  # a bank for the daemon, which need not have loaded any of its presets
    image: bytes


def _text(presets: dict[str, Data]) -> str:
    heard = {n: {k: v for k, v in data.items() if k not in _UNHEARD} for n, data in presets.items()}
    return json.dumps({"presets": heard}, ensure_ascii=False, sort_keys=True)


def playable(bank: Bank, name: str) -> Playable:
    text = _text({each: bank.standalone(each) for each in bank.needed_by(name)})
    return Playable(name, text, takes.preset_image(bank, name))


def foreseen(bank: Bank, name: str, data: Data) -> Playable | None:
    """From an edit alone, so that a large bank is no slower to be heard than a small one.

    None if it is wrong, or needs the rest of the bank as a kit or a sample's path does.
    """
    if not data or data.keys() & {"keys", "sample"}:
        return None
    text = _text({name: data})
    try:
        return Playable(name, text, takes.image_of(bank.setup, read_draft(text, name, [0])))
    except ChipsynthError:
        return None
