"""Limits that hold in the middle of long work, which is given no limits of its own.

A user's rule may ask a `State` for a family of millions of sets. The loop that lists them calls
`poll`, and so looks at the limits of whichever run is under way in this thread. A user's own loop
calls nothing of ours, so under a time limit a watchdog thread interrupts it.
"""

import ctypes
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar

_LOOK_SECONDS, _PATIENCE = 0.2, 5
"""A block is interrupted once it has been past its limit at so many looks."""


class _Interrupted(BaseException):
    """It passes a user's `except Exception`."""


class Polling:
    """A block in which `poll` calls `check`, which raises to end the work.

    If a user's code catches that exception, it is raised again at the end of the block. So no
    result rests on work that was cut short. A `timed` block ends even if it never polls.
    """

    def __init__(self, check: Callable[[], None], *, timed: bool = False) -> None:
        self._check, self._timed = check, timed
        self._raised: Exception | None = None
        self._overdue_looks = 0

    def __enter__(self) -> None:
        self._token = _active.set((*_active.get(), self))
        if self._timed:
            self._thread = threading.get_ident()
            _WATCHDOG.watch(self)

    def __exit__(self, _: object, error: BaseException | None, __: object) -> None:
        if self._timed:
            _WATCHDOG.release(self)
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

    def require_uncut(self) -> None:
        """Raise again now whatever a user's code has caught, before its answer is used."""
        if self._raised:
            raise self._raised

    def interrupt_if_stuck(self) -> None:
        """From the watchdog's thread."""
        try:
            self._check()
        except Exception as error:
            self._overdue_looks += 1
            if self._overdue_looks >= _PATIENCE:
                self._raised = error
                _interrupt(self._thread)


_active: ContextVar[tuple[Polling, ...]] = ContextVar("polling", default=())


def poll() -> None:
    """Give up the work in hand if a run that it serves has met a limit."""
    for polling in _active.get():
        polling.check()


class _Watchdog:
    """One thread, which lives while there are timed blocks."""

    def __init__(self) -> None:
        self._blocks: set[Polling] = set()
        self._lock = threading.Lock()
        self._running = False

    def watch(self, block: Polling) -> None:
        self._blocks.add(block)
        with self._lock:
            if not self._running:
                _allow_waking()
                threading.Thread(target=self._patrol, daemon=True).start()
                self._running = True

    def release(self, block: Polling) -> None:
        self._blocks.discard(block)

    def _patrol(self) -> None:
        while True:
            time.sleep(_LOOK_SECONDS)
            for block in [*self._blocks]:
                if block in self._blocks:
                    block.interrupt_if_stuck()
            with self._lock:
                if not self._blocks:
                    self._running = False
                    return


_WATCHDOG = _Watchdog()


def _allow_waking() -> None:
    """Only a signal with a handler ends a sleep, and only in the main thread. SIGURG is spare."""
    in_main = threading.current_thread() is threading.main_thread()
    if sys.platform != "win32" and in_main and signal.getsignal(signal.SIGURG) is signal.SIG_DFL:
        signal.signal(signal.SIGURG, lambda *_: None)


def _interrupt(thread: int) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread), ctypes.py_object(_Interrupted)
    )
    if sys.platform != "win32" and thread == threading.main_thread().ident:
        signal.pthread_kill(thread, signal.SIGURG)
