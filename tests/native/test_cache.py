"""The unit cache, through a tiny unit in a copy of the package."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support.reference import ROOT

ENGINES = {
    "tiny": """
from chipsynthd.helper import scaled
from chipsynthd.native.jit import export
@export
def answer(value):
    return scaled(value)
""",
    "helper": """
from chipsynthd import (
    factor,
)
from chipsynthd.native.jit import kernel
@kernel
def scaled(value):
    return value * factor.FACTOR
""",
    "factor": "FACTOR = 2\n",
    "unrelated": "",
    "__init__": "",
}
LOAD = """
import sys
from chipsynthd.native import loader
print(loader.load("chipsynthd.tiny").function("answer", 1)(21), "numba" in sys.modules)
"""


class Copy:
    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        for part in ("native", "model"):
            shutil.copytree(ROOT / "chipsynthd" / part, folder / "chipsynthd" / part)
        for name, text in ENGINES.items():
            self.write(name, text)
        (folder / "tmp").mkdir()

    def write(self, name, text):
        (self.folder / "chipsynthd" / f"{name}.py").write_text(text)

    def run(self):
        env = os.environ | {
            "CHIPSYNTHD_CACHE": str(self.cache),
            "TMPDIR": str(self.folder / "tmp"),
            "PYTHONDONTWRITEBYTECODE": "1",
        }
        command = [sys.executable, "-c", LOAD]
        return subprocess.run(command, cwd=self.folder, env=env, capture_output=True, text=True)

    def answer(self):
        """What the unit returns, and whether the user was told of a compile."""
        result = self.run()
        assert result.returncode == 0, result.stderr
        value, imported_numba = result.stdout.split()
        assert imported_numba == "False"
        return int(value), "compiling" in result.stderr


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


def test_a_unit_is_compiled_again_only_when_something_that_it_imports_changes(copy):
    assert copy.answer() == (42, True)
    copy.write("unrelated", "CHANGED = True\n")
    assert copy.answer() == (42, False)
    copy.write("factor", "FACTOR = 3\n")
    assert copy.answer() == (63, True)


def test_a_damaged_unit_is_rebuilt(copy):
    copy.answer()
    (unit,) = copy.cache.glob("*.unit")
    whole = unit.read_bytes()
    for damaged in (b"", whole[:-1] + bytes([whole[-1] ^ 1])):
        unit.write_bytes(damaged)
        assert copy.answer() == (42, True)
    assert copy.answer() == (42, False)


def test_a_folder_that_cannot_be_made_falls_back_to_a_private_temporary_one(copy):
    copy.cache.write_text("a file is in the way")
    assert [copy.answer(), copy.answer()] == [(42, True), (42, False)]
    (fallback,) = (copy.folder / "tmp").iterdir()
    fallback.chmod(0o777)  # now anyone could have put code there
    assert copy.answer() == (42, True)


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ("if value < 0:\n        raise ValueError('no')\n    return value", "can raise"),
        ("return np.zeros(value, np.int64).sum()", "zeros"),
    ],
)
def test_a_kernel_that_can_raise_or_allocate_is_refused(copy, body, complaint):
    head = "import numpy as np\nfrom chipsynthd.native.jit import kernel\n"
    copy.write("helper", f"{head}@kernel\ndef scaled(value):\n    {body}\n")
    result = copy.run()
    assert "compiling chipsynthd.tiny failed" in result.stderr
    assert complaint in result.stderr
    assert not list(copy.cache.glob("*.unit"))
