"""Gets the LLVM modules of a unit's exports out of numba."""

from functools import cache
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core import codegen
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys

from chipsynthd.native.jit import OPTIONS

# The numba series in which `_Shortcut` is known to work. Any other takes the public way.
SHORTCUT_SERIES = {(0, minor) for minor in range(62, 69)}


class _Shortcut:
    """Keeps numba from linking each function to its callees and making machine code of them.

    That code would never run, and making it is more than half of the compile time.
    """

    def __init__(self) -> None:
        rtsys.initialize(cpu_target.target_context)  # the one thing that does have to run
        self.modules: list[Any] = []

        def keep(library: Any) -> None:
            library._finalized = True
            self.modules.append(library._final_module)

        def stand_in_address(library: Any, name: str) -> int:
            library._ensure_finalized()
            return 1

        codegen.JITCodeLibrary.finalize = keep
        codegen.JITCodeLibrary.get_pointer_to_function = stand_in_address
        codegen.JITCPUCodegen.set_env = lambda engine, name, environment: None
        # It also spells out a record's whole layout for each message that it might need.
        record: Any = numba.types.Record
        record.__repr__ = cache(record.__repr__)


def link_exports(namespace: dict[str, Any]) -> tuple[Any, set[str]]:
    """One module with all the `@export` functions in `namespace`, and their names."""
    shortcut = _Shortcut() if tuple(numba.version_info.short) in SHORTCUT_SERIES else None
    modules = shortcut.modules if shortcut else []
    symbols = {}
    for name, function in namespace.items():
        if signature := getattr(function, "__dict__", {}).get("c_signature"):
            compiled = numba.cfunc(signature, **OPTIONS)(function)
            symbols[name] = compiled.native_name
            if not shortcut:
                modules.append(llvm.parse_assembly(compiled.inspect_llvm()))
    unit = modules[0]
    for module in modules[1:]:
        unit.link_in(module)
    for name, symbol in symbols.items():
        unit.get_function(symbol).name = name
    return unit, set(symbols)
