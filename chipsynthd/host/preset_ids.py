"""The core knows a preset by a number that stands for its name, in every setup and process."""

import hashlib
from functools import lru_cache

from chipsynthd.model.setup import MAX_PRESETS, Setup


@lru_cache(maxsize=2 * MAX_PRESETS)
def preset_id(name: str) -> int:
    """It is always positive."""
    digest = hashlib.blake2b(name.encode(errors="replace"), digest_size=7).digest()
    return int.from_bytes(digest) + 1


def preset_names(setup: Setup) -> dict[int, str]:
    return {preset_id(name): name for name in setup.presets}
