import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from chipsynthd.formats.yaml import (
    Hex,
    check_data,
    compose,
    dump_yaml,
    nodes,
    parse_yaml,
    read_yaml,
    validate,
)
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.fields import (
    Bool,
    Choice,
    Field,
    FieldSet,
    Int,
    Lazy,
    ListOf,
    MapOf,
    Note,
    OneOf,
    Real,
    Text,
)

STEP = OneOf(
    Choice("stop"),
    FieldSet(Field("wait", Int(1, 255), "", required=True)),
    FieldSet(
        Field("loop", OneOf(Int(1, 255), Choice("forever")), "", required=True),
        Field("steps", ListOf(Lazy(lambda: STEP)), "", required=True),
    ),
)
VIBRATO = FieldSet(
    Field("cents", Real(0, 1200), ""),
    Field("hz", Real(0, 100), ""),
    Field("ticks", Int(2, 255), "", default=12),
    shorthand="cents",
    exclusive=[("cents", "hz")],
)
THING = FieldSet(
    Field("number", Int(-128, 4095), "", default=7),
    Field("real", Real(-10, 2000), ""),
    Field("flag", Bool(), ""),
    Field("text", Text(), ""),
    Field("mode", Choice("off", "on", "legato"), ""),
    Field("note", Note(), ""),
    Field("taps", ListOf(Int(0, 11), 1, 3, single=True), "", default=[0]),
    Field("vibrato", VIBRATO, ""),
    Field("script", ListOf(STEP), "", default=[]),
    Field("keys", MapOf(Note(), Text()), "", default={}),
    Field("names", MapOf(Text(), VIBRATO), ""),
)


@pytest.fixture(autouse=True, params=["libyaml", "python"])
def parser(request, monkeypatch):
    if request.param == "python":
        monkeypatch.setattr(nodes, "_Parser", yaml.BaseLoader)


def errors(text):
    with pytest.raises(ChipsynthError) as caught:
        parse_yaml(text, THING, "f.yaml")
    return [str(problem) for problem in caught.value.problems]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("number: 010", 10),
        ("number: 08", 8),
        ("number: $1f", 31),
        ("number: -0x10", -16),
        ("number: %101", 5),
        ("number: 0b11", 3),
        ("number: 1e3", 1000),
        ("number: \u22125", -5),
        ("number:\t3", 3),
        ("number:\xa03", 3),
        ("number: null", 7),
        ("real: -.5", -0.5),
        ("real: 3", 3.0),
        ("flag: off", False),
        ("flag: Yes", True),
        ("mode: off", "off"),
        ("MODE: Legato", "legato"),
        ("text: 20:0", "20:0"),
        ("text: 808", "808"),
        ("text:", ""),
        ("text: 1.10", "1.10"),
        ("text: 2024-13-01", "2024-13-01"),
        ("text: up %10 more", "up %10 more"),
        ("note: C4", 60),
        ("note: c#4", 61),
        ("note: Bb2", 46),
        ("note: C-1", 0),
        ("note: $45", 69),
        ("taps: 3", [3]),
        ("taps: [%1,%10]", [1, 2]),
        ("vibrato: 20", {"cents": 20.0, "hz": None, "ticks": 12}),
        ("script:", []),
        ("script:\n\t- wait: 1\n\t- stop", [{"wait": 1}, "stop"]),
        (
            "script: [{loop: forever, steps: [{loop: 2, steps: [stop]}]}]",
            [{"loop": "forever", "steps": [{"loop": 2, "steps": ["stop"]}]}],
        ),
        ("keys: {C2: on, 1: off}", {36: "on", 1: "off"}),
    ],
)
def test_values_mean_what_they_look_like(line, expected):
    value = parse_yaml(line, THING)[line.split(":")[0].lower()]
    assert value == expected
    assert isinstance(value, type(expected))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("number: 5000", "1: number: '5000' is out of range; use a whole number from -128 to 4095"),
        ("number: 1:30", "'1:30' is not allowed"),
        ("number: 1.5", "use a whole number"),
        ("number: " + "9" * 9000, "is not allowed"),
        ("number:", "the value is missing"),
        ("real: .nan", "is not allowed"),
        ("real: 1e999", "out of range"),
        ("real: 1,5", "with a point"),
        ("note: C #4", "starts a comment"),
        ("note: G#9", "out of range"),
        ("mode: legatto", "did you mean 'legato'?"),
        ("\nnumbr: 1", "2: unknown key 'numbr'; did you mean 'number'?"),
        ("{number:1}", "put a space after the colon"),
        ("script: [{wiat: 1}]", "did you mean 'wait'?"),
        ("script: [{loop: 2}]", "'steps' is missing"),
        ("script: [{loop: 2, stpes: []}]", "did you mean 'steps'?"),
        ("flag: on\nflag: off", "2: 'flag' is repeated from line 1"),
        ("keys:\n  C4: a\n  60: b", "3: keys: '60' is repeated from line 2"),
        ("taps: [1, 2, 3, 4]", "4 entries; write at most 3"),
        ("vibrato: {cents: 1, hz: 2}", "cannot go together"),
        ("number: [1]", "a list is not allowed"),
        ("flag: on\ntaps: [1,\nnumber: 1\nreal: 2", "2: not valid YAML"),
        ("flag: on\n---\nflag: off", "3: a second YAML document"),
        ("text: !!python/name:os.system x", "means nothing here"),
        ("script: &a [*a]", "remove the cycle"),
        ("script: *a", "has no anchor"),
        ("\ntext: a\x1b[2J", "2: control character U+001B"),
        ("[" * 1_000_000, "limit of 64 levels"),
    ],
    ids=lambda value: value[:30],
)
def test_a_mistake_gets_one_clear_error(text, expected):
    (error,) = errors(text)
    assert expected in error


