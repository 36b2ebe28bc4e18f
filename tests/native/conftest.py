"""A tiny unit in a copy of the package."""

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
        bytecode = shutil.ignore_patterns("__pycache__")  # which other workers may be writing
        for part in ("chipsynthd/native", "chipsynthd/model"):
            shutil.copytree(ROOT / part, folder / part, ignore=bytecode)
        for name, text in ENGINES.items():
            self.write(name, text)
        (folder / "tmp").mkdir()

    def write(self, name, text):
        (self.folder / "chipsynthd" / f"{name}.py").write_text(text)

    def start(self, script=LOAD):
        env = os.environ | {
            "CHIPSYNTHD_CACHE": str(self.cache),
            "TMPDIR": str(self.folder / "tmp"),
            "PYTHONDONTWRITEBYTECODE": "1",
        }
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, "-c", script], cwd=self.folder, env=env, **pipes)

    def run(self, script=LOAD):
        process = self.start(script)
        output = process.communicate()
        return subprocess.CompletedProcess(process.args, process.returncode, *output)

    def answer(self, prelude=""):
        """What the unit returns, and whether the user was told of a compile."""
        result = self.run(prelude + LOAD)
        assert result.returncode == 0, result.stderr
        value, imported_numba = result.stdout.split()
        assert imported_numba == "False"
        return int(value), "compiling" in result.stderr


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)
