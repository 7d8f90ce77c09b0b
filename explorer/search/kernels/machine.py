"""Machine instructions that numba does not offer. LLVM finds their like on any processor."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

LANES = 8


def _size(_: Any, word: Any) -> Any:
    return word(word), lambda _, builder, __, args: builder.ctpop(args[0])


def _prefetch(_: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        pointer = builder.inttoptr(args[0], cgutils.voidptr_t)
        signature = ir.FunctionType(ir.VoidType(), [pointer.type, *[cgutils.int32_t] * 3])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], signature)
        builder.call(hint, [pointer, *map(cgutils.int32_t, (1, 3, 1))])  # to write, soon, data
        return context.get_dummy_value()

    return types.none(address), emit


def _offer(_: Any, values: Any, best: Any, wants: Any, price: Any, bit: Any, apart: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector, numbers = (ir.VectorType(ir.IntType(bits), LANES) for bits in (64, 32))

        def place(k: int, offset: Any = None) -> Any:
            data = context.make_array(signature.args[k])(context, builder, args[k]).data
            return builder.bitcast(
                builder.gep(data, [offset]) if offset else data, vector.as_pointer()
            )

        def in_every_lane(word: Any) -> Any:
            first = builder.insert_element(vector(None), word, cgutils.int32_t(0))
            return builder.shuffle_vector(first, first, numbers(None))

        value, top, wanted = (builder.load(place(k), align=8) for k in range(3))
        surplus, item = builder.sub(value, in_every_lane(args[3])), in_every_lane(args[4])
        better, tied = (builder.icmp_signed(test, surplus, top) for test in (">", "=="))
        wanted = builder.select(tied, builder.or_(wanted, item), wanted)
        builder.store(builder.select(better, surplus, top), place(1, args[5]), align=8)
        builder.store(builder.select(better, item, wanted), place(2, args[5]), align=8)
        return context.get_dummy_value()

    return types.none(values, best, wants, price, bit, apart), emit


size = intrinsic(_size)
"""The number of items in a set."""
lowest = trailing_zeros
"""The first item of a set that is not empty."""
prefetch = intrinsic(_prefetch)
"""Start to fetch the memory at an address. Any address is harmless."""
offer = intrinsic(_offer)
"""Offer one more item to LANES bidders at once, whose best surplus and demand so far start `best`
and `wants`. The new ones are written `apart` places further on."""
