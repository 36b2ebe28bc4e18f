"""The processor that units are compiled for and loaded on."""

from typing import Any

import llvmlite
import llvmlite.binding as llvm


def _features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:  # LLVM cannot list them on every ARM system
        return ""


def abilities() -> set[str]:
    """LLVM's names for the instruction sets that this processor has and the system allows."""
    return {name[1:] for name in _features().split(",") if name.startswith("+")}


def machine(optimisation: int = 3) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return _machine(llvm.get_process_triple(), llvm.get_host_cpu_name(), _features(), optimisation)


def cross_machine(triple: str, cpu: str) -> Any:
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    return _machine(triple, cpu, "", 3)


def _machine(triple: str, cpu: str, features: str, optimisation: int) -> Any:
    target = llvm.Target.from_triple(triple)
    return target.create_target_machine(
        cpu=cpu,
        features=features,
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
