"""Wildcards, as they are expanded on Windows."""

import argparse
from importlib import import_module
from pathlib import Path

import pytest

from chipsynthd.cli import main
from chipsynthd.cli.wildcards import expand
from chipsynthd.model.errors import ChipsynthError

NAMES = ["b.mid", "a.mid", "._a.mid", "a.wav", "[ab].mid", "set [1]/c.mid", "set 1/d.mid"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in map(Path, NAMES):
        path.parent.mkdir(exist_ok=True)
        path.touch()


@pytest.mark.parametrize(
    ("given", "found"),
    [
        (["*.mid"], ["[ab].mid", "a.mid", "b.mid"]),
        (["b.mid", "?.wav", "absent.mid"], ["b.mid", "a.wav", "absent.mid"]),
        (["[ab].mid"], ["[ab].mid"]),
        (["[ab].*"], ["[ab].mid"]),
        (["set [1]/*.mid"], ["set [1]/c.mid"]),
        (["*/*.mid"], ["set 1/d.mid", "set [1]/c.mid"]),
    ],
)
def test_only_stars_and_question_marks_are_wild(tmp_path, given, found):
    assert expand(map(Path, given)) == list(map(Path, found))
    assert expand(tmp_path / name for name in given) == [tmp_path / name for name in found]


def test_a_pattern_that_matches_nothing_is_named():
    with pytest.raises(ChipsynthError, match=r"\*\.xm: no file matches"):
        expand([Path("*.mid"), Path("*.xm")])


def test_every_list_of_files_that_a_command_takes_is_expanded():
    lists = set()
    for name in main.COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"chipsynthd.cli.commands.{main._MODULES.get(name, name)}").configure(parser)
        for action in parser._actions:
            if action.type is Path and (action.nargs in ("+", "*") or action.default == []):
                lists.add(action.dest)
    assert lists == set(main._LISTS_OF_FILES)
