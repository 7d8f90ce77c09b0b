"""The compiling process. Given a module and a file, it writes that module's `run` there."""

import gc
import importlib
import sys
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite.binding as llvm
import numba

from explorer.runtime import files
from explorer.search.native import index_checks, lowering, object_files, pointers
from explorer.search.native.language import MARKS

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


if __name__ == "__main__":
    gc.disable()
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]  # numba would look for BLAS
    target = Path(sys.argv[2])
    # Of several processes that start together, one compiles and the others find its code.
    with files.locked(target.parent, wait=True):
        if object_files.read(target) is None:
            files.clear_drafts(target)
            object_files.write(target, machine_code(importlib.import_module(sys.argv[1]).run))
