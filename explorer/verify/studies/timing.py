"""Where the time of a study goes. No result depends on this, and no journal holds it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from time import perf_counter

from explorer.runtime.errors import log
from explorer.verify.campaigns.batches import Record

SLOW_SECONDS = 5
_LARGE_SHARE = 0.75


@contextmanager
def timed(record: Record, rule: str, auction: str) -> Iterator[None]:
    """Note the time of a block in a record. An auction that is a function has no rule."""
    start = perf_counter()
    try:
        yield
    finally:
        record.setdefault("seconds", []).append((rule, auction, perf_counter() - start))


class Timing:
    """It tells the user, once, which rule or auction makes a study slow."""

    def __init__(self, printed: Mapping[str, str], *, even_if_alone: bool) -> None:
        self._printed = printed
        self._even_if_alone = even_if_alone
        self._seconds: dict[str, float] = defaultdict(float)
        self._has_told = False

    def take_from(self, record: Record) -> None:
        """The record is left without its times."""
        for rule, auction, seconds in record.pop("seconds", ()):
            who = f"Rule {self._printed[rule]}" if rule else f"The auction {auction}"
            self._seconds[who] += seconds
        whole = sum(self._seconds.values())
        if self._has_told or whole < SLOW_SECONDS:
            return
        slowest, seconds = max(self._seconds.items(), key=lambda entry: entry[1])
        if seconds >= _LARGE_SHARE * whole and (len(self._seconds) > 1 or self._even_if_alone):
            log.warning("%s takes %d%% of the time of this study.", slowest, 100 * seconds / whole)
            self._has_told = True
