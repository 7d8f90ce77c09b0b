import io
import json
import math
import signal
import sys
import time
from decimal import Decimal
from functools import partial
from typing import NamedTuple
from unittest import mock

import pytest
from hypothesis import HealthCheck, settings

from explorer.cli import main
from explorer.runtime import threads
from explorer.runtime.errors import log
from explorer.runtime.limits import Limits
from explorer.search.kernels import EVERY
from explorer.search.native import Kernel

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")
# A background job inherits an ignored Ctrl-C, and would pass that on to the commands under test.
signal.signal(signal.SIGINT, signal.default_int_handler)


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_float=Decimal)

    @property
    def refusal(self):
        """The one line that bad input gets."""
        assert (self.status, self.err.count("\n")) == (2, 1), self
        return self.err


@pytest.fixture(autouse=True, scope="session")
def _compiled_when_wanted():
    """A search that asks for its kernel waits for it, so no test races the compiler."""

    def ready(kernel, limits, *, compiling):
        if compiling and not kernel.loaded:
            with limits.paused(), mock.patch.object(log, "disabled", True):
                while not Kernel.ready(kernel, Limits(), compiling=True):
                    assert not kernel.failed
                    time.sleep(0.02)
        return Kernel.ready(kernel, limits, compiling=compiling)

    for kernel in EVERY:
        kernel.ready = partial(ready, kernel)


@pytest.fixture(scope="session")
def kernels():
    """All of them are loaded, and so in the cache for a command that the test starts."""
    for kernel in EVERY:
        kernel.wait(Limits())


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def _threads_as_asked_for(monkeypatch):
    """So that a machine with few cores tests how many threads work together."""
    monkeypatch.setattr(threads, "_may_run", lambda jobs: jobs)


@pytest.fixture(autouse=True)
def _no_study_is_slow(monkeypatch):
    """What a study prints must not depend on the speed of the machine."""
    monkeypatch.setattr("explorer.verify.studies.timing.SLOW_SECONDS", math.inf)


@pytest.fixture
def run(capsys, monkeypatch):
    """Run a command in this process."""

    def run(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        with pytest.raises(SystemExit) as exit:
            main([*map(str, arguments)])
        return Ran(exit.value.code, *capsys.readouterr())

    return run


@pytest.fixture(params=[math.inf, 0], ids=["plain", "compiled"])
def either_twin(request, monkeypatch):
    """Cells are found by one twin alone."""
    monkeypatch.setattr("explorer.search.cells.closure.ARCS_BEFORE_COMPILING", request.param)