def test_every_error_is_reported_at_once():
    found = errors("number: x\nscript:\n  - wait: 0\n  - wait: 1\n  - wait: 999\nzzz: 1")
    assert [error.split(":")[1] for error in found] == ["1", "3", "5", "6"]


def test_endless_errors_are_cut_short():
    assert "stopped after" in errors("script:\n" + "- wait: 0\n" * 1000)[-1]


def test_alias_bombs_are_refused():
    wide = ["a0: &a0 [x, x]"] + [f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]" for i in range(40)]
    assert "limit of 250,000 values" in errors("\n".join(wide))[0]
    deep = ["a0: &a0 [x]"] + [f"a{i + 1}: &a{i + 1} [*a{i}]" for i in range(100)]
    assert "limit of 64 levels" in errors("\n".join(deep))[0]


def test_merged_keys_yield_to_written_ones():
    names = parse_yaml("names:\n a: &a {hz: 1, ticks: 3}\n b: {<<: *a, ticks: 4}", THING)["names"]
    assert names["b"] == {"hz": 1, "ticks": 4, "cents": None}


def test_inherited_values_keep_their_place():
    base = parse_yaml(
        "number: 1\nreal: 2\nvibrato: {hz: 3, ticks: 4}\nkeys: {C4: a, D4: b}", THING, "base"
    )
    problems = []
    node = compose("real: ~\nvibrato: 9\nkeys: {60: c, 62: null, 64: d}", "child")
    child = validate(node, THING, problems, base)
    assert not problems
    assert (child["number"], child["real"]) == (1, None)
    assert child["vibrato"] == {"cents": 9, "hz": None, "ticks": 4}
    assert child["keys"] == {60: "c", 64: "d"}
    assert set(child.given) == {"number", "vibrato", "keys"}
    assert str(child["vibrato"].problem("ticks", "slow")) == "base:3: slow"
    assert str(child["vibrato"].error("cents", "deep", "less")) == "child:2: deep; less"
    assert base["keys"] == {60: "a", 62: "b"}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_files_read_alike_however_they_were_saved(tmp_path, encoding):
    path = tmp_path / "f.yaml"
    path.write_bytes("text: café\r\nnumber: 2\r\n".encode(encoding))
    values = read_yaml(path, THING)
    assert (values["text"], values.place("number").line) == ("café", 2)


def test_written_yaml_is_laid_out_for_reading_and_reads_back():
    data = {
        "number": Hex(255),
        "taps": [0, 1],
        "script": [{"wait": 1}, {"loop": 2, "steps": [{"wait": 2}, "stop"]}],
    }
    text = dump_yaml(data, "A heading")
    assert text == (
        "# A heading\nnumber: 0xFF\ntaps: [0, 1]\nscript:\n  - wait: 1\n"
        "  - loop: 2\n    steps:\n      - wait: 2\n      - stop\n"
    )
    assert parse_yaml(text, THING) == check_data(data, THING)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(text=st.text(max_size=20) | st.text(" #:-'\"\\,[{%aon1", max_size=6))
def _round_trip(text):
    data = {"text": text, "names": {text: {}}, "keys": {1: text}}
    assert yaml.safe_load(dump_yaml(data)) == data
    assert parse_yaml(dump_yaml(data), THING)["text"] == text


def test_any_text_survives_writing():
    _round_trip()
