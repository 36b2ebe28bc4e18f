"""What a Lynx program's picture makes of a title and a composer."""

from pathlib import Path

import numpy as np
import pytest

from chipsynthd.formats.lynx.title_screen import HEIGHT, make_picture
from chipsynthd.formats.writers import Credits


def picture(title, composer=""):
    warnings = []
    data = make_picture(Credits(Path("a.mid"), title, composer), warnings)
    rows = np.frombuffer(data, np.uint8).reshape(HEIGHT, -1)
    return np.unpackbits(rows[:, 1:], axis=1), [warning.message for warning in warnings]


def test_every_printable_character_has_its_own_shape():
    pictures = [picture(f"[{chr(code)}]") for code in range(32, 127)]
    assert len({pixels.tobytes() for pixels, _ in pictures}) == 95
    assert not any(warnings for _, warnings in pictures)


def test_a_short_title_is_large_and_in_the_middle():
    pixels, _ = picture("T")
    rows, columns = np.nonzero(pixels[:85])
    assert (
        pixels[rows.min() : rows.max() + 1 : 2, 74:84:2].tolist()
        == [[1] * 5] + [[0, 0, 1, 0, 0]] * 6
    )
    assert (columns.min(), columns.max()) == (74, 83)


def test_accents_are_folded_with_a_warning():
    pixels, [warning] = picture("Largo\n\0", "Dvořák")
    assert np.array_equal(pixels, picture("Largo", "Dvorak")[0])
    assert "composer" in warning and "'Dvorak'" in warning


@pytest.mark.parametrize("text", ["W" * 500, "i" * 500, "many small words " * 500])
def test_what_does_not_fit_is_cut_as_the_warning_says(text):
    pixels, warnings = picture(text, text)
    title, composer = (warning.split("'")[1] for warning in warnings)
    assert len(title) > len(composer) > 30
    kept, more_warnings = picture(title, composer)
    assert np.array_equal(pixels, kept) and not more_warnings
    assert not (
        pixels[:, :4].any() or pixels[:, -4:].any() or pixels[:4].any() or pixels[84:90].any()
    )
