"""The kernels' language in numba's and LLVM's terms. Only the compiling process imports this."""

import operator
from collections.abc import Callable
from functools import cache, partial
from inspect import Parameter, Signature
from typing import Any, get_type_hints

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typeconv import Conversion
from numba.core.types.misc import CPointer
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_builtin,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from explorer.search.native import language, pointers
from explorer.search.native.language import LANES, MARKS, Lanes, Struct, Words
from explorer.search.native.pointers import WORD, WORDS

_LANES = ir.VectorType(WORD, LANES)
_PARTS = {bits: ir.VectorType(ir.IntType(bits), 64 * LANES // bits) for bits in (64, 32, 16)}
"""The same as numbers of so many bits."""


class _StructType(types.Type):
    def __init__(self, kind: Any) -> None:
        self.kind = kind
        super().__init__(kind.__name__)

    def can_convert_to(self, _: object, other: Any) -> Any:
        return Conversion.safe if other == machine_type(Struct) else None


class _WordsType(CPointer):  # type: ignore[misc]
    """numba's pointer, but indexed by way of `pointers`."""


class _LanesType(types.Type):
    pass


register_model(_StructType)(lambda manager, kind: models.PrimitiveModel(manager, kind, WORDS))
register_model(_WordsType)(models.PointerModel)
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _LANES))
lower_cast(_StructType, _StructType)(lambda context, builder, old, new, address: address)


def machine_type(hint: Any) -> Any:
    """The numba type of an annotation."""
    if isinstance(hint, type) and issubclass(hint, Struct):
        return _StructType(hint)
    return {
        int: types.int64,
        bool: types.boolean,
        type(None): types.none,
        Words: _WordsType(types.int64),
        Lanes: _LanesType("Lanes"),
    }[hint]


def signature(function: Callable[..., Any]) -> Any:
    """The numba signature of an annotated function."""
    *arguments, result = map(machine_type, get_type_hints(function).values())
    return result(*arguments)


@cache
def _field_type(kind: Any, name: str) -> Any:
    return machine_type(get_type_hints(kind)[name])


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _StructType

    def generic_resolve(self, struct: _StructType, name: str) -> Any:
        return _field_type(struct.kind, name)


def _field(context: Any, builder: Any, struct: _StructType, address: Any, name: str) -> Any:
    form = context.get_value_type(_field_type(struct.kind, name))
    place = builder.gep(address, [WORD(struct.kind.offsets[name])])
    return builder.bitcast(place, form.as_pointer())


def _read_field(context: Any, builder: Any, struct: _StructType, address: Any, name: str) -> Any:
    return builder.load(_field(context, builder, struct, address, name))


def _write_field(context: Any, builder: Any, call: Any, arguments: Any, name: str) -> None:
    struct, given = call.args
    address, value = arguments
    value = context.cast(builder, value, given, _field_type(struct.kind, name))
    builder.store(value, _field(context, builder, struct, address, name))


lower_getattr_generic(_StructType)(_read_field)
lower_setattr_generic(_StructType)(_write_field)


