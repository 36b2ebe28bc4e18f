"""Compiles one unit to an object file on standard output.

    python -m chipsynthd.native.compiler MODULE [--checked] [--end-with-input]

A unit is a module with `@export` functions, and all that they call. This runs as a process of its
own, because numba never gives its memory back.

numba optimises every function again inside each of its callers. So it is told not to optimise,
and the whole unit goes through LLVM once, here.
"""

import errno
import gc
import importlib
import os
import sys
import threading
from collections.abc import Iterable
from typing import Any

import llvmlite.binding as llvm

from chipsynthd.native import target
from chipsynthd.native.symbols import undefined_symbols

# All that audio code may call: none of these allocates, blocks or needs the GIL. numba's error
# paths call into Python, so a kernel that can raise at all fails to build.
_MATHS = ("exp", "exp2", "exp10", "log", "log2", "pow", "sin", "cos", "tan", "ldexp", "sqrt")
ALLOWED_CALLS = frozenset(
    {"memcpy", "memmove", "memset", "memset_pattern16", "memcmp", "bcmp", "clock_gettime"}
    | {form.format(name) for name in _MATHS for form in ("{}", "{}f", "__{}")}
)
# What the code generator may add, for a processor that lacks an instruction or a system with a
# quicker way. These are as harmless.
_ROUNDINGS = ("floor", "ceil", "trunc", "round", "rint", "nearbyint")
GENERATED_CALLS = frozenset(
    {"bzero", "__bzero", "sincos", "__sincos_stret", "__chkstk"}
    | {form.format(name) for name in _ROUNDINGS for form in ("{}", "{}f")}
)
_MOST_CLEANING_ROUNDS = 8


class ImpureKernelError(Exception):
    """A unit calls something that the audio thread must not."""


def compile_unit(module_name: str, checked: bool) -> bytes:
    unit = link_unit(module_name, checked)
    if not checked:
        return emit_fast(unit, target.machine(3), module_name)
    machine = target.machine(1)
    _optimise(unit, machine, 1)
    return bytes(machine.emit_object(unit))


def link_unit(module_name: str, checked: bool) -> Any:
    """numba's part, which suits any 64-bit processor. A process can do this only once."""
    gc.set_threshold(200_000)  # numba makes millions of small objects, and keeps most of them
    os.environ.update(NUMBA_OPT="0", NUMBA_DISABLE_JIT="0", NUMBA_BOUNDSCHECK=str(int(checked)))
    from chipsynthd.native.linking import link_exports  # numba reads its settings on import

    unit, exports = link_exports(vars(importlib.import_module(module_name)))
    for value in (*unit.functions, *unit.global_variables):
        if not value.is_declaration and value.name not in exports:
            value.linkage = "internal"
    return unit


def emit_fast(unit: Any, machine: Any, module_name: str) -> bytes:
    """LLVM's part. The object is checked too, since the code generator adds calls of its own."""
    if machine.triple.startswith("x86"):  # or it makes branches, which noise takes at random
        llvm.set_option("", "-x86-cmov-converter=false")
    unit.triple, unit.data_layout = machine.triple, str(machine.target_data)
    _optimise(unit, machine, 3)
    _drop_dead_error_paths(unit, machine)
    _refuse_calls(_outside_calls(unit), module_name)
    code = bytes(machine.emit_object(unit))
    _refuse_calls(undefined_symbols(code) - ALLOWED_CALLS - GENERATED_CALLS, module_name)
    return code


def _optimise(unit: Any, machine: Any, level: int) -> None:
    options = llvm.create_pipeline_tuning_options(speed_level=level)
    options.loop_vectorization = options.slp_vectorization = level > 1
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(unit, builder)


def _outside_calls(unit: Any) -> list[str]:
    called = {function.name for function in unit.functions if function.is_declaration}
    return sorted(name for name in called - ALLOWED_CALLS if not name.startswith("llvm."))


def _drop_dead_error_paths(unit: Any, machine: Any) -> None:
    """That a function never fails may show only once it is optimised. This tells its callers."""
    builder = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options())
    passes = llvm.create_new_module_pass_manager()
    passes.add_ipsccp_pass()
    passes.add_simplify_cfg_pass()
    passes.add_global_dead_code_eliminate_pass()
    for _ in range(_MOST_CLEANING_ROUNDS):
        if _outside_calls(unit):
            passes.run(unit, builder)


def _refuse_calls(names: Iterable[str], module_name: str) -> None:
    if outside := sorted(names):
        raise ImpureKernelError(
            f"{module_name} can raise or leave compiled code: it calls {', '.join(outside)}. "
            "The usual causes are range() with a variable step, slice assignment from an array, "
            "integer **, and a tuple in a for loop or indexed by a variable"
        )


def _end_with_input() -> None:
    """The parent holds the other end of standard input, which closes however the parent ends."""
    pipe = os.dup(0)
    # On Windows, loading a library waits for as long as a thread reads standard input itself.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)

    def wait() -> None:
        os.read(pipe, 1)
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()


if __name__ == "__main__":
    if "--end-with-input" in sys.argv[2:]:
        _end_with_input()
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    try:
        output.write(compile_unit(sys.argv[1], "--checked" in sys.argv[2:]))
    except MemoryError:
        print("out of memory")
        sys.exit(errno.ENOMEM)
    output.flush()
    os._exit(0)  # tearing numba down takes seconds
