"""Object files: kept with a digest, so that a damaged one is never run, and loaded by LLVM."""

import ctypes
import hashlib
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm

from explorer.runtime import files
from explorer.search.native import index_checks
from explorer.search.native.language import Struct

ENTRY = "explorer_run"
_WORDS = ctypes.POINTER(ctypes.c_int64)


class _Failure(threading.local):
    """The exception for which this thread's kernel is unwinding."""

    error: BaseException | None = None


_failure = _Failure()


@cache
def _processor() -> tuple[str, str]:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every system
        return llvm.get_host_cpu_name(), ""


def file_name() -> str:
    """The name of code for this processor. Machines of several kinds may share a home folder."""
    kind = repr((llvm.get_process_triple(), _processor()))
    return f"{hashlib.sha256(kind.encode()).hexdigest()[:16]}.code"


def machine() -> Any:
    """What LLVM compiles for."""
    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    placing = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(name, features, opt=2, reloc=placing, jit=True)


def with_digest(code: bytes) -> bytes:
    """Machine code as it is kept, or passed between processes."""
    return hashlib.sha256(code).digest() + code


def if_whole(content: bytes) -> bytes | None:
    """The code in what `with_digest` gave, unless that was damaged since."""
    digest, code = content[:32], content[32:]
    return code if hashlib.sha256(code).digest() == digest else None


def write(path: Path, code: bytes) -> None:
    """Keep machine code."""
    files.write(path, with_digest(code))


def read(path: Path) -> bytes | None:
    """The code kept there, if it is whole."""
    try:
        return if_whole(path.read_bytes())
    except OSError:
        return None


def _pass_request(struct: Struct, request: int, handled: Any) -> None:
    try:
        struct.on_request(request)
        handled[0] = 1
    except BaseException as error:  # it is raised again once the kernel has unwound
        _failure.error = error


_PASS_REQUEST = ctypes.CFUNCTYPE(None, ctypes.py_object, ctypes.c_int64, _WORDS)(_pass_request)
llvm.add_symbol("explorer_request", ctypes.cast(_PASS_REQUEST, ctypes.c_void_p).value)


def _bad_index(function: bytes, handle: int, index: int, count: int) -> None:
    _failure.error = index_checks.error(function.decode(), handle, index, count)


_BAD_INDEX = ctypes.CFUNCTYPE(
    None, ctypes.c_char_p, ctypes.c_uint64, ctypes.c_int64, ctypes.c_int64
)(_bad_index)
if index_checks.ENABLED:
    llvm.add_symbol("explorer_bad_index", ctypes.cast(_BAD_INDEX, ctypes.c_void_p).value)
    llvm.add_symbol("explorer_arrays", ctypes.addressof(index_checks.TABLE))


def require_executable_memory() -> None:
    """Raise OSError where the system denies it. To call code there would end the process."""
    try:
        llvm.check_jit_execution()
    except OSError as error:
        raise OSError(error.errno, "the system gives no executable memory") from None


def load(code: bytes) -> Callable[[Struct], None]:
    """The kernel as a function. Other threads run while it does."""
    require_executable_memory()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    # numba's convention: places for the result and the exception come first, and 0 means no error.
    form = ctypes.CFUNCTYPE(ctypes.c_int32, _WORDS, _WORDS, ctypes.c_void_p)
    if not (address := engine.get_function_address(ENTRY)):
        raise OSError(f"the object file has no function {ENTRY}")
    function = form(address)
    engine.detach()  # the code stays for as long as the process

    def run(struct: Struct) -> None:
        if function(ctypes.c_int64(), ctypes.c_int64(), struct.address) > 0:
            try:
                # Without an error, Ctrl-C struck on the way into `_pass_request`.
                raise _failure.error or KeyboardInterrupt
            finally:
                _failure.error = None

    return run
