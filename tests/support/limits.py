"""Runs the command with no more memory and time than a small computer would give it."""

import os
import subprocess
import sys

from tests.support.commands import with_checkout

MAX_BYTES = 1 << 30
MAX_SECONDS = 60

_UNDER_A_CAP = f"""
import runpy, sys
if sys.platform == "linux":  # Windows has no such limit, and macOS does not enforce it
    import resource
    resource.setrlimit(resource.RLIMIT_AS, ({MAX_BYTES}, {MAX_BYTES}))
runpy.run_module("chipsynthd", run_name="__main__")
"""


def capped(*words):
    """Fails the test if the command runs out of either, or gives a traceback."""
    command = [sys.executable, "-c", _UNDER_A_CAP, *map(str, words)]
    # Each thread would otherwise reserve 64 MB of addresses that it never uses.
    env = with_checkout({**os.environ, "MALLOC_ARENA_MAX": "1"})
    result = subprocess.run(command, env=env, capture_output=True, text=True, timeout=MAX_SECONDS)
    assert result.returncode >= 0 and "Traceback" not in result.stderr, result.stderr
    return result
