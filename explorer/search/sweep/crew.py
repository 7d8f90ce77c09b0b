"""How many threads should work. One that has to wait for a core holds up all the others."""

import threading
import time

_LEAST_SECONDS = 0.01
"""A shorter stretch of work says too little."""
_MOST_WAITING = 0.15
"""The share of their time for which the threads may be kept from running."""
_FIRST_PAUSE, _LONGEST_PAUSE = 0.5, 5.0
"""Seconds until all threads are tried again."""


class Crew:
    """It notices that other programs hold cores, or that a user's rule holds Python's lock."""

    def __init__(self, size: int) -> None:
        self.awake = self._size = size
        self.rested = 0.0
        """The seconds for which those that are awake have slept, for want of work."""
        self.needed = threading.Event()
        """The others wait for this."""
        self._pause = _FIRST_PAUSE
        self._retry = 0.0
        self.start_stretch()

    def start_stretch(self) -> None:
        """All that are awake work from now on."""
        self._start, self._start_used, self.rested = time.perf_counter(), time.process_time(), 0

    def end_stretch(self) -> None:
        """Keep awake only as many as there were cores for them."""
        now = time.perf_counter()
        seconds, used = now - self._start, time.process_time() - self._start_used
        has_waited = used + self.rested < (1 - _MOST_WAITING) * seconds * self.awake
        if self.awake > 1 and seconds > _LEAST_SECONDS and has_waited:
            self.awake = max(1, min(self.awake - 1, round(used / seconds)))
            self.needed.clear()
            self._retry = now + self._pause
            self._pause = min(2 * self._pause, _LONGEST_PAUSE)
        elif self.awake == self._size:
            self._pause = self._pause if has_waited else _FIRST_PAUSE
        elif now > self._retry:
            self.awake = self._size
            self.needed.set()
