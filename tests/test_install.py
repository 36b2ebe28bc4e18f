"""The package as users install it, away from the checkout. No test here needs the network."""

import ast
import base64
import csv
import hashlib
import importlib.util
import os
import shutil
import site
import subprocess
import sys
import tomllib
import venv
import wave
import zipfile
from pathlib import Path

import numpy as np
import pytest
from packaging.requirements import Requirement

from chipsynthd.native.linking import SHORTCUT_SERIES
from tests.support.reference import ROOT, program, require

PACKED = ("chipsynthd", "config", "presets", "schemas", "systemd")
ENV = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "GIT_"))}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
REQUIREMENTS = [
    *map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["plot"])
]


def run(*command, cwd):
    result = subprocess.run(command, cwd=cwd, env=ENV, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository of the working tree as it is now, committed or not."""
    require(importlib.util.find_spec("hatchling"), "hatchling")
    folder, git = tmp_path_factory.mktemp("source"), program("git")
    for name in PACKED:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    settings = ("-c", "user.name=test", "-c", "user.email=test", "-c", "commit.gpgsign=false")
    for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
        run(git, *settings, *words, cwd=folder)
    return folder


def install(requirement, folder):
    """Into a new environment that borrows this one's libraries. Returns the package's folder."""
    venv.create(folder / "env", symlinks=True)
    (packages,) = folder.glob("env/lib/python*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python = folder / "env/bin/python"
    flags = ("--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed")
    run(python, "-m", "pip", "install", *flags, requirement, cwd=folder)
    found = run(python, "-c", "import chipsynthd; print(chipsynthd.__file__)", cwd=folder)
    assert Path(found.strip()).parent == packages / "chipsynthd"
    return packages / "chipsynthd"


def assert_it_renders(folder, package):
    tune = package / "data/config/demo.mid"
    run(folder / "env/bin/chipsynthd", "render", tune, "--seconds=5", "-o", "out.wav", cwd=folder)
    with wave.open(str(folder / "out.wav")) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2")
    assert len(samples) == 2 * 5 * 48_000
    assert samples.std() > 1000


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder): hashlib.sha256(path.read_bytes()).digest() for path in files}


def test_a_wheel_holds_the_data_and_renders_when_read_only(source, tmp_path):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, cwd=source)
    package = install(*tmp_path.glob("*.whl"), tmp_path)
    for name in PACKED[1:]:
        assert contents(package / "data" / name) == contents(ROOT / name)
    assert contents(package / "players") == contents(ROOT / "chipsynthd" / "players")
    before = contents(package)
    run("chmod", "-R", "a-w", package, cwd=tmp_path)
    try:
        assert_it_renders(tmp_path, package)
        assert contents(package) == before  # permissions do not stop root
    finally:
        run("chmod", "-R", "u+w", package, cwd=tmp_path)
    command = tmp_path / "env/bin/chipsynthd"
    assert f"={command} run" in run(command, "service", "install", "--print", cwd=tmp_path)


def test_an_install_from_git_renders(source, tmp_path):
    assert_it_renders(tmp_path, install(f"git+{source.as_uri()}", tmp_path))


def test_units_added_to_a_wheel_are_in_its_record(source, tmp_path):
    from scripts.make_wheel import add_files

    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, cwd=source)
    add_files(*tmp_path.glob("*.whl"), {"chipsynthd/data/units/a.unit": b"code"}, tmp_path / "new")
    with zipfile.ZipFile(tmp_path / "new") as wheel:
        files = {name: wheel.read(name) for name in wheel.namelist()}
    assert files["chipsynthd/data/units/a.unit"] == b"code"
    (record,) = (name for name in files if name.endswith("/RECORD"))
    rows = csv.reader(files.pop(record).decode().splitlines())
    listed = {name: (digest + "=", int(size)) for name, digest, size in rows if name != record}
    assert listed == {
        name: (
            "sha256=" + base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode(),
            len(data),
        )
        for name, data in files.items()
    }


def test_every_imported_library_is_declared():
    imported = set()
    for path in (ROOT / "chipsynthd").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.partition(".")[0])
    packages = {"yaml": "pyyaml", "rtmidi": "python-rtmidi", "supriya_midi": "supriya-midi"}
    needed = {packages.get(name, name) for name in imported - sys.stdlib_module_names}
    assert needed - {requirement.name for requirement in REQUIREMENTS} == {"chipsynthd"}


def test_numba_is_held_to_the_series_whose_internals_are_known():
    (numba,) = (each for each in REQUIREMENTS if each.name == "numba" and not each.marker)
    allowed = {(0, minor) for minor in range(100) if f"0.{minor}.0" in numba.specifier}
    assert allowed == SHORTCUT_SERIES
