from pathlib import Path

import pytest

from chipsynthd.formats.yaml.editor import with_value
from chipsynthd.model.errors import ChipsynthError

FILE = Path("bank.yaml")
NEW = ["presets", "lynx/new"], {"extends": "lynx/a", "knobs": {"duty": (1, 2)}}
DUTY = ["presets", "lynx/a", "knobs", "duty"], 9
ENTRY = "  lynx/new:\n    extends: lynx/a\n    knobs:\n      duty: [1, 2]"


def edited(text, keys, value, encoding="utf-8"):
    return with_value(text.encode(encoding), FILE, keys, value).decode(encoding)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("presets:\n  lynx/a: {}  # é", "\n\n# the end\nversion: 1\n"),
        ("presets:\n  lynx/a:\n    taps:\n    - %01", ""),
        ("presets:\n  lynx/a:\n    description: |\n      # one", "\n\n"),
        ("---\npresets:  # none yet", "\n...\n"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_an_entry_is_added_and_nothing_else_moves(before, after, encoding, line_end):
    text, wanted = (
        each.replace("\n", line_end) for each in (before + after, f"{before}\n{ENTRY}{after}")
    )
    assert edited(text, *NEW, encoding) == wanted


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (
            "lynx/a:\n    knobs:\n      duty: 1 # thin\n",
            "lynx/a:\n    knobs:\n      duty: 9 # thin\n",
        ),
        ("Lynx/A:\n    volume: 3 # low\n", "Lynx/A:\n    volume: 3 # low\n    knobs: {duty: 9}\n"),
        ("lynx/a: {knobs: {taps: 1}}", "lynx/a: {knobs: {taps: 1, duty: 9}}"),
        ("lynx/a: {volume: 3,}", "lynx/a: {volume: 3, knobs: {duty: 9},}"),
        ("lynx/a:\n\t\tknobs:\n\t\t\ttaps: 1", "lynx/a:\n\t\tknobs:\n\t\t\ttaps: 1\n\t\t\tduty: 9"),
        ("lynx/a:\n", "lynx/a:\n    knobs: {duty: 9}\n"),
        (
            "lynx/b: {knobs: &k {taps: x}}\n  lynx/a: {knobs: *k}",
            'lynx/b: {knobs: &k {taps: x}}\n  lynx/a: {knobs: {taps: x, duty: "9"}}',
        ),
    ],
)
def test_one_value_is_set_however_the_file_is_laid_out(text, wanted):
    assert edited(f"presets:\n  {text}", *DUTY) == f"presets:\n  {wanted}"


def test_a_file_with_only_comments_keeps_them():
    assert edited("# mine\n", *NEW).split() == f"# mine presets: {ENTRY}".split()


def test_a_value_that_an_alias_shares_is_refused():
    with pytest.raises(ChipsynthError, match="changing something else"):
        edited("presets:\n  lynx/a: {knobs: &k {duty: 1}}\n  lynx/b: {knobs: *k}", *DUTY)
