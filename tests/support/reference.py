"""Where the measured reference data is."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# Cases written for this project.
OWN = ROOT / "tests" / "reference"
# Other people's songs and files, which are not ours to ship. Their tests skip without them.
OUTSIDE = Path(os.environ.get("CHIPSYNTHD_REFERENCE", ROOT.parent / "shared" / "reference"))


def outside(*parts):
    path = OUTSIDE.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"no outside reference data at {path}")
    return path


def require(found, what):
    """Skip for something missing on a user's machine, but fail for it in CI."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not installed")
    return found


def program(name):
    return require(shutil.which(name), name)
