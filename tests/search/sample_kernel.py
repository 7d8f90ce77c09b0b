"""A kernel that touches an array wherever it is told to, for the tests of index checks."""

from pathlib import Path

from explorer.search.native import Kernel
from explorer.search.native.language import (
    Struct,
    Words,
    address,
    after,
    atomic_add,
    atomic_load,
    call_python,
    compare_and_swap,
    compiled,
    every_lane,
    inlined,
    load,
    prefetch,
    store,
    store_halves,
    words_at,
)

KERNEL = Kernel(__name__, Path(__file__).parent)
READ, WRITE, ADD, LOAD, STORE, STORE_HALVES = range(6)
ATOMIC_LOAD, COMPARE_AND_SWAP, ATOMIC_ADD, STORED_ADDRESS, SWAPPED, PREFETCH, MOVED = range(6, 13)


class Access(Struct):
    """One action on `words`, `shift` words on. Those that take an index are given `index`."""

    action: int
    words: Words
    other: Words
    shift: int
    index: int
    result: int
    finished: int

    def on_request(self, request):
        """Move the words, as a vector does when it grows."""
        self.words = self.words.copy()


@compiled
def run(access: Access) -> None:
    _touch(access, after(access.words, access.shift), access.action, access.index)
    access.finished = 1


@compiled
def _touch(access: Access, words: Words, action: int, index: int) -> None:
    if action == READ:
        access.result = words[index]
    elif action == WRITE:
        _write(words, index)
    elif action == ADD:
        words[index] += 1
    elif action == LOAD:
        store(access.other, load(words))
    elif action == STORE:
        store(words, every_lane(-1))
    elif action == STORE_HALVES:
        store_halves(words, every_lane(-1))
    elif action == ATOMIC_LOAD:
        access.result = atomic_load(words)
    elif action == COMPARE_AND_SWAP:
        compare_and_swap(words, 0, 1)
    elif action == ATOMIC_ADD:
        atomic_add(words, 1)
    elif action == STORED_ADDRESS:
        access.other[0] = address(words)
        words_at(access.other[0])[index] = -1
    elif action == SWAPPED:
        access.words, access.other = access.other, words
        access.other[index] = -1
    elif action == PREFETCH:
        prefetch(words)
    elif action == MOVED:
        call_python(access, 0)
        words[index] = -1


@inlined
def _write(words: Words, index: int) -> None:
    words[index] = -1
