"""Where the measured reference data is."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
# Cases written for this project.
OWN = ROOT / "tests" / "reference"
# Small inputs that once showed a fault.
CASES = ROOT / "tests" / "cases"
# Other people's songs and files, which are not ours to ship.
OUTSIDE = Path(os.environ.get("CHIPSYNTHD_REFERENCE", ROOT.parent / "shared" / "reference"))


def outside(*parts):
    path = OUTSIDE.joinpath(*parts)
    if not path.exists():
        _skip_or_fail(f"no outside reference data at {path}")
    return path


def require(found, what):
    if not found:
        _skip_or_fail(f"{what} is not installed")
    return found


def _skip_or_fail(reason):
    """Something may be missing on a user's machine, but never in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def program(name):
    return require(shutil.which(name), name)
