"""Which units of a wheel are used, and when it compiles instead."""

import shutil

import llvmlite.binding as llvm
import pytest

from chipsynthd.native import shipped

SHIP = """
from pathlib import Path
import llvmlite.binding as llvm
from chipsynthd.native import compiler, shipped, store, target
bitcode = compiler.link_unit("chipsynthd.tiny", False).as_bitcode()
for platform, cpu in shipped.suitable():
    machine = target.cross_machine(platform.triple, cpu)
    code = compiler.emit_fast(llvm.parse_bitcode(bitcode), machine, "tiny")
    path = Path(platform.path(cpu, "chipsynthd.tiny"))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(store.sealed(code))
"""
NEHALEM = "cmov cx8 cx16 crc32 fxsr mmx popcnt sahf sse sse2 sse3 ssse3 sse4.1 sse4.2"
IVY_BRIDGE = f"{NEHALEM} avx f16c xsave"
HASWELL = f"{IVY_BRIDGE} avx2 bmi bmi2 fma lzcnt movbe"
V2, V3 = "x86-64-v2", "x86-64-v3"


@pytest.fixture
def installed(copy):
    if not shipped.suitable():
        pytest.skip("no shipped unit suits this computer")
    result = copy.run(SHIP)
    assert result.returncode == 0, result.stderr
    return copy


def test_it_needs_no_cache_in_any_folder_with_any_line_endings_or_llvmlite(installed):
    installed.folder = shutil.copytree(installed.folder, installed.folder / "moved é")
    for path in installed.folder.rglob("*.py"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert installed.answer("import llvmlite; llvmlite.__version__ = '0.1'") == (42, False)
    assert not list(installed.cache.glob("*"))


def test_an_edited_install_compiles(installed):
    installed.write("factor", "FACTOR = 3\n")
    assert installed.answer() == (63, True)


def test_a_damaged_unit_is_passed_over(installed):
    for unit in installed.folder.rglob("*.unit"):
        whole = unit.read_bytes()
        unit.write_bytes(whole[:-1] + bytes([whole[-1] ^ 1]))
    assert installed.answer() == (42, True)


@pytest.mark.parametrize(
    ("triple", "has", "platform", "cpus"),
    [
        ("x86_64-unknown-linux-gnu", HASWELL, "linux-x86-64", [V3, V2]),
        ("x86_64-conda-linux-gnu", IVY_BRIDGE, "linux-x86-64", [V2]),
        ("x86_64-unknown-linux-gnu", HASWELL.replace(" movbe", ""), "linux-x86-64", [V2]),
        ("x86_64-unknown-linux-gnu", "cmov cx16 sahf sse sse2 sse3 ssse3 sse4.1", None, []),
        ("x86_64-unknown-linux-gnux32", HASWELL, None, []),
        ("x86_64-unknown-freebsd14.0", HASWELL, None, []),
        ("x86_64-apple-darwin24.1.0", NEHALEM, "macos-x86-64", [V2]),
        ("x86_64-pc-windows-msvc", HASWELL, "windows-x86-64", [V3, V2]),
        ("aarch64-unknown-linux-gnu", "", "linux-arm64", ["generic"]),
        ("arm64-apple-darwin25.0.0", "", "macos-arm64", ["apple-m1"]),
        ("aarch64-pc-windows-msvc", "neon", None, []),
    ],
)
def test_only_what_a_computer_can_run_suits_it(monkeypatch, triple, has, platform, cpus):
    features = dict.fromkeys(HASWELL.split(), False) | dict.fromkeys(has.split(), True)
    monkeypatch.setattr(llvm, "get_process_triple", lambda: triple)
    monkeypatch.setattr(llvm, "get_host_cpu_features", lambda: llvm.FeatureMap(features))
    found = [(each.name, cpu) for each, cpu in shipped.suitable()]
    assert found == [(platform, cpu) for cpu in cpus]
