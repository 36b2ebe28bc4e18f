import difflib
import json
from dataclasses import replace

import pytest

from chipsynthd.editor.banks import Checker, factory
from chipsynthd.editor.curves.graphs import curves_of
from chipsynthd.editor.playable import playable
from chipsynthd.editor.shapes import described
from chipsynthd.editor.spelling import data_of, spelled
from chipsynthd.formats.bank.draft import read_draft
from chipsynthd.formats.bank.fields import preset_shape
from chipsynthd.formats.yaml import check_data
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError
from tests.support.editor import STARTER

BANK = """presets:
  bm1/a:
    parameter_high: $40  # narrow
    level: [100, 50]
    note: C4
  bm1/b: {extends: a}
  lynx/c:
    vibrato: 20
  lynx/d:
    extends: c
  lynx/kit:
    keys:
      C2: bm1/a
"""


def difference(old, new):
    lines = difflib.ndiff(old.splitlines(), new.splitlines())
    return [line[0] + line[1:].strip() for line in lines if line[0] in "+-"]


@pytest.mark.parametrize(
    ("name", "path", "value", "lines"),
    [
        ("bm1/a", ["parameter_high", "start", 0], 80, ["+parameter_high: $50  # narrow"]),
        ("bm1/a", ["level", "start", 1], 25, ["+level: [100, 25]"]),
        ("bm1/a", ["level", "release"], [0], ["+level: {start: [100, 50], release: 0}"]),
        ("bm1/a", ["note"], 61, ["+note: C#4"]),
        ("bm1/a", ["key_range", 0], 48, ["+key_range: [C3, C7]"]),
        ("bm1/a", ["description"], "no: #1", ['+description: "no: #1"']),
        ("bm1/b", ["note"], None, ["+bm1/b: {extends: a, note: null}"]),
        ("lynx/c", ["vibrato", "cents"], 30, ["+vibrato: 30"]),
        ("lynx/c", ["vibrato", "hz"], 6, ["+vibrato: {cents: 20, hz: 6}"]),
        ("lynx/c", ["arpeggio"], {"notes": [0, 7]}, ["+arpeggio: [0, 7]"]),
        ("lynx/d", ["vibrato", "hz"], 6, ["+vibrato: {hz: 6}"]),
        ("lynx/kit", ["keys", "36", "pan"], 0.5, ["+C2: {preset: bm1/a, pan: 0.5}"]),
        ("lynx/kit", ["keys", "38", "preset"], "c", ["+D2: c"]),
    ],
)
def test_a_value_is_spelled_as_its_author_would(desk, name, path, value, lines):
    changed = difference(BANK, desk(BANK).show(name).put(*path, value=value).text)
    assert [line for line in changed if line[0] == "+"] == lines
    assert len(changed) <= 2


def test_an_invalid_change_is_refused_with_its_cause(desk):
    with pytest.raises(ChipsynthError, match="lock the shift register up"):
        desk().change("put", values=[[["taps"], [0, 1]], [["seed"], 3]])


def test_renaming_takes_heirs_and_kits_along_and_keeps_the_comments(desk):
    page = desk().change("rename", text="solo").show("lynx/my-zap").change("rename", text="pew")
    head, body = STARTER.split("version:")
    body = body.replace("my-lead", "solo").replace("my-zap", "pew")
    assert page.text == f"{head}version:{body}"
    with pytest.raises(ChipsynthError, match="already a preset"):
        page.change("rename", text="SQUARE")


def test_a_copy_that_is_deleted_leaves_the_text_as_it_was(desk):
    page = desk().change("copy")
    assert page.preset["name"] == "lynx/my-lead-2"
    assert page.change("delete").text == STARTER
    with pytest.raises(ChipsynthError, match=r"^lynx/my-zap is used by lynx/my-kit; [^\n]*$"):
        page.show("lynx/my-zap").change("delete")


def test_a_preset_in_use_names_all_that_use_it(desk):
    with pytest.raises(ChipsynthError, match="bm1/a is used by bm1/b, lynx/kit;"):
        desk(BANK).change("delete")


def test_a_number_too_large_for_a_hex_field_is_refused_as_it_was_typed(desk):
    with pytest.raises(ChipsynthError, match="'999' is out of range"):
        desk(BANK).put("parameter_high", "start", 0, value=999)


def test_changing_a_factory_preset_changes_a_copy(desk):
    page = desk().show("bm1/pwm").put("transpose", value=12)
    assert page.preset["name"] == "bm1/my-pwm" and page.text.startswith(STARTER)
    assert page.preset["data"]["patch"] == ["duty_vol_ch1"]  # which bm1/pwm inherits


def test_every_factory_preset_can_be_drawn_copied_and_sent_to_a_daemon(tmp_path):
    bank = Checker(tmp_path / "none.yaml").check("presets: {}")
    for name, preset in factory().setup.presets.items():
        values, data = bank.values(name), bank.standalone(name)
        assert data_of(check_data(spelled(data, values.shape), values.shape)) == data, name
        curves = curves_of(preset.engine, data).values()
        assert bool(curves) == bool(preset.sound) and all(each.points for each in curves), name
        sent = read_draft(playable(bank, name).text, name, [0]).presets[name]
        place = {key: getattr(preset, key) for key in ("bank", "program", "drum_program", "file")}
        assert replace(sent, **place, line=preset.line, description=preset.description) == preset


@pytest.mark.parametrize("engine", ENGINES)
def test_every_field_has_its_help_and_starts_as_something_valid(engine):
    description = json.loads(json.dumps(described()))
    [shape] = description["shapes"][description["presets"][engine]]
    assert [field["name"] for field in shape["fields"]] == list(preset_shape(engine).fields)
    for field in shape["fields"]:
        assert field["doc"]
        if field["start"] != "":
            bank = {"presets": {f"{engine}/x": {field["name"]: field["start"]}}}
            assert read_draft(json.dumps(bank), f"{engine}/x", [0]).presets


def test_an_heir_follows_its_parent_and_a_warning_outlasts_other_changes(desk):
    page = desk(STARTER + "  lynx/w: {script: [end, wait: 2]}\n")
    before = page.show("lynx/my-bass").session.measure(60, 0.1)["peak_db"]
    page.show("lynx/my-lead").put("volume", value=50).put("script", value=None)
    after = page.show("lynx/my-bass").session.measure(60, 0.1)["peak_db"]
    assert after - before == pytest.approx(-6, abs=1)
    assert "never gets to this step" in page.reply["warnings"][0]["text"]


def test_a_change_that_the_rest_of_the_bank_refuses_is_not_left_sounding(desk):
    page = desk("presets: {lynx/a: {taps: [0, 1, 2]}, lynx/b: {extends: a, seed: 3}}")
    with pytest.raises(ChipsynthError, match=r"lynx/b: .*lock"):
        page.put("taps", value=[0, 1])
    before, tried, after = page.sounds
    assert before == after != tried


def test_a_first_program_number_leaves_the_preset_in_its_midi_bank(desk):
    assert desk(BANK).put("program", value=9).preset["numbers"] == {"bank": 70, "program": 9}
