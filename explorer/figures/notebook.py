"""How markets and results show in a notebook."""

from contextlib import suppress
from html import escape

from explorer.auction.market import Market
from explorer.auction.notation import show_amounts, show_count, show_prices
from explorer.errors import ExplorerError
from explorer.figures import page
from explorer.figures.other_diagrams import cell_diagram
from explorer.figures.price_diagram import price_diagram
from explorer.search.exploration import Exploration, graph_of
from explorer.search.proof import Proof

_ROWS, _COLUMNS, _DRAWN = 30, 20, 120


def html(subject: Market | Exploration | Proof) -> str:
    """A market as a table; a result as a summary, with its drawing if it is small."""
    if isinstance(subject, Market):
        return _table(subject)
    size, noun = (
        (subject.cells, "cell") if isinstance(subject, Proof) else (subject.states, "state")
    )
    summary = (
        f"<p><b>{subject.status}</b>: {escape(str(subject.market))}; {show_count(size, noun)}, "
        f"{show_count(subject.arcs, 'arc')}; p<sup>min</sup> = {show_prices(subject.p_min)}</p>"
    )
    if size <= _DRAWN and subject.arcs <= 3 * _DRAWN:
        with suppress(ExplorerError):
            if isinstance(subject, Proof):
                diagram = cell_diagram(subject)
            else:
                diagram = price_diagram(subject, [*range(len(graph_of(subject)))], None)
            return summary + page.inline_svg(diagram, "colour", 10)
    return summary


def _table(market: Market) -> str:
    def row(name: str, texts: list[str], tag: str) -> str:
        shown = texts[:_COLUMNS] + ["…"] * (len(texts) > _COLUMNS)
        cells = "".join(f"<{tag}>{escape(text)}</{tag}>" for text in shown)
        return f"<tr><th>{escape(name)}</th>{cells}</tr>"

    named = [*zip(market.bidders[:_ROWS], market.values, strict=False)]
    named += [("…", ())] * (len(market.bidders) > _ROWS)
    named += [("reserve", market.reserve)] * any(market.reserve)
    body = "".join(row(name, show_amounts(values), "td") for name, values in named)
    return (
        f'<table class="tex2jax_ignore mathjax_ignore"><caption>{escape(str(market))}</caption>'
        f"{row('', list(market.items), 'th')}{body}</table>"
    )
