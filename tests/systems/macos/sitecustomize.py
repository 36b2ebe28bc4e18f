"""Makes Python on Linux load Mach-O units and share its memory as it would on macOS.

The units use only calls that the two systems make alike.
"""

import ctypes
import os
import platform

import llvmlite.binding as llvm

LIBC, LIBM = ctypes.CDLL(None), ctypes.CDLL("libm.so.6")


@ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_size_t)
def memset_pattern16(to, pattern, size):
    ctypes.memmove(to, ctypes.string_at(pattern, 16) * (size // 16 + 1), size)


# Apple's system library has all of these. A unit that needs any other fails to load.
FUNCTIONS = {
    **{name: getattr(LIBM, name) for name in ("exp", "exp2", "log2", "pow", "sin", "sqrt", "tan")},
    **{name: getattr(LIBC, name) for name in ("bzero", "memcpy", "memmove", "memset")},
    "__bzero": LIBC.bzero,
    "memset_pattern16": memset_pattern16,
}
for name, function in FUNCTIONS.items():
    llvm.add_symbol(f"_{name}", ctypes.cast(function, ctypes.c_void_p).value)

TRIPLE = f"{platform.machine().replace('aarch64', 'arm64')}-apple-darwin23.0.0"
llvm.get_process_triple = lambda: TRIPLE
del os.memfd_create
