"""The rules of docs/architecture.md that can be read off the source."""

import ast
import re

import pytest

from chipsynthd.model.engines import ENGINES
from chipsynthd.model.rack import OPERATIONS
from tests.support.reference import ROOT

PACKAGE = ROOT / "chipsynthd"
MODULES = sorted(PACKAGE.rglob("*.py"))
MAY_IMPORT = {
    "model": set(),
    "native": {"model"},
    "emu": {"model", "native"},
    "voices": {"model", "native", "emu"},
    "core": {"model", "native", "emu", "voices"},
    "arrange": {"model"},
    "formats": {"model", "native", "arrange"},
    "host": {"model", "native", "formats"},
    "audio": {"model", "native", "core", "host"},
    "daemon": {"model", "native", "formats", "host", "audio"},
    "tracing": {"model", "native", "formats", "host"},
    "converting": {"model", "arrange", "formats", "host", "tracing"},
    "plots": {"model", "arrange", "formats", "host", "converting"},
    "editor": {"model", "formats", "host", "daemon", "converting", "plots"},
}
MAY_IMPORT["cli"] = set(MAY_IMPORT) - {"emu", "voices", "core"}
COMPILED = ("emu", "voices", "core", "audio/callbacks")
NUMBA = re.compile(
    r"numba|chipsynthd\.(native\.(jit|intrinsics|vectors|groups)|emu|voices|core|audio\.callbacks)\b"
)
NOT_MIRRORS = {"support", "reference", "cases", "docs", "systems"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def place(path):
    return path.relative_to(PACKAGE).as_posix()


def test_every_folder_has_its_place():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_point_one_way(folder):
    names = {name for path in (PACKAGE / folder).rglob("*.py") for name in imports(path)}
    ours = {name.split(".")[1] for name in names if name.startswith("chipsynthd.")}
    assert ours - {folder} <= MAY_IMPORT[folder]


def test_compiled_and_plain_code_live_apart():
    compiled = {place(path) for path in MODULES if any(map(NUMBA.match, imports(path)))}
    assert [name for name in compiled if not name.startswith((*COMPILED, "native"))] == []
    others = {place(path) for folder in COMPILED for path in (PACKAGE / folder).rglob("*.py")}
    plain = {name for name in others - compiled if not name.endswith("__init__.py")}
    assert plain == {"voices/beeper/variant.py"}  # which lists the kernels of a beeper engine


def test_no_kernel_is_given_a_value_of_unknown_type():
    for path in MODULES:
        for node in ast.walk(ast.parse(path.read_text())):
            marks = " ".join(map(ast.unparse, getattr(node, "decorator_list", ())))
            if isinstance(node, ast.FunctionDef) and re.match("kernel|inlined|export", marks):
                types = [ast.unparse(argument.annotation) for argument in node.args.args]
                assert not re.search(r"\b(Any|Record|Array(?!\[))\b", " ".join(types)), node.name


@pytest.mark.parametrize("engine", ENGINES.values(), ids=ENGINES)
def test_every_engine_has_the_same_layout(engine):
    voices, formats = (
        PACKAGE.joinpath(part, *engine.folder.split(".")) for part in ("voices", "formats")
    )
    assert {"unit.py", "live.py", "song.py"} <= {path.name for path in voices.iterdir()}
    song_reader = "rows.py" if engine.machine == "beeper" else "song.py"
    wanted = {"engine.py", "fields.py", "preset.py", "importer.py", song_reader}
    assert wanted <= {path.name for path in formats.iterdir()}
    assert list(imports(formats / "__init__.py")) == []
    exports = re.findall(r"@export\ndef (\w+)", (voices / "unit.py").read_text())
    assert exports[: len(OPERATIONS)] == list(OPERATIONS)


def test_the_tests_mirror_the_package():
    tests = ROOT / "tests"
    folders = {path.parent.relative_to(tests) for path in tests.glob("*/**/test_*.py")}
    mirrors = [folder for folder in folders if folder.parts[0] not in NOT_MIRRORS]
    assert [folder for folder in mirrors if not (PACKAGE / folder / "__init__.py").exists()] == []
    assert {folder.parts[0] for folder in mirrors} >= set(MAY_IMPORT) - {"tracing"}


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
    assert page.name == "README.md" or f"docs/{page.name}" in (ROOT / "README.md").read_text()
