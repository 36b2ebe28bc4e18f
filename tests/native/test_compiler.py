"""The compiler process, and its check of what an object calls."""

import os
import select

import llvmlite.binding as llvm
import pytest

from chipsynthd.native import compiler, target
from chipsynthd.native.shipped import PLATFORMS
from chipsynthd.native.symbols import undefined_symbols

EVERY_PLATFORM = pytest.mark.parametrize("platform", PLATFORMS, ids=lambda each: each.name)
# Neither names a C function, though the code generator makes calls of both.
CLEARS = """
declare void @llvm.memset.p0.i64(ptr, i8, i64, i1)
define void @clear(ptr %to, i64 %size) {
  call void @llvm.memset.p0.i64(ptr %to, i8 0, i64 %size, i1 false)
  ret void
}"""
DIVIDES = """
define i128 @divide(i128 %a, i128 %b) {
  %quotient = sdiv i128 %a, %b
  ret i128 %quotient
}"""


def emit(assembly, platform):
    machine = target.cross_machine(platform.triple, next(iter(platform.cpus)))
    return compiler.emit_fast(llvm.parse_assembly(assembly), machine, "tiny")


@EVERY_PLATFORM
def test_harmless_calls_that_the_code_generator_adds_are_seen_and_allowed(platform):
    name = {"macos-x86-64": "__bzero", "macos-arm64": "bzero"}.get(platform.name, "memset")
    assert undefined_symbols(emit(CLEARS, platform)) == {name}


@EVERY_PLATFORM
def test_any_other_call_that_it_adds_is_refused(platform):
    with pytest.raises(compiler.ImpureKernelError, match="it calls __divti3"):
        emit(DIVIDES, platform)


def test_an_unknown_numba_compiles_through_its_public_interface(copy):
    with (copy.folder / "chipsynthd/native/linking.py").open("a") as file:
        file.write("SHORTCUT_SERIES.clear()\ndel _Shortcut\n")
    assert copy.answer() == (42, True)


def test_a_compiler_ends_when_its_parent_is_killed(copy):
    os.mkfifo(copy.folder / "held")
    copy.write("factor", "import time\nheld = open('held', 'w')\ntime.sleep(60)\n")
    with copy.start() as parent, (copy.folder / "held").open() as held:
        assert not select.select([held], [], [], 0.2)[0]
        parent.kill()
        assert select.select([held], [], [], 20)[0]  # the only writer has gone


@pytest.mark.parametrize(
    ("fault", "remedy"),
    [
        ("raise TypeError('no')", "install chipsynthd again"),
        ("raise MemoryError", "memory is free"),
        ("import os; os.kill(os.getpid(), 9)", "memory is free"),
    ],
)
def test_memory_is_blamed_only_when_it_may_be_the_cause(copy, fault, remedy):
    copy.write("tiny", fault)
    assert remedy in copy.run().stderr
