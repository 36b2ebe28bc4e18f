"""Checks that every platform and Python gets all its dependencies as wheels.

resolve.py UV PYPROJECT          checks them all
resolve.py UV PYPROJECT newest   prints the newest Python for which numba has Linux wheels
"""

import itertools
import subprocess
import sys

UV, PYPROJECT = sys.argv[1:3]
OLDEST_MINOR = 11
PLATFORMS = (
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_28",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-pc-windows-msvc",
)
ONLY_WHEELS = ("--only-binary", ":all:")
NO_SOLUTION = 1


def resolve(platform, minor, *words, requirement=""):
    """The version of each package, which is none at all if they cannot be had."""
    command = [UV, "pip", "compile", "--no-header", "--no-annotate", "--python", sys.executable]
    command += ["--python-platform", platform, "--python-version", f"3.{minor}", *words]
    done = subprocess.run(command, input=requirement, capture_output=True, text=True)
    if done.returncode not in (0, NO_SOLUTION):
        sys.exit(done.stderr)
    return dict(line.split("==") for line in done.stdout.split())


def has_wheels(package, platform, minor):
    words = ("-", "--no-deps", "--prerelease", "disallow", *ONLY_WHEELS)
    return bool(resolve(platform, minor, *words, requirement=package))


def minors(platform):
    counted = itertools.count(OLDEST_MINOR)
    found = list(itertools.takewhile(lambda minor: has_wheels("numba", platform, minor), counted))
    return found or sys.exit(f"FAILED  found no wheel of numba for {platform}")


def fault(platform, minor):
    ours = (platform, minor, PYPROJECT, "--extra", "plot")
    wheels, plain = resolve(*ours, *ONLY_WHEELS), resolve(*ours)
    if not wheels:
        return "some dependency has no wheel"
    if plain != wheels:
        return f"a plain install builds {sorted(plain.items() - wheels.items())} from source"
    wanted = "python-rtmidi" if has_wheels("python-rtmidi", platform, minor) else "supriya-midi"
    if wheels.keys() & {"python-rtmidi", "supriya-midi"} != {wanted}:
        return f"MIDI should come from {wanted} alone"
    return None


def main():
    failed = False
    for platform in PLATFORMS:
        for minor in minors(platform):
            found = fault(platform, minor)
            verdict = "FAILED" if found else "ok"
            print(f"{verdict}  {platform}, Python 3.{minor}: {found or 'all wheels'}", flush=True)
            failed |= bool(found)
    sys.exit(failed)


if sys.argv[3:] == ["newest"]:
    print(f"3.{minors(PLATFORMS[0])[-1]}")
else:
    main()
