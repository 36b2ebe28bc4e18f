"""Loads compiled units into this process, compiling those that the wheel and the cache lack.

Loading needs only llvmlite's linker, which starts in a twentieth of numba's time.
"""

import ctypes
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack

import llvmlite.binding as llvm

from chipsynthd.model.errors import ChipsynthError
from chipsynthd.native import cache, shipped, store, target

MAX_COMPILERS = 4  # each takes some 400 MB
_POLL_SECONDS = 0.05
_PYTHON_RAISED = 1  # any other exit status of a compiler points to a lack of memory


class Unit:
    """One module's exports, as machine code. It stays loaded as long as the process."""

    def __init__(self, code: bytes) -> None:
        self._linker = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target.machine())
        self._linker.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._linker.finalize_object()
        # Never unloaded, as an audio thread may outlast the interpreter.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self._linker))

    def address(self, name: str) -> int:
        address = int(self._linker.get_function_address(name))
        if not address:
            raise LookupError(f"the unit exports no {name}")
        return address

    def function(self, name: str, arguments: int) -> Callable[..., int]:
        """An `@export` function to call from Python. The call releases the GIL."""
        return ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_int64] * arguments)(self.address(name))


_loaded: dict[tuple[str, bool], Unit] = {}


def load(module: str, checked: bool = False) -> Unit:
    """Load a unit. A checked one bounds every index, and reports to `sys.unraisablehook`."""
    return load_all([module], checked)[0]


def load_all(modules: Iterable[str], checked: bool = False) -> list[Unit]:
    modules = list(modules)
    codes = compile_all([name for name in modules if (name, checked) not in _loaded], checked)
    if checked:
        _offer_numba_helpers()
    for name, code in codes.items():
        _loaded[name, checked] = Unit(code)
    return [_loaded[name, checked] for name in modules]


def is_cached(module: str) -> bool:
    """Whether it loads with no compiling."""
    return _ready_made(module, checked=False) is not None


def _ready_made(module: str, checked: bool) -> bytes | None:
    code = None if checked else shipped.read(module)
    return code or store.read(cache.file_name(module, checked))


def compile_all(modules: Iterable[str], checked: bool = False) -> dict[str, bytes]:
    """Return each unit's object code, from the wheel, the cache or the compiler."""
    codes = {module: _ready_made(module, checked) or b"" for module in modules}
    if missing := [module for module, code in codes.items() if not code]:
        print(
            "chipsynthd: compiling the sound engines for this computer; "
            "this happens once and takes up to a minute",
            file=sys.stderr,
            flush=True,
        )
        with ExitStack() as cleanup:
            for module, code in _run_compilers(missing, checked, cleanup):
                store.write(cache.file_name(module, checked), code)
                codes[module] = code
    return codes


class _Compiler:
    """A running compiler process, which `cleanup` ends. It also ends if this process is killed."""

    def __init__(self, module: str, checked: bool, cleanup: ExitStack) -> None:
        self.module = module
        self._code = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._log = cleanup.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        command = [sys.executable, "-P", "-m", "chipsynthd.native.compiler", module]
        command += ["--end-with-input", "--checked"] if checked else ["--end-with-input"]
        self.process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=self._code,
            stderr=self._log,
            env=child_environment(),
        )
        cleanup.enter_context(self.process)
        cleanup.callback(self.process.kill)

    def result(self) -> bytes:
        self._code.seek(0)
        self._log.seek(0)
        if self.process.returncode == 0:
            return self._code.read()
        log = self._log.read().decode(errors="replace").strip()
        named = re.findall(r"^[\w.]*Error: .*", log, re.M) or log.splitlines()
        cause = named[-1] if named else f"exit status {self.process.returncode}"
        remedy = "check that 500 MB of memory is free"
        if self.process.returncode == _PYTHON_RAISED:
            remedy = "install chipsynthd again, which brings the numba and NumPy that it needs"
        error = ChipsynthError(f"compiling {self.module} failed: {cause}", remedy=remedy)
        error.add_note(log)
        raise error


def _run_compilers(
    modules: list[str], checked: bool, cleanup: ExitStack
) -> Iterator[tuple[str, bytes]]:
    waiting = list(modules)
    running: list[_Compiler] = []
    while waiting or running:
        while waiting and len(running) < min(os.cpu_count() or 1, MAX_COMPILERS):
            running.append(_Compiler(waiting.pop(0), checked, cleanup))
        time.sleep(_POLL_SECONDS)
        for compiler in [each for each in running if each.process.poll() is not None]:
            running.remove(compiler)
            yield compiler.module, compiler.result()


def child_environment() -> dict[str, str]:
    """An environment in which a child Python imports this very copy of the package."""
    paths = [os.environ.get("PYTHONPATH", "")]
    if cache.SOURCE_ROOT.name not in ("site-packages", "dist-packages"):
        paths.insert(0, str(cache.SOURCE_ROOT))
    return {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))}


def _offer_numba_helpers() -> None:
    """A checked unit raises through numba's C helpers, which numba names to the linker."""
    from numba.core.registry import cpu_target
    from numba.core.runtime import rtsys

    rtsys.initialize(cpu_target.target_context)
