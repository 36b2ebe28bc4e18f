"""The table that the benchmarks print."""

import os
import platform
import re
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path


@dataclass(frozen=True)
class Row:
    what: str
    method: str
    target: str
    figure: str
    met: bool | None = None  # None for a figure that is only there to compare with

    def __str__(self):
        verdict = "" if self.met is None else "met" if self.met else "**missed**"
        cells = (self.what, self.method, self.target, self.figure, verdict)
        return f"| {' | '.join(' '.join(cell.split()) for cell in cells)} |"


def speed_row(what, method, target, speed):
    return Row(what, method, f"{target:,}x real time", f"{speed:,.0f}x", speed >= target)


def heading(quick):
    names = re.findall(r"^(?:model name|Model)\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.M)
    return (
        f"{names[-1] if names else platform.machine()}, {len(os.sched_getaffinity(0))} cores, "
        f"{platform.system()} {platform.machine()}, Python {platform.python_version()}, "
        f"numba {version('numba')}. Load at the start: {os.getloadavg()[0]:.1f}. "
        f"All at 48 kHz.{' Short runs.' * quick}\n\n"
        "| What | Method | Target | Figure | |\n|---|---|---|---|---|"
    )
