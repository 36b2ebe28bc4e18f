"""The rules of docs/architecture.md that can be read off the source."""

import ast
import re

import pytest

from tests.support.reference import ROOT

PACKAGE = ROOT / "chipsynthd"
MAY_IMPORT = {
    "model": set(),
    "native": {"model"},
    "emu": {"model", "native"},
    "voices": {"model", "native", "emu"},
    "formats": {"model", "native"},
    "engine": {"model", "native", "emu", "voices", "formats"},
    "daemon": {"model", "native", "formats", "engine"},
    "tracing": {"model", "native", "formats", "engine"},
    "plots": {"model", "formats", "engine"},
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_every_folder_has_its_place():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == {*MAY_IMPORT, "cli"}


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_point_one_way(folder):
    names = {name for path in (PACKAGE / folder).rglob("*.py") for name in imports(path)}
    ours = {name.split(".")[1] for name in names if name.startswith("chipsynthd.")}
    assert ours - {folder} <= MAY_IMPORT[folder]
    if folder in ("model", "formats"):
        assert not {name for name in names if "numba" in name or "native.jit" in name}


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert page.name == "README.md" or f"docs/{page.name}" in (ROOT / "README.md").read_text()
