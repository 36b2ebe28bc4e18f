"""Checks that another Python's chipsynthd sounds exactly as the checkout does on this computer.

    compare.py TITLE PYTHON shipped|compiles

It works in the current folder. The other Python starts with an empty cache, `cache` there, and
must either compile nothing or compile every unit.
"""

import shutil
import subprocess
import sys
import wave
from pathlib import Path

from chipsynthd.audio.records import CALLBACKS
from chipsynthd.host.handle import UNITS
from chipsynthd.model.engines import NAMES
from tests.support.reference import ROOT
from tests.support.servers import isolated_environment

DEMO = ROOT / "config/demo.mid"
RENDERS = {
    "demo": (DEMO,),
    **{name: (DEMO, "--preset", f"{name}/square", "--seconds", "8") for name in NAMES},
    "game": (ROOT / "examples/handymusic/game.yaml", "--seconds", "8"),
}
LIVE = ("run", "--backend", "null", "--demo", "--seconds", "3")
COMPARED_SECONDS = 2  # of what is played live, which ends with a fade
PATIENCE_SECONDS = 1500
ISOLATED = isolated_environment(Path("nowhere").resolve())


def require(condition, complaint):
    if not condition:
        sys.exit(f"FAILED  {sys.argv[1]}: {complaint}")


def chipsynthd(python, env, *words):
    command = [python, "-P", "-m", "chipsynthd", *map(str, words)]
    done = subprocess.run(
        command, env=env, input="", capture_output=True, text=True, timeout=PATIENCE_SECONDS
    )
    require(done.returncode == 0, f"{command} ended with {done.returncode}:\n{done.stderr}")


def hosts_render(name):
    path = Path(f"host-{name}.wav")
    if not path.exists():
        chipsynthd(sys.executable, ISOLATED, "render", *RENDERS[name], "-o", path)
        require(any(opening(path)), f"{path} is silent")
    return path


def opening(path):
    with wave.open(str(path)) as file:
        return file.readframes(COMPARED_SECONDS * file.getframerate())


def main(title, python, way):
    cache, output = Path("cache").resolve(), Path("other.wav")
    shutil.rmtree(cache, ignore_errors=True)
    env = ISOLATED | {"CHIPSYNTHD_CACHE": str(cache), "PYTHONPATH": ""}
    for name, words in RENDERS.items():
        chipsynthd(python, env, "render", *words, "-o", output)
        require(output.read_bytes() == hosts_render(name).read_bytes(), f"{name} differs")
        output.unlink()
    chipsynthd(python, env, *LIVE, "--socket", "socket", "--record", output)
    require(opening(output) == opening(hosts_render("demo")), "what it played live differs")
    output.unlink()
    compiled = len(list(cache.glob("*.unit")))
    expected = {"shipped": 0, "compiles": len((*UNITS, CALLBACKS))}[way]
    require(compiled == expected, f"it compiled {compiled} units, and not {expected}")
    print(f"ok  {title}: {len(RENDERS)} renders and a live run are equal; {compiled} compiled")


if __name__ == "__main__":
    main(*sys.argv[1:])
