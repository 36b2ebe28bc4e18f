"""The headings, files and functions that the manual points to are there."""

import re

import pytest

from tests.docs.pages import PAGES, anchors, read, rows
from tests.support.reference import ROOT

PACKAGE = ROOT / "chipsynthd"
FOLDERS = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
FOLDERS |= {"benchmarks", "chipsynthd", "examples", "presets", "schemas", "scripts", "tests"}

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def find(name):
    return next((base / name for base in (PACKAGE, ROOT) if (base / name).exists()), None)


@each_page
def test_each_link_to_a_heading_finds_it(page):
    links = re.findall(r"\]\(([\w./-]*)#(.*?)\)", page.read_text("utf-8"))
    assert [
        (target, anchor)
        for target, anchor in links
        if anchor not in anchors((page.parent / (target or page.name)).read_text("utf-8"))
    ] == []


@each_page
def test_the_paths_exist(page):
    paths = re.findall(r"`(\w+/[a-z0-9_./-]*)[` ]", page.read_text("utf-8"))
    ours = [path for path in paths if path.split("/")[0] in FOLDERS or path.endswith(".py")]
    assert [path for path in ours if not find(path)] == []


def test_the_architecture_names_functions_where_they_are():
    named = re.findall(r"`(\w+)`\sin\s`([\w/]+\.py)`", read("architecture.md"))
    assert named
    for name, path in named:
        assert re.search(rf"(?m)^(def |class )?{name}\b", find(path).read_text("utf-8")), name


def test_the_architecture_lists_every_folder():
    table = rows(read("architecture.md"), "| Folder |")
    listed = {name for row in table for name in re.findall(r"`(\w+)/`", row[0])}
    assert listed == {path.parent.name for path in PACKAGE.glob("*/__init__.py")}


def test_the_worked_example_lists_and_counts_all_of_pythas_files():
    page = read("adding-an-engine.md")
    listed = [find(row[0].strip("`")) for row in rows(page, "| File |")[1:]]
    sources = [path for path in PACKAGE.rglob("*.py") if path.name != "__init__.py"]
    own = [path for path in sources if "pytha" in (path.stem, path.parent.name)]
    assert sorted(listed) == sorted([*own, ROOT / "presets" / "pytha.yaml"])
    lines = sum(len(path.read_text("utf-8").splitlines()) for path in own)
    said = re.search(r"(\d+)\sPython\sfiles,\sof\sabout\s(\d+)\slines", page)
    assert (int(said[1]), int(said[2])) == (len(own), pytest.approx(lines, rel=0.2))
