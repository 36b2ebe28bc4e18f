import jsonschema
import pytest
import yaml

from chipsynthd.formats.yaml import parse_yaml
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.fields import Choice, Field, FieldSet, Int, Lazy, ListOf, Note, OneOf, Real
from scripts.json_schema import json_schema
from scripts.reference_page import markdown_reference

STEP = OneOf(
    Choice("off"),
    FieldSet(Field("wait", Int(1, 255), "Ticks | frames.", required=True)),
    FieldSet(Field("loop", ListOf(Lazy(lambda: STEP)), "Repeats.", required=True)),
    name="Step",
)
WOBBLE = FieldSet(Field("cents", Real(0, 100), "Depth.", default=5.0), shorthand="cents")
TUNE = FieldSet(
    Field("root", Note(), "Key.", required=True),
    Field("wobble", WOBBLE, "Vibrato."),
    Field("steps", ListOf(STEP, max_length=2), "Script.", default=[]),
    name="Tune",
)


@pytest.mark.parametrize(
    ("text", "valid"),
    [
        ("root: C#4", True),
        ("root: $3C\nwobble: 3", True),
        ("root: 60\nwobble: {cents: 1e1}\nsteps:", True),
        ("root: 60\nsteps: [off, {loop: [{loop: [{wait: 08}]}]}]", True),
        ("wobble: 3", False),
        ("root: H4", False),
        ("root: 128", False),
        ("root: 60\nwobble: 101", False),
        ("root: 60\nsteps: [off, off, off]", False),
        ("root: 60\nsteps: [{loop: [{wait: 0}]}]", False),
        ("root: 60\nother: 1", False),
    ],
)
def test_the_schema_and_the_validator_agree(text, valid):
    schema = json_schema(TUNE)
    jsonschema.Draft7Validator.check_schema(schema)
    assert jsonschema.Draft7Validator(schema).is_valid(yaml.safe_load(text)) == valid
    if valid:
        parse_yaml(text, TUNE)
    else:
        with pytest.raises(ChipsynthError):
            parse_yaml(text, TUNE)


def test_the_reference_has_a_linked_table_for_each_field_set():
    lines = markdown_reference([TUNE]).splitlines()
    assert [x for x in lines if x.startswith("#")] == ["## Tune", "### Tune: wobble", "### Step"]
    assert "| `root` | note | required | Key. |" in lines
    assert "| `wobble` | [wobble](#tune-wobble) |  | Vibrato. |" in lines
    assert "| `cents` | 0.0 to 100.0 | `5.0` | Depth. |" in lines
    assert "| `wait` | 1 to 255 |  | Ticks \\| frames. |" in lines
    assert "| `loop` | list: [Step](#step) |  | Repeats. |" in lines
