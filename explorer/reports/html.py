"""Tables for a notebook, in which users' text stays text."""

from collections.abc import Iterable, Sequence
from html import escape

from explorer.runtime.wording import at_most

NO_MATHS = 'class="tex2jax_ignore mathjax_ignore"'
"""A notebook would set what lies between two dollar signs as a formula."""
MAX_ROWS, MAX_COLUMNS = 31, 21
_CAPTION = "text-align: left; width: max-content; max-width: 40em"
"""It would be wrapped to the width of the table, however narrow that is."""


def html_table(
    caption: str, head: Sequence[str], rows: Iterable[Sequence[str]], notes: Iterable[str] = ()
) -> str:
    """The first rows and columns of a table whose first column holds names."""

    def line(texts: Sequence[str], tag: str) -> str:
        name, *rest = map(escape, at_most(MAX_COLUMNS, texts, "…"))
        return f"<tr><th>{name}</th>{''.join(f'<{tag}>{x}</{tag}>' for x in rest)}</tr>"

    body = "".join(line(row, "td") for row in at_most(MAX_ROWS, rows, ["…"]))
    span = min(len(head), MAX_COLUMNS + 1)
    for note in notes:
        body += f'<tr><td colspan="{span}" style="text-align: left">{escape(note)}</td></tr>'
    return (
        f'<table {NO_MATHS}><caption style="{_CAPTION}">{escape(caption)}</caption>'
        f"{line(head, 'th')}{body}</table>"
    )
