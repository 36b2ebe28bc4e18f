"""How long a note may go on after its key-up, before it is faded out."""

from chipsynthd.model.setup import Preset, Sound

RELEASE_SECONDS = 8.0
ENDLESS_RELEASE_SECONDS = 0.25


def release_seconds(preset: Preset, sound: Sound) -> float:
    if preset.max_release_seconds is not None:
        return preset.max_release_seconds
    return ENDLESS_RELEASE_SECONDS if sound.endless else max(RELEASE_SECONDS, sound.seconds)
