"""What a kernel may use beyond integers and loops. `lowering` gives each its machine code."""

import ctypes
from collections.abc import Callable
from typing import Any, ClassVar, Literal, NewType, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from explorer.search.native import index_checks

_F = TypeVar("_F", bound=Callable[..., Any])
Words: TypeAlias = NDArray[Any]
"""An array of int64. A kernel sees only its address: for checks, see `index_checks`."""
Lanes = NewType("Lanes", int)
"""LANES words that are worked on at once."""
LANES = 8
WHOLE, HALVES, QUARTERS = 64, 32, 16
"""The `bits` of each number in some lanes. Smaller ones lie side by side, so more fit."""

MARKS: dict[Callable[..., Any], Literal["compiled", "inlined", "instruction"]] = {}
"""The functions that a kernel may call, each with the decorator that it has."""


def compiled(function: _F) -> _F:
    """Mark a function of a kernel. Its annotations are its machine types."""
    MARKS[function] = "compiled"
    return function


def inlined(function: _F) -> _F:
    """Mark one that is compiled into its callers, where its constant arguments fold away."""
    MARKS[function] = "inlined"
    return function


def instruction(function: _F) -> _F:
    """Declare an operation that only compiled code can do."""
    MARKS[function] = "instruction"
    return function


def scratch(size: int) -> Words:
    """Zeroed words that share no cache line with another thread's."""
    return np.zeros(size + 2 * LANES, np.int64)[LANES : LANES + size]


def _address(words: Words) -> int:
    """The word by which a kernel knows an array."""
    if index_checks.ENABLED:
        return index_checks.handle_of(words)
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(words.data))
    except (TypeError, ValueError):  # this way serves any array, and takes three times as long
        return int(words.ctypes.data)


def _word_at(offset: int) -> property:
    return property(lambda struct: struct._words[offset])


class Struct:
    """Words that Python and kernels share: one for each annotated integer, array or struct.

    The first word points back to this object. An integer is kept in its word alone. An array or a
    struct is also an ordinary attribute, which keeps it alive.
    """

    offsets: ClassVar[dict[str, int]]
    _storage: ClassVar[Any]

    def __init_subclass__(cls) -> None:
        cls.offsets = {name: k + 1 for k, name in enumerate(cls.__annotations__)}
        cls._storage = ctypes.c_int64 * (len(cls.offsets) + LANES)
        for name, kind in cls.__annotations__.items():
            if kind is int:
                setattr(cls, name, _word_at(cls.offsets[name]))

    def __init__(self, **fields: Any) -> None:
        words = self._storage(id(self))
        object.__setattr__(self, "_words", words)
        object.__setattr__(self, "address", ctypes.addressof(words))
        for name, value in fields.items():
            setattr(self, name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        if offset := self.offsets.get(name):
            if isinstance(value, int):
                self._words[offset] = value
                return
            self._words[offset] = value.address if isinstance(value, Struct) else _address(value)
        object.__setattr__(self, name, value)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(name)  # mypy so allows attributes that no kernel sees

    def on_request(self, request: int) -> None:
        """Answer a kernel's `call_python`, by changing fields. An exception ends the kernel."""
        raise NotImplementedError


# mypy: disable-error-code="empty-body"


@instruction
def call_python(struct: Struct, request: int) -> None:
    """Call the struct's `on_request`. Kernels never allocate, so this is how they get room."""


@instruction
def after(words: Words, count: int) -> Words:
    """The words from that place on. It may lie outside the array, if nothing there is used."""


@instruction
def address(words: Words) -> int:
    """Where the words are, as a word that can be stored."""


@instruction
def words_at(place: int) -> Words:
    """The words at such an address."""


@instruction
def size(S: int) -> int:
    """The number of items in a set."""


@instruction
def lowest(S: int) -> int:
    """The first item of a set; 64 if it is empty."""


@instruction
def bit_length(word: int) -> int:
    """As for Python's integers."""


@instruction
def high_bits(word: int, dropped: int) -> int:
    """A shift to the right that brings in zeros."""


@instruction
def modulo(word: int, modulus: int) -> int:
    """The remainder of a word that is not negative."""


@instruction
def lesser_halves(a: int, b: int) -> int:
    """The lesser of the low halves and the lesser of the high halves, all without sign."""


@instruction
def prefetch(words: Words) -> None:
    """Start to fetch the memory there, which may be anywhere."""


@instruction
def atomic_load(word: Words) -> int:
    """Read a word that other threads write, and with it all that they wrote before."""


@instruction
def compare_and_swap(word: Words, old: int, new: int) -> bool:
    """Change such a word in one step, unless it is no longer `old`."""


@instruction
def atomic_add(word: Words, amount: int) -> None:
    """Add to such a word in one step."""


@instruction
def load(words: Words) -> Lanes:
    """The first LANES words."""


@instruction
def store(words: Words, lanes: Lanes) -> None:
    """Write the first LANES words."""


@instruction
def every_lane(word: int) -> Lanes:
    """The word in each lane."""


@instruction
def plus(a: Lanes, b: Lanes) -> Lanes:
    """The sum in each lane."""


@instruction
def minus(lanes: Lanes, number: int, bits: int) -> Lanes:
    """Each of their numbers less this one."""


@instruction
def greater(a: Lanes, b: Lanes, bits: int) -> Lanes:
    """The greater of each two numbers."""


@instruction
def differ(a: Lanes, b: Lanes) -> bool:
    """Whether any lane does."""


@instruction
def lesser_in(chosen: int, lanes: Lanes, number: int, bits: int) -> Lanes:
    """The numbers whose bits are set in `chosen` are lowered to this one. None has a sign."""


@instruction
def store_halves(words: Words, lanes: Lanes) -> None:
    """Write each half word as a word."""


@instruction
def store_quarters(words: Words, lanes: Lanes) -> None:
    """Write each quarter of a word as a word."""


@instruction
def marked_where_equal(lanes: Lanes, a: Lanes, b: Lanes, mark: int, bits: int) -> Lanes:
    """The numbers at which a equals b gain the bits of the mark."""
