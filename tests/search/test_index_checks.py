"""With EXPLORER_CHECK_INDICES=1, a kernel that leaves an array raises and touches nothing."""

import os
from contextlib import closing

import numpy as np
import pytest

from explorer.auction.market import Economy
from explorer.auction.rules import Listing
from explorer.auction.steps import Direction
from explorer.runtime.limits import Limits
from explorer.runtime.threads import Threads
from explorer.search import kernels
from explorer.search.kernels.bids import Bids
from explorer.search.kernels.listing import Lister
from explorer.search.native.language import LANES, scratch
from tests.search import sample_kernel as sample
from tests.search.sample_kernel import KERNEL, Access

if os.environ.get("EXPLORER_CHECK_INDICES") != "1":
    pytest.skip("make test-indices runs these", allow_module_level=True)

LENGTH = 20
INDEXED = ["READ", "WRITE", "ADD", "STORED_ADDRESS", "SWAPPED"]
WORDS_TOUCHED = dict.fromkeys([*INDEXED, "ATOMIC_LOAD", "COMPARE_AND_SWAP", "ATOMIC_ADD"], 1)
WORDS_TOUCHED |= {"LOAD": LANES, "STORE": LANES, "STORE_HALVES": 2 * LANES}


@pytest.fixture(autouse=True, scope="module")
def _compiled():
    KERNEL.wait(Limits())


def access_to(action, shift=0, index=0):
    """The array lies in the middle of a larger one, which shows any write that goes astray."""
    words = np.zeros(3 * LENGTH, np.int64)[LENGTH:-LENGTH]
    other = scratch(3 * LENGTH)
    return Access(
        action=getattr(sample, action), words=words, other=other, shift=shift, index=index
    )


def refusal(access):
    with pytest.raises(IndexError) as caught:
        KERNEL(access)
    assert not access.finished and not access.words.base.any()
    return str(caught.value)


@pytest.mark.parametrize("action", INDEXED)
def test_an_index_may_be_from_the_first_word_to_the_last(action):
    for index in (0, LENGTH - 1):
        access = access_to(action, index=index)
        KERNEL(access)
        assert access.finished
    for index in (-1, LENGTH, 1 << 61, -1 << 63):
        assert f"index {index}: word {index} of an array of 20" in refusal(
            access_to(action, index=index)
        )


@pytest.mark.parametrize(("action", "count"), WORDS_TOUCHED.items())
def test_all_the_words_touched_after_a_shift_must_be_in_the_array(action, count):
    for shift in (0, LENGTH - count):
        access = access_to(action, shift)
        KERNEL(access)
        assert access.finished
    for shift in (-1, LENGTH - count + 1):
        reached = f"word {shift}" if count == 1 else f"words {shift} to {shift + count - 1}"
        assert f"{reached} of an array of 20" in refusal(access_to(action, shift))


def test_a_shift_may_leave_the_array_if_the_index_comes_back():
    for shift in (-1000, 1000):
        access = access_to("WRITE", shift, 3 - shift)
        KERNEL(access)
        assert np.flatnonzero(access.words).tolist() == [3]


def test_no_shift_is_so_large_that_it_reaches_another_array():
    for bits in range(5, 63):
        for shift in (1 << bits, -1 << bits):
            assert "of an array of 20" in refusal(access_to("WRITE", shift))


def test_a_prefetch_may_point_anywhere():
    access = access_to("PREFETCH", 1 << 50)
    KERNEL(access)
    assert access.finished


def test_the_error_names_the_function_even_if_it_is_inlined():
    assert "sample_kernel._touch used index 25" in refusal(access_to("READ", index=25))
    assert "sample_kernel._write used index 25" in refusal(access_to("WRITE", index=25))


@pytest.mark.parametrize("size", [0, 3])
def test_the_padding_of_scratch_words_is_out_of_bounds(size):
    access = Access(action=sample.WRITE, words=scratch(size), index=size)
    assert f"of an array of {size}" in refusal(access)


def test_an_array_that_has_moved_or_was_never_set_has_no_words():
    for access in (Access(action=sample.MOVED, words=scratch(4)), Access(action=sample.READ)):
        with pytest.raises(IndexError, match="gone or was not set"):
            KERNEL(access)


def test_an_array_that_is_not_of_contiguous_words_is_refused():
    for words in (np.zeros(4, np.int32), scratch(4)[::2]):
        with pytest.raises(TypeError, match="int64, and contiguous"):
            Access(words=words)


def test_a_bad_index_in_another_thread_reaches_the_caller():
    with closing(Threads(2, Limits())) as threads:
        threads.start(lambda: KERNEL(access_to("WRITE", index=LENGTH)))
        with pytest.raises(IndexError, match="word 20 of an array of 20"):
            threads.share(lambda job, k: KERNEL(access_to("WRITE")), 1)


def test_the_kernels_of_the_searches_are_checked_too():
    bids = Bids(Economy(((0,), (0,)), (0,)))
    lister = Lister(bids, Listing.ALL, Direction.UP, Threads(1, Limits()))
    lister.wanted = scratch(1)
    with pytest.raises(IndexError, match=r"kernels\.listing\.largest used index 1"):
        kernels.LISTING(lister)
