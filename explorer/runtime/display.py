"""The hook by which a notebook shows a value. `reports/notebook.py` registers the displays."""

from functools import singledispatch


@singledispatch
def as_html(value: object) -> str | None:
    """The value as HTML. With None, a notebook prints its `repr`."""
    return None


class Displayed:
    """A base for the values that a notebook shows as a table."""

    def _repr_html_(self) -> str | None:
        return as_html(self)
