"""How compiled code gets from `Words` to memory: at once, or by way of `index_checks`.

Only the compiling process imports this.
"""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from explorer.search.native import index_checks
from explorer.search.native.index_checks import ORIGIN, POSITION_BITS, POSITION_MASK

WORD = ir.IntType(64)
WORDS = WORD.as_pointer()
CHECK = "explorer_checked_address"
_CHECK_ARGUMENTS = [cgutils.voidptr_t, WORD, WORD, WORD]
"""The name of the function that asks, a handle, an index, and a count of words."""


def unwind_if_zero(builder: Any, word: Any) -> None:
    """To numba a result of 1 is an exception, which every caller passes on."""
    with cgutils.if_unlikely(builder, builder.icmp_signed("==", word, WORD(0))):
        builder.ret(cgutils.int32_t(1))


def pointer(context: Any, builder: Any, words: Any, index: Any, count: int) -> Any:
    """The pointer by which to read or write `count` words, from words[index] on."""
    if not index_checks.ENABLED:
        return builder.gep(words, [index])
    form = ir.FunctionType(WORD, _CHECK_ARGUMENTS)
    check = cgutils.get_or_insert_function(builder.module, form, CHECK)
    caller = f"{context.fndesc.modname}.{context.fndesc.qualname}"
    name = context.insert_const_string(builder.module, caller)
    address = builder.call(check, [name, builder.ptrtoint(words, WORD), index, WORD(count)])
    unwind_if_zero(builder, address)
    return builder.inttoptr(address, WORDS)


def after(builder: Any, words: Any, count: Any) -> Any:
    """The words from that place on. They may lie outside the array, as long as none is used."""
    if not index_checks.ENABLED:
        return builder.gep(words, [count])
    handle = builder.ptrtoint(words, WORD)
    position = builder.add(builder.and_(handle, WORD(POSITION_MASK)), count)
    # A position that overflowed would change the number of the array.
    fits = builder.icmp_unsigned("<=", position, WORD(POSITION_MASK))
    position = builder.select(fits, position, WORD(POSITION_MASK))
    number_bits = builder.and_(handle, WORD(~POSITION_MASK))
    return builder.inttoptr(builder.or_(number_bits, position), WORDS)


def check_function() -> str:
    """LLVM code for CHECK. It returns an address, or else tells Python and returns 0."""
    module = ir.Module()
    table = ir.GlobalVariable(module, WORD, "explorer_arrays")
    report_form = ir.FunctionType(ir.VoidType(), _CHECK_ARGUMENTS)
    report = ir.Function(module, report_form, "explorer_bad_index")
    check = ir.Function(module, ir.FunctionType(WORD, _CHECK_ARGUMENTS), CHECK)
    check.attributes.add("noinline")  # a copy at every index would take long to compile
    _, handle, index, count = check.args
    b = ir.IRBuilder(check.append_basic_block())

    entry = b.gep(table, [b.mul(b.lshr(handle, WORD(POSITION_BITS)), WORD(2))])
    address = b.load(entry)
    length = b.load(b.gep(entry, [WORD(1)]))
    first = b.add(b.sub(b.and_(handle, WORD(POSITION_MASK)), WORD(ORIGIN)), index)
    too_low = b.icmp_signed("<", first, WORD(0))
    too_high = b.icmp_signed(">", first, b.sub(length, count))
    with cgutils.if_unlikely(b, b.or_(too_low, too_high)):
        b.call(report, check.args)
        b.ret(WORD(0))
    b.ret(b.add(address, b.mul(first, WORD(8))))
    return str(module)
