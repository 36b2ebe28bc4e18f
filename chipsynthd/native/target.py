"""The processor that units are compiled for and loaded on."""

from typing import Any

import llvmlite
import llvmlite.binding as llvm


def _features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot list them on every ARM system
        return ""


def machine(optimisation: int = 3) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        cpu=llvm.get_host_cpu_name(),
        features=_features(),
        opt=optimisation,
        reloc="static" if target.name.startswith("x86") else "default",
        codemodel="jitdefault",
        jit=True,
    )


def identity() -> str:
    """All that machine code depends on, apart from its source."""
    return " ".join(
        [llvmlite.__version__, llvm.get_process_triple(), llvm.get_host_cpu_name(), _features()]
    )
