"""The compiling process. It makes an object file of a module's `run`, and has that checked."""

import argparse
import gc
import importlib
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
import numba

from explorer.runtime import files
from explorer.runtime.processes import cause_of_failure, end_with
from explorer.search.native import index_checks, lowering, object_files, pointers
from explorer.search.native.language import MARKS

_CHECK_SECONDS = 120
_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "no_rewrites": True,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}


def _needed(entry: Any) -> list[Any]:
    """A function and all that it calls. In its module, each call becomes an intrinsic."""
    functions = [entry]
    intrinsics = {}
    for function in functions:  # the list grows meanwhile
        names = function.__globals__
        for name in function.__code__.co_names:
            called = names.get(name)
            if not isinstance(called, FunctionType) or called not in MARKS:
                continue
            if called not in intrinsics:
                intrinsics[called] = lowering.lowered(called)
                llvm.add_symbol(lowering.symbol(called), 1)  # numba links what is never run
                if MARKS[called] != "instruction" and called is not entry:
                    functions.append(called)
            names[name] = intrinsics[called]
    return functions


def _module(function: Any) -> Any:
    """One function's LLVM code. numba would compile each callee again into every caller."""
    form = lowering.signature(function)
    dispatcher = numba.njit(form, forceinline=MARKS[function] == "inlined", **_OPTIONS)(function)
    module = llvm.parse_assembly(dispatcher.inspect_llvm(form.args))
    own = module.get_function(dispatcher.overloads[form.args].fndesc.llvm_func_name)
    own.name = lowering.symbol(function)
    own.linkage = "external"
    return module


def machine_code(entry: Callable[..., Any]) -> bytes:
    """An object file that needs nothing of numba. The whole is optimised once, at the end."""
    machine = object_files.machine()
    llvm.add_symbol(pointers.CHECK, 1)  # as for any other callee
    module, *others = [_module(function) for function in _needed(entry)]
    if index_checks.ENABLED:
        others.append(llvm.parse_assembly(pointers.check_function()))
    for other in others:
        module.link_in(other)
    for function in module.functions:
        if function.name == lowering.symbol(entry):
            function.name = object_files.ENTRY
        elif not function.is_declaration:
            function.linkage = "internal"
    for variable in module.global_variables:
        if not variable.is_declaration:
            variable.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(2)
    tuning.loop_unrolling = tuning.loop_vectorization = False  # the loops are short
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return bytes(machine.emit_object(module))


def _checked_code(module: str, check: str | None) -> bytes:
    """The module's machine code. See `Kernel` for the check."""
    code = machine_code(importlib.import_module(module).run)
    if not check:
        return code
    command = [sys.executable, "-P", "-m", check, module.rpartition(".")[2]]
    failed = f"the code of numba {numba.__version__} failed on a known market"
    try:
        ran = subprocess.run(command, input=code, capture_output=True, timeout=_CHECK_SECONDS)
    except subprocess.TimeoutExpired:
        sys.exit(f"{failed}: it did not end")
    if ran.returncode:
        sys.exit(f"{failed}: {cause_of_failure(ran.returncode, ran.stderr)}")
    return code


def main() -> None:
    """Compile as the command line says."""
    parser = argparse.ArgumentParser()
    parser.add_argument("module")
    parser.add_argument("--check")
    parser.add_argument("--target", type=Path, help="the file to write; else the code is printed")
    parser.add_argument("--parent", type=int, help="the process with which this one ends")
    given = parser.parse_args()
    gc.disable()
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]  # numba would look for BLAS
    if given.parent:
        end_with(given.parent)
    if not given.target:
        print(f"\n{object_files.with_digest(_checked_code(given.module, given.check)).hex()}")
        return
    # Of several processes that start together, one compiles and the others find its code.
    with files.locked(given.target.parent, wait=True):
        if object_files.read(given.target) is None:
            files.clear_drafts(given.target)
            object_files.write(given.target, _checked_code(given.module, given.check))


if __name__ == "__main__":
    main()
