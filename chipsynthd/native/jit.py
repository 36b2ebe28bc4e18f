"""The decorators that all compiled code uses."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit, types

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
    compiled.get_call_template = lambda args, kws: for_literals([*map(types.unliteral, args)], kws)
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


def export(function: Function) -> Function:
    """Make a C entry point of the module's unit. Arguments and result are all int64."""
    return export_as(types.int64(*[types.int64] * function.__code__.co_argcount))(function)


def export_as(signature: Any) -> Callable[[Function], Function]:
    """Make a C entry point with the signature that a library's callback needs."""

    def mark(function: Function) -> Function:
        function.__dict__["c_signature"] = signature
        return function

    return mark
