"""Runs the command as a user does, in a process of its own."""

import os
import subprocess
import sys

from tests.support.reference import ROOT

COMMAND = (sys.executable, "-m", "chipsynthd")


def with_checkout(env=None):
    """An environment in which Python imports this checkout, from any folder."""
    env = os.environ if env is None else env
    paths = filter(None, (env.get("PYTHONPATH"), str(ROOT)))
    return {**env, "PYTHONPATH": os.pathsep.join(paths)}


def chipsynthd(*words, env=None, prefix=()):
    command = [*prefix, *COMMAND, *map(str, words)]
    result = subprocess.run(
        command, env=with_checkout(env), capture_output=True, text=True, timeout=300
    )
    assert "Traceback" not in result.stderr + result.stdout
    return result
