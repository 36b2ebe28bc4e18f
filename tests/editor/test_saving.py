import codecs

import pytest

from chipsynthd.formats.load import load_setup
from chipsynthd.formats.locations import factory_banks
from chipsynthd.model.errors import ChipsynthError
from tests.support.editor import STARTER

ACCENTED = STARTER.replace("Two zaps", "Café €")


@pytest.mark.parametrize("bank", factory_banks(), ids=lambda path: path.stem)
def test_a_factory_bank_keeps_every_byte_and_one_value_changes_one_line(desk, bank):
    original = bank.read_bytes()
    page = desk(original)
    assert page.save() == original
    middle = [each["name"] for each in page.reply["presets"] if each["origin"] == "own"][5]
    first, last = page.show(middle).preset["lines"]
    saved = page.put("description", value="Mine").save()
    pairs = enumerate(zip(original.splitlines(), saved.splitlines(), strict=True), 1)
    [(number, line)] = [(number, new) for number, (old, new) in pairs if old != new]
    assert line == b"    description: Mine" and first < number <= last
    assert list(page.path.parent.iterdir()) == [page.path]


@pytest.mark.parametrize(
    "form",
    [
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "\r\n", 12).encode(),
        lambda text: text.rstrip().encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
        lambda text: text.encode("cp1252") + b"\x1a",
        lambda text: text.replace("\n    ", "\n\t").encode(),
    ],
    ids=["crlf", "cr", "mixed", "bom", "utf-16", "utf-16-be", "dos", "tabs"],
)
def test_the_files_encoding_and_line_ends_stay(desk, form):
    saved = desk(form(ACCENTED)).put("volume", value=99).save()
    assert saved == form(ACCENTED.replace("volume: 100", "volume: 99"))


def test_text_that_the_old_encoding_lacks_is_saved_as_utf_8(desk):
    saved = desk(ACCENTED.encode("cp1252")).put("description", value="琴").save().decode()
    assert "琴" in saved and "Café €" in saved


def test_a_change_on_disk_meanwhile_is_kept_as_a_backup(desk):
    page, theirs = desk(), STARTER.replace("Two zaps", "Theirs")
    page.put("volume", value=99).path.write_text(theirs)
    assert b"volume: 99" in page.save()
    assert page.path.with_suffix(".yaml.bak").read_text() == theirs
    assert "mine.yaml.bak" in page.file["told"][0]


def test_a_bank_with_an_error_is_not_saved(desk):
    page = desk()
    with pytest.raises(ChipsynthError, match="out of range"):
        page.session.save(STARTER.replace("volume: 100", "volume: 900"), page.file["stamp"])
    assert page.path.read_text() == STARTER


def test_a_new_bank_is_made_by_the_first_save(desk):
    page = desk(None).change("new", engine="pytha", is_kit=False)
    assert not page.path.exists()
    page.save()
    assert load_setup(banks=[page.path]).presets["pytha/new-sound"].file == page.path


def test_a_preset_that_the_config_needs_is_not_deleted(desk, tmp_path):
    config = tmp_path / "config.yaml"
    config.write_text("channels: {1: {preset: lynx/my-bass}}")
    page = desk(config=str(config)).show("lynx/my-bass")
    with pytest.raises(ChipsynthError, match=r"config\.yaml:1: there is no preset"):
        page.change("delete")


def test_a_config_that_was_broken_already_does_not_stop_the_work(desk, tmp_path):
    config = tmp_path / "config.yaml"
    config.write_text("chanels: {}")
    page = desk(config=str(config)).put("volume", value=99)
    assert "chanels" in page.reply["warnings"][0]["text"]
    assert b"volume: 99" in page.save()