def _read_word(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    words, index = arguments
    return builder.load(pointers.pointer(context, builder, words, index, 1))


def _write_word(context: Any, builder: Any, call: Any, arguments: Any) -> None:
    words, index, value = arguments
    builder.store(value, pointers.pointer(context, builder, words, index, 1))


lower_builtin(operator.getitem, _WordsType, types.Integer)(_read_word)
lower_builtin(operator.setitem, _WordsType, types.Integer, types.Any)(_write_word)


def _call_python(b: Any, struct: Any, request: Any) -> None:
    form = ir.FunctionType(ir.VoidType(), [WORD, WORD, WORDS])
    handled = cgutils.alloca_once_value(b, WORD(0))
    callback = cgutils.get_or_insert_function(b.module, form, "explorer_request")
    b.call(callback, [b.load(struct), request, handled])
    pointers.unwind_if_zero(b, b.load(handled))


def _prefetch(b: Any, words: Any) -> None:
    int32 = cgutils.int32_t
    pointer = b.bitcast(words, cgutils.voidptr_t)
    form = ir.FunctionType(ir.VoidType(), [pointer.type, int32, int32, int32])
    hint = b.module.declare_intrinsic("llvm.prefetch", [pointer.type], form)
    b.call(hint, [pointer, int32(0), int32(3), int32(1)])  # to read, soon, data


def _every_lane(b: Any, word: Any, form: Any = _LANES) -> Any:
    first = b.insert_element(form(None), b.trunc(word, form.element), cgutils.int32_t(0))
    return b.shuffle_vector(first, first, ir.VectorType(cgutils.int32_t, form.count)(None))


def _at_any_width(operation: Callable[..., Any]) -> Callable[..., Any]:
    """Its last argument is `bits`. That is a constant, so LLVM keeps only the code for one."""

    def emit(b: Any, *arguments: Any) -> Any:
        result = _LANES(None)
        for bits, form in _PARTS.items():
            given = [b.bitcast(x, form) if x.type == _LANES else x for x in arguments[:-1]]
            is_meant = b.icmp_signed("==", arguments[-1], WORD(bits))
            result = b.select(is_meant, b.bitcast(operation(b, *given), _LANES), result)
        return result

    return emit


def _lesser_in(b: Any, chosen: Any, numbers: Any, number: Any) -> Any:
    count = numbers.type.count
    marks = b.bitcast(b.trunc(chosen, ir.IntType(count)), ir.VectorType(cgutils.bool_t, count))
    ceiling = b.or_(_every_lane(b, number, numbers.type), b.sext(b.not_(marks), numbers.type))
    return b.select(b.icmp_unsigned("<", ceiling, numbers), ceiling, numbers)


def _differ(b: Any, x: Any, y: Any) -> Any:
    marks = b.bitcast(b.icmp_signed("!=", x, y), ir.IntType(LANES))
    return b.icmp_unsigned("!=", marks, marks.type(0))


def _store(b: Any, words: Any, vector: Any) -> None:
    b.store(vector, b.bitcast(words, vector.type.as_pointer()), align=8)


def _store_parts(form: Any, b: Any, words: Any, lanes: Any) -> None:
    _store(b, words, b.zext(b.bitcast(lanes, form), ir.VectorType(WORD, form.count)))


def _compare_and_swap(b: Any, word: Any, old: Any, new: Any) -> Any:
    return b.extract_value(b.cmpxchg(word, old, new, "seq_cst"), 1)


def _lesser_halves(b: Any, *words: Any) -> Any:
    x, y = (b.bitcast(word, ir.VectorType(cgutils.int32_t, 2)) for word in words)
    return b.bitcast(b.select(b.icmp_unsigned("<", x, y), x, y), WORD)


def _marked_where_equal(b: Any, lanes: Any, x: Any, y: Any, mark: Any) -> Any:
    equal = b.sext(b.icmp_signed("==", x, y), x.type)
    return b.or_(lanes, b.and_(equal, _every_lane(b, mark, x.type)))


_INSTRUCTIONS: dict[Callable[..., Any], Callable[..., Any]] = {
    language.call_python: _call_python,
    language.after: pointers.after,
    language.address: lambda b, words: b.ptrtoint(words, WORD),
    language.words_at: lambda b, place: b.inttoptr(place, WORDS),
    language.size: lambda b, S: b.ctpop(S),
    language.lowest: lambda b, S: b.cttz(S, cgutils.false_bit),
    language.bit_length: lambda b, word: b.sub(WORD(64), b.ctlz(word, cgutils.false_bit)),
    language.high_bits: lambda b, word, dropped: b.lshr(word, dropped),
    language.modulo: lambda b, word, modulus: b.urem(word, modulus),
    language.lesser_halves: _lesser_halves,
    language.prefetch: _prefetch,
    language.atomic_load: lambda b, word: b.load_atomic(word, "acquire", 8),
    language.compare_and_swap: _compare_and_swap,
    language.atomic_add: lambda b, word, amount: b.atomic_rmw("add", word, amount, "seq_cst"),
    language.load: lambda b, words: b.load(b.bitcast(words, _LANES.as_pointer()), align=8),
    language.store: _store,
    language.store_halves: partial(_store_parts, _PARTS[32]),
    language.store_quarters: partial(_store_parts, _PARTS[16]),
    language.every_lane: _every_lane,
    language.plus: lambda b, x, y: b.add(x, y),
    language.minus: _at_any_width(lambda b, x, number: b.sub(x, _every_lane(b, number, x.type))),
    language.greater: _at_any_width(lambda b, x, y: b.select(b.icmp_signed(">", x, y), x, y)),
    language.differ: _differ,
    language.lesser_in: _at_any_width(_lesser_in),
    language.marked_where_equal: _at_any_width(_marked_where_equal),
}
_WORDS_TOUCHED: dict[Callable[..., Any], int] = {
    language.atomic_load: 1,
    language.compare_and_swap: 1,
    language.atomic_add: 1,
    language.load: LANES,
    language.store: LANES,
    language.store_halves: 2 * LANES,
    language.store_quarters: 4 * LANES,
}
"""Every instruction that reads or writes at its first argument, and how many words."""


def symbol(function: Callable[..., Any]) -> str:
    """The name of a compiled function's code."""
    return f"{function.__module__.rpartition('.')[2]}.{function.__name__}"


def _call(context: Any, builder: Any, function: Any, form: Any, arguments: Any) -> Any:
    """Call a compiled function, and unwind if it does."""
    convention = context.call_conv
    caller = context.fndesc
    if (caller.modname, caller.qualname) == (function.__module__, function.__name__):
        callee = builder.function
    else:
        kind = convention.get_function_type(form.return_type, form.args)
        callee = cgutils.get_or_insert_function(builder.module, kind, symbol(function))
    status, result = convention.call_function(
        builder, callee, form.return_type, form.args, arguments
    )
    with cgutils.if_unlikely(builder, status.is_error):
        convention.return_status_propagate(builder, status)
    return result


def lowered(function: Callable[..., Any]) -> Any:
    """An instruction, or the call of a compiled function, as a numba intrinsic."""
    form = signature(function)

    def emit(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        if MARKS[function] != "instruction":
            return _call(context, builder, function, form, arguments)
        arguments = list(arguments)
        if count := _WORDS_TOUCHED.get(function):
            arguments[0] = pointers.pointer(context, builder, arguments[0], WORD(0), count)
        result = _INSTRUCTIONS[function](builder, *arguments)
        return context.get_dummy_value() if form.return_type == types.none else result

    def typer(_: Any, *arguments: Any) -> Any:
        return form, emit

    # numba reads the number of arguments from here.
    names = ["context", *Signature.from_callable(function).parameters]
    parameters = [Parameter(name, Parameter.POSITIONAL_OR_KEYWORD) for name in names]
    typer.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return intrinsic(typer)
