"""The tests of the searches hold each kernel to its plain twin."""

import pytest


@pytest.fixture(autouse=True)
def _with_kernels(kernels):
    """They are compiled first, or else the twins would do the work that tests them."""
