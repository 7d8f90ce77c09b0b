"""Limits that hold in the middle of long work, which is given no limits of its own.

A user's rule may ask a `State` for a family of millions of sets. The loop that lists them calls
`poll`, and so looks at the limits of whichever run is under way in this thread.
"""

from collections.abc import Callable
from contextvars import ContextVar


class Polling:
    """A block in which `poll` calls `check`, which raises to end the work.

    If a user's code catches that exception, it is raised again at the end of the block. So no
    result rests on work that was cut short.
    """

    def __init__(self, check: Callable[[], None]) -> None:
        self._check = check
        self._raised: Exception | None = None

    def __enter__(self) -> None:
        self._token = _active.set((*_active.get(), self))

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        _active.reset(self._token)
        if self._raised and error is not self._raised and not isinstance(error, KeyboardInterrupt):
            raise self._raised

    def check(self) -> None:
        """Call the check, and remember what it raises."""
        try:
            self._check()
        except Exception as error:
            self._raised = error
            raise


_active: ContextVar[tuple[Polling, ...]] = ContextVar("polling", default=())


def poll() -> None:
    """Give up the work in hand if a run that it serves has met a limit."""
    for polling in _active.get():
        polling.check()
