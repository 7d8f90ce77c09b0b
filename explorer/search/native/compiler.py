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
from explorer.search.native import lowering, object_files

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_rewrites": True}
_OPTIONS |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


def _needed(entry: Any) -> list[Any]:
    """A function and all that it calls. In its module, each call becomes an intrinsic."""
    functions, callable_as = [entry], {}
    for function in functions:
        names = function.__globals__
        for name in function.__code__.co_names:
            if type(called := names.get(name)) is FunctionType and vars(called):
                if called not in callable_as:
                    callable_as[called] = lowering.lowered(called)
                    functions += [called] * (hasattr(called, "inline") and called is not entry)
                    llvm.add_symbol(lowering.symbol(called), 1)  # numba links what is never run
                names[name] = callable_as[called]
    return functions


def _module(function: Any) -> Any:
    """One function's LLVM code. numba would compile each callee again into every caller."""
    form = lowering.signature(function)
    dispatcher = numba.njit(form, forceinline=function.inline, **_OPTIONS)(function)
    module = llvm.parse_assembly(dispatcher.inspect_llvm(form.args))
    own = module.get_function(dispatcher.overloads[form.args].fndesc.llvm_func_name)
    own.name, own.linkage = lowering.symbol(function), "external"
    return module


def machine_code(entry: Callable[..., Any]) -> bytes:
    """An object file that needs nothing of numba. The whole is optimised once, at the end."""
    machine, (module, *others) = object_files.machine(), map(_module, _needed(entry))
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
