from pathlib import Path

import pytest

from chipsynthd.formats.titles import ascii_text, one_line


def folded(text, longest=32):
    warnings = []
    return ascii_text(text, "title", longest, Path("song.mid"), warnings), list(map(str, warnings))


def test_a_line_has_no_breaks_or_control_codes():
    assert one_line(" a\r\n\tb\0c\x1b\x85d\u2028é\u202ef\udc80 ") == "a b c d éf"


def test_plain_text_is_kept_without_a_warning():
    assert folded('Say "PRINT"\nagain') == ('Say "PRINT" again', [])


@pytest.mark.parametrize(
    ("text", "plain"),
    [("Dvořák", "Dvorak"), ("Straße — “Łódź”…", 'Strasse - "Lodz"...'), ("東京 ½", "?? 1/2")],
)
def test_other_letters_are_folded_with_a_warning(text, plain):
    result, [warning] = folded(text)
    assert result == plain
    assert warning.startswith("song.mid: the title can hold only ASCII")


def test_a_long_text_is_cut_after_folding():
    result, warnings = folded("Æsop and more", longest=6)
    assert result == "AEsop"
    assert "longer than 6 characters, so it is cut to 'AEsop'" in warnings[1]
