"""The text by which stored runs know a market, and from which its random draws are seeded.

It may never change: checkpoints and campaigns would not resume, and seeds would give other figures.
So it is spelled out here, and owes nothing to the reprs of our classes.
"""

from explorer.auction.market import Economy, Market, has_quantities


def frozen_text(subject: Market | Economy) -> str:
    """A market without quantities has no word of them.

    >>> frozen_text(Economy.of(Market([[5, 1]])))
    'Economy(values=((5, 1),), reserve=(0, 0))'
    """
    text = f"values={subject.values!r}, reserve={subject.reserve!r}"
    if isinstance(subject, Market):
        names = ["bidders", "items", "tick", "unit"]
        if has_quantities(subject):
            names += ["supply", "quantity", "distinct", "owners", "valuations"]
        return f"Market({text}, {', '.join(f'{x}={getattr(subject, x)!r}' for x in names)})"
    if not subject.is_the_papers:
        q = subject.quantities
        kind = "_Ones" if q.are_ones else "Quantities"
        text += f", quantities={kind}(of_bids={q.of_bids}, supply={q.supply}), rows={subject.rows}"
    return f"Economy({text})"


def frozen_numbers(economy: Economy) -> list[object]:
    """The same as JSON, for a checkpoint."""
    q = economy.quantities
    more = [] if economy.is_the_papers else [[q.of_bids, q.supply], economy.rows]
    return [economy.values, economy.reserve, *more]
