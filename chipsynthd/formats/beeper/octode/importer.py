"""Turning an Octode song's one square wave and its drums into presets."""

from collections.abc import Iterator

from chipsynthd.formats.beeper.image import Image
from chipsynthd.formats.beeper.importing import Found, drum
from chipsynthd.formats.beeper.octode import rows
from chipsynthd.model.octode import DRUM_STEPS


def sounds_of(image: Image) -> Iterator[Found]:
    for row in rows.read_song(image):
        if any(row.dividers):
            yield Found("square", {})
        if row.drum and row.drum.volume:
            steps = {} if row.drum.steps == DRUM_STEPS else {"steps": row.drum.steps}
            yield drum(row.drum.kind, volume=row.drum.volume, **steps)
