"""The pages on banks: their examples load, and what is generated is current."""

import json
import re
import subprocess
import sys

import jsonschema
import pytest
import yaml

from chipsynthd.cli.main import main
from chipsynthd.formats import locations
from tests.docs.pages import anchors, read
from tests.support.reference import ROOT


def schema_errors(kind, text):
    schema = json.loads((ROOT / "schemas" / f"{kind}.schema.json").read_text("utf-8"))
    data = json.loads(json.dumps(yaml.safe_load(text)))  # an editor sees every key as a string
    return [error.message for error in jsonschema.Draft7Validator(schema).iter_errors(data)]


@pytest.mark.parametrize("page", ["banks.md", "first-preset.md"])
def test_the_examples_do_what_the_page_says(page, files, capsys, monkeypatch):
    monkeypatch.chdir(files.folder)
    found = re.findall(r"```(\w+)\n(.*?)```", read(page), re.DOTALL)
    examples = [(i, text) for i, (language, text) in enumerate(found) if language == "yaml"]
    assert len(examples) >= 2
    for index, text in examples:
        kind = "bank" if "\npresets:" in text else "config"
        name = files.write("mine.yaml" if kind == "bank" else "band.yaml", text).name
        status, err = main(["check", name]), capsys.readouterr().err
        if found[index + 1 :] and found[index + 1][0] == "text":  # what the mistake prints
            assert (status, err) == (1, found[index + 1][1])
            assert schema_errors(kind, text)
        else:
            assert (status, err, schema_errors(kind, text)) == (0, "", [])


def test_the_schemas_accept_the_shipped_files():
    starter = locations.data_dir("config") / "starter"
    for kind, paths in (
        ("bank", locations.factory_banks()),
        ("config", locations.shipped_configs().values()),
    ):
        for path in (*paths, starter / f"{kind}.yaml"):
            assert schema_errors(kind, path.read_text("utf-8")) == [], path


def test_the_schemas_and_the_reference_are_current():
    script = ROOT / "scripts" / "generate_reference.py"
    result = subprocess.run([sys.executable, script, "--check"], capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "")


@pytest.mark.parametrize("page", ["bank-reference.md", "config-reference.md"])
def test_no_heading_of_the_reference_is_repeated(page):
    found = anchors(read(page))
    assert len(set(found)) == len(found)
