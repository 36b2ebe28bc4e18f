"""Builds the wheel, with every unit cross-compiled inside it, and prints its path.

Each step is kept in chipsynthd's cache, so only the units whose sources changed are compiled again.
"""

import argparse
import base64
import hashlib
import os
import shutil
import sys
import tempfile
import zipfile
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from pathlib import Path

import llvmlite.binding as llvm
from hatchling.builders.wheel import WheelBuilder

from chipsynthd.audio.records import CALLBACKS
from chipsynthd.host.handle import UNITS
from chipsynthd.native import cache, compiler, store, target
from chipsynthd.native.loader import MAX_COMPILERS
from chipsynthd.native.shipped import PLATFORMS, Platform

TOOLS = " ".join(map(version, ("numba", "llvmlite", "numpy")))

Build = tuple[Platform, str]


def bitcode(module: str) -> bytes:
    name = cache.name_for(module, "bitcode", TOOLS)
    if not (code := store.read(name)):
        code = compiler.link_unit(module, checked=False).as_bitcode()
        store.write(name, code)
    return code


def kept_name(module: str, build: Build) -> str:
    platform, cpu = build
    return cache.name_for(module, f"{platform.name}-{cpu}", f"{TOOLS} {platform.triple}")


def cross_compile(module: str, builds: list[Build]) -> list[bytes]:
    """Needs a process to itself, as numba does."""
    print(f"Compiling {module}", file=sys.stderr)
    linked, codes = bitcode(module), []
    for platform, cpu in builds:
        name = kept_name(module, (platform, cpu))
        if not (code := store.read(name)):
            machine = target.cross_machine(platform.triple, cpu)
            code = compiler.emit_fast(llvm.parse_bitcode(linked), machine, module)
            store.write(name, code)
        codes.append(code)
    return codes


def unit_files(builds: list[Build]) -> dict[str, bytes]:
    """The contents of each, by its path in the wheel."""
    modules = (*UNITS, CALLBACKS)
    codes = {module: [store.read(kept_name(module, each)) for each in builds] for module in modules}
    missing = [module for module in modules if not all(codes[module])]
    workers = min(os.cpu_count() or 1, MAX_COMPILERS)
    with ProcessPoolExecutor(workers, max_tasks_per_child=1) as pool:
        compiled = pool.map(cross_compile, missing, [builds] * len(missing))
        codes.update(zip(missing, compiled, strict=True))
    return {
        str(platform.path(cpu, module)): store.sealed(code)
        for module in modules
        for (platform, cpu), code in zip(builds, codes[module], strict=True)
    }


def record_line(path: str, content: bytes) -> bytes:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(content)}\n".encode()


def add_files(plain: Path, files: dict[str, bytes], whole: Path) -> None:
    """Copy a wheel, with more files in it and in its RECORD."""
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(whole, "w") as wheel:
        (record,) = (each for each in source.infolist() if each.filename.endswith("-info/RECORD"))
        for path, content in files.items():
            entry = zipfile.ZipInfo(path, record.date_time)
            entry.external_attr = record.external_attr
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
        for entry in source.infolist():
            added = b"".join(map(record_line, files, files.values())) if entry is record else b""
            wheel.writestr(entry, added + source.read(entry))


def main() -> None:
    names = [platform.name for platform in PLATFORMS]
    parser = argparse.ArgumentParser(prog="scripts/wheel", description=__doc__)
    parser.add_argument("platforms", nargs="*", help=f"some of {', '.join(names)} (default: all)")
    parser.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="default: dist")
    args = parser.parse_args()
    if unknown := [name for name in args.platforms if name not in names]:
        parser.error(f"there is no platform {unknown[0]}; choose from {', '.join(names)}")
    chosen = [platform for platform in PLATFORMS if platform.name in (args.platforms or names)]
    folder = args.output or cache.SOURCE_ROOT / "dist"
    folder.mkdir(parents=True, exist_ok=True)

    with tempfile.TemporaryDirectory() as scratch:
        builder = WheelBuilder(str(cache.SOURCE_ROOT))
        (plain,) = map(Path, builder.build(directory=scratch, versions=["standard"]))
        files = unit_files([(platform, cpu) for platform in chosen for cpu in platform.cpus])
        whole = plain.with_suffix(".whole")
        add_files(plain, files, whole)
        print(shutil.move(whole, folder.resolve() / plain.name))


if __name__ == "__main__":
    main()
