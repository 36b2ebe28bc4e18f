"""The decorators that all compiled code uses."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import is_dataclass
from types import ModuleType
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit, types

Facts = TypeVar("Facts")
Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime an allocation is a compile error, and NumPy's error model makes division
# by zero a value and not an exception.
OPTIONS = {"_nrt": False, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a function that only other compiled code calls.

    Python cannot call it: leaving out the wrappers halves the compile time.
    """
    compiled = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)(function)
    # numba would compile a function afresh for each constant that it is called with.
    for_literals = compiled.get_call_template

    def for_any_value(args: Sequence[object], keywords: Mapping[str, object]) -> object:
        plain = {name: types.unliteral(kind) for name, kind in dict(keywords).items()}
        return for_literals([*map(types.unliteral, args)], plain)

    compiled.get_call_template = for_any_value
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A kernel of a hot loop, which LLVM must copy into its callers. That costs compile time."""
    compiled: Any = kernel(function)
    compiled.targetoptions["forceinline"] = True
    return cast(Function, compiled)


@kernel
def indexes(begin: int, end: int) -> range:
    """`range` for a hot loop over arrays. Neither bound may be negative.

    numba tests a signed index for Python's wrap-around, which keeps a loop from being vectorised.
    These are unsigned, so convert one with `np.int64` before any arithmetic.
    """
    return range(np.uint64(begin), np.uint64(end))


def constant(facts: Facts) -> Facts:
    """A dataclass that kernels can be given, and whose attributes they resolve as they compile.

    numba does that only for a module, so this is one. Tuples become arrays, which a variable can
    index.
    """
    module = ModuleType(type(facts).__name__)
    for name in dir(facts):
        if not name.startswith("_"):
            value = getattr(facts, name)
            if is_dataclass(value):
                value = constant(value)
            setattr(module, name, np.array(value) if isinstance(value, tuple) else value)
    return cast(Facts, module)


def export(function: Function) -> Function:
    """Make a C entry point of the module's unit. Arguments and result are all int64."""
    return export_as(types.int64(*[types.int64] * function.__code__.co_argcount))(function)


def export_as(signature: Any) -> Callable[[Function], Function]:
    """Make a C entry point with the signature that a library's callback needs."""

    def mark(function: Function) -> Function:
        function.__dict__["c_signature"] = signature
        return function

    return mark
