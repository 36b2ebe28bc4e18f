"""Banks and configs written for one test."""

from textwrap import dedent, indent

import pytest

from chipsynthd.formats.load import load_setup
from chipsynthd.model.errors import ChipsynthError


class Files:
    """Writes YAML in a folder. A bank is given as its presets, which start on line 2."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(dedent(text).lstrip("\n"), "utf-8")
        return path

    def bank(self, presets, name="bank.yaml"):
        return self.write(name, "presets:\n" + indent(dedent(presets).lstrip("\n"), "  "))

    def load(self, *banks, config="", **options):
        paths = [self.bank(text, f"bank{index}.yaml") for index, text in enumerate(banks)]
        return load_setup(self.write("config.yaml", config), paths, user_files=False, **options)

    def errors(self, *banks, **options):
        with pytest.raises(ChipsynthError) as caught:
            self.load(*banks, **options)
        return [self.short(problem) for problem in caught.value.problems]

    def short(self, problem):
        return str(problem).replace(f"{self.folder}/", "")


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Also moves the user's folder to `user` inside it."""
    monkeypatch.setattr("chipsynthd.formats.locations.user_dir", lambda: tmp_path / "user")
    return Files(tmp_path)
