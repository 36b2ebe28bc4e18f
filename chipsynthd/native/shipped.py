"""The units that `scripts/wheel` compiles in advance, and which of them suit this computer.

A file is named after its sources alone, since any llvmlite can load it.
"""

import contextlib
import re
from dataclasses import dataclass
from pathlib import PurePosixPath

import llvmlite.binding as llvm

from chipsynthd.native import cache, store, target

# All that LLVM may use at each level, beyond what every x86-64 processor has.
_V2 = frozenset({"crc32", "cx16", "popcnt", "sahf", "sse3", "sse4.1", "sse4.2", "ssse3"})
_V3 = _V2 | {"avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave"}
_X86_LEVELS = {"x86-64-v3": _V3, "x86-64-v2": _V2}


@dataclass(frozen=True)
class Platform:
    name: str
    triple: str  # what its units are compiled for
    hosts: str  # a pattern for the triples of the processes that can run them
    cpus: dict[str, frozenset[str]]  # the fastest first, with the abilities that each needs

    def path(self, cpu: str, module: str) -> PurePosixPath:
        """Of a unit, in the wheel."""
        return PurePosixPath("chipsynthd/data/units", self.name, cache.name_for(module, cpu))


PLATFORMS = (
    Platform("linux-x86-64", "x86_64-unknown-linux-gnu", r"x86_64-.*-linux-gnu", _X86_LEVELS),
    Platform(
        "linux-arm64",
        "aarch64-unknown-linux-gnu",
        r"aarch64-.*-linux-gnu",
        {"generic": frozenset()},
    ),
    Platform(
        "macos-x86-64", "x86_64-apple-darwin19", r"x86_64-apple-(darwin|macos).*", _X86_LEVELS
    ),
    Platform(
        "macos-arm64",
        "arm64-apple-darwin20",
        r"(arm64|aarch64)-apple-(darwin|macos).*",
        {"apple-m1": frozenset()},
    ),
    # llvmlite's linker takes ELF on Windows too.
    Platform("windows-x86-64", "x86_64-pc-windows-msvc-elf", r"x86_64-.*-windows-.*", _X86_LEVELS),
)


def suitable() -> list[tuple[Platform, str]]:
    """The builds that this computer can run, the fastest first."""
    triple, abilities = llvm.get_process_triple(), target.abilities()
    return [
        (platform, cpu)
        for platform in PLATFORMS
        for cpu, needs in platform.cpus.items()
        if re.fullmatch(platform.hosts, triple) and needs <= abilities
    ]


def read(module: str) -> bytes | None:
    """None in a clone, after an edit to its sources, or if no suitable file is whole."""
    for platform, cpu in suitable():
        with contextlib.suppress(OSError):
            file = cache.SOURCE_ROOT / platform.path(cpu, module)
            if code := store.unsealed(file.read_bytes()):
                return code
    return None
