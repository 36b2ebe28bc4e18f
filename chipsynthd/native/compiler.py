"""Compiles one unit to an object file on standard output.

    python -m chipsynthd.native.compiler MODULE [--checked]

A unit is a module with `@export` functions, and all that they call. This runs as a process of its
own, because numba never gives its memory back.

numba optimises every function again inside each of its callers. So it is told not to optimise,
and the whole unit goes through LLVM once, here.
"""

import gc
import importlib
import os
import sys
from typing import Any

import llvmlite.binding as llvm

from chipsynthd.native import target

# All that audio code may call: none of these allocates, blocks or needs the GIL. numba's error
# paths call into Python, so a kernel that can raise at all fails to build.
_MATHS = ("exp", "exp2", "exp10", "log", "log2", "pow", "sin", "cos", "tan", "ldexp", "sqrt")
ALLOWED_CALLS = frozenset(
    {"memcpy", "memmove", "memset", "memset_pattern16", "memcmp", "bcmp", "clock_gettime"}
    | {form.format(name) for name in _MATHS for form in ("{}", "{}f", "__{}")}
)
_MOST_CLEANING_ROUNDS = 8


class ImpureKernelError(Exception):
    """A unit calls something that the audio thread must not."""


def compile_unit(module_name: str, checked: bool) -> bytes:
    os.environ.update(NUMBA_OPT="0", NUMBA_DISABLE_JIT="0", NUMBA_BOUNDSCHECK=str(int(checked)))
    from chipsynthd.native.linking import link_exports  # numba reads its settings on import

    unit, exports = link_exports(vars(importlib.import_module(module_name)))
    for value in (*unit.functions, *unit.global_variables):
        if not value.is_declaration and value.name not in exports:
            value.linkage = "internal"
    machine = target.machine(1 if checked else 3)
    _optimise(unit, machine, 1 if checked else 3)
    if not checked:
        _drop_dead_error_paths(unit, machine)
        _refuse_outside_calls(unit, module_name)
    return bytes(machine.emit_object(unit))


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


def _refuse_outside_calls(unit: Any, module_name: str) -> None:
    outside = _outside_calls(unit)
    if outside:
        raise ImpureKernelError(
            f"{module_name} can raise or leave compiled code: it calls {', '.join(outside)}. "
            "The usual causes are range() with a variable step, slice assignment from an array, "
            "integer **, and a tuple in a for loop or indexed by a variable"
        )


if __name__ == "__main__":
    gc.set_threshold(200_000)  # numba makes millions of small objects, and keeps most of them
    output, sys.stdout = sys.stdout.buffer, sys.stderr
    output.write(compile_unit(sys.argv[1], "--checked" in sys.argv[2:]))
    output.flush()
    os._exit(0)  # tearing numba down takes seconds
