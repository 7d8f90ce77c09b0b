"""Tables and sentences that several commands print."""

import re
import shutil
import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from rich.cells import cell_len

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.equilibrium import Equilibrium
from explorer.auction.extremes import MINIMUM, Extreme
from explorer.auction.lattice import Inequality
from explorer.auction.market import Market
from explorer.auction.notation import show_prices
from explorer.auction.path import Path
from explorer.auction.state import State
from explorer.cli.terminal import table
from explorer.reports import market_tables
from explorer.reports.demand_text import show_demands
from explorer.reports.labels import are_numbered, labels, row_names, show_amounts
from explorer.runtime.wording import at_most
from explorer.search.cells.revealed import Revealed
from explorer.search.result import Gap

_COLUMNS, _NARROWEST = 80, 16


def fitted(rows: Iterable[Sequence[str]], align: str = "") -> str:
    """A table whose widest columns wrap if it would pass the edge of the terminal."""
    texts = [*rows]
    widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
    room = max(_COLUMNS, shutil.get_terminal_size().columns) - 2 * (len(widths) - 1)
    caps = range(room, _NARROWEST, -1)
    cap = next((cap for cap in caps if sum(min(w, cap) for w in widths) <= room), _NARROWEST)

    def wrapped(text: str) -> list[str]:
        if len(text) <= cap:
            return [text]
        held = re.sub(rf"{{[^{{}}]{{,{cap - 2}}}}}", lambda S: S[0].replace(" ", "\0"), text)
        lines = textwrap.wrap(held, cap, break_long_words=False, break_on_hyphens=False)
        return [line.replace("\0", " ") for line in lines]

    return table((x for row in texts for x in zip_longest(*map(wrapped, row), fillvalue="")), align)


def key(market: Market) -> list[str]:
    """The lines that say what the tables' short labels stand for."""
    lines = labels(market).key
    return [fitted(line.split(": ", 1) for line in lines)] if lines else []


def title(market: Market) -> str:
    """A report's first line. Its names show whether the file was read the right way round."""
    bidders, items = (
        ", ".join(at_most(3, (x if len(x) <= 12 else f"{x[:11]}…" for x in names), "…"))
        for names in (market.bidders, market.items)
    )
    return f"{market}; bidders {bidders}; items {items}"


def heading(auction: Auction) -> str:
    """The rule and the step, after the auction and its start unless those are the paper's."""
    start = prices(auction.market, auction.amounts(auction.start))
    which = "" if auction.is_the_papers else f"{auction.name} from {start}"
    to = "" if auction.economy.extreme is MINIMUM else f"to {auction.extreme}"
    return ", ".join(filter(None, [which, auction.manner, to]))


def goal(auction: Auction) -> tuple[str, str]:
    """p^min or p^max: the symbol, and the prices."""
    return str(auction.extreme), with_unit(auction.market, auction.shown_goal)


def gap(auction: Auction, most: Gap) -> str:
    """What follows the label "gap"."""
    above, below = (money(auction.market, amount) for amount in most)
    return f"at most {above} above {auction.extreme}, and {below} below"


def with_unit(market: Market, text: str) -> str:
    """The text, followed by the market's unit of money if it has one."""
    return f"{text} {market.unit}".rstrip()


def prices(market: Market, p: Iterable[Amount]) -> str:
    """A price vector, with its unit."""
    return with_unit(market, show_prices(p))


def money(market: Market, amount: Amount) -> str:
    """An amount, likewise."""
    return with_unit(market, amounts.text(amount))


def money_label(market: Market, label: str) -> str:
    """The label of a row or a column of amounts, such as "price (k€)"."""
    return f"{label} ({market.unit})" if market.unit else label


def rounds_of_paths(fewest: int | None, most: int | None) -> str:
    """What follows the label "rounds"."""
    if fewest == most:
        return f"{most:,} on every path"
    return f"{fewest:,} to {most:,}, depending on the path"


def cells(count: int) -> str:
    """What follows the label "cells"."""
    return f"{count:,} (regions of prices in which demand is the same)"


def path_table(path: Path, *, keyed: bool = True) -> str:
    """Round, prices, every bidder's demand, and the set raised or lowered."""
    market = labels(path[0].state.market).market
    head, *moves = market_tables.moves(path, market)
    memory_head, *memories = market_tables.memories(path)
    rows = [("round", money_label(market, "prices"), *memory_head, "demand", head)]
    for k, ((state, _), memory, move) in enumerate(zip(path, memories, moves, strict=True)):
        demand = " ".join(show_demands(state, market, ","))
        rows.append((str(k), show_prices(state.prices), *memory, demand, move))
    keys = key(path[0].state.market) if keyed else []
    if keyed and (market.owners != market.bidders or not are_numbered(market.bidders)):
        keys.insert(0, fitted([("demand of", ", ".join(row_names(market)))]))
    return "\n\n".join([fitted(rows, ">"), *keys])


def market_table(market: Market, *, with_reserve: bool = False) -> str:
    """Its numbers, as they were read."""
    content = market_tables.as_read(market, "-inf", with_reserve=with_reserve)
    return table([content.head, *content.body()], " " + ">" * (len(content.head) - 1))


def demand_table(state: State) -> str:
    """The prices, and each bidder's surpluses and demand; in a wide market, the best surplus."""
    content, m = market_tables.of_demand(state), len(state.prices)
    if not market_tables.shows_each_item(state.market):
        bidder, surplus, *rest = content.head
        return fitted([[bidder, money_label(state.market, surplus), *rest], *content.body()], " >")
    body = list(content.body())
    bids, supply = body[: len(state.market.values)], body[len(state.market.values) :]
    price, surplus = (money_label(state.market, label) for label in ("price", "surplus"))
    rows = [["item", *content.head[1:-1], ""], [price, *show_amounts(state.prices), ""], *supply]
    rows.append([f"{surplus} of", *[""] * m, "demands"])
    rows += [[f"  bidder {name}", *rest] for name, *rest in bids]
    return fitted(rows, " " + ">" * m)


def allocation_table(
    equilibrium: Equilibrium, extreme: Extreme = MINIMUM, *, with_values: bool = False
) -> str:
    """Who gets what, at which price and surplus; then what is unsold."""
    content = market_tables.of_equilibrium(equilibrium, extreme)
    if with_values:
        content = market_tables.with_values(content)
    bidder, won, *paid = content.head
    head = [bidder, won, *(money_label(equilibrium.market, label) for label in paid)]
    return fitted([head, *content.body()], "  " + ">" * len(paid))


def count(number: int) -> str:
    """An exact count, with its order of magnitude if it is too long to take in."""
    digits = amounts.text(number)
    if len(digits) <= 15:
        return f"{number:,}"
    return f"{digits} (about {digits[0]}.{digits[1]} × 10^{len(digits) - 1})"


def inequality(market: Market, bound: Inequality, letter: str = "p") -> str:
    """Such as 3 ≤ p(1) − p(2) ≤ 8."""
    low, high = bound.at_least, bound.at_most
    term = " − ".join(f"{letter}({market.items[i]})" for i in bound[:2] if i is not None)
    least, most = show_amounts(bound[2:])
    if low == high:
        return f"{term} = {least}"
    if high is None:
        return f"{term} ≥ {least}"
    return f"{term} ≤ {most}" if low is None else f"{least} ≤ {term} ≤ {most}"


def revealed(given_away: Revealed) -> str:
    """Each bidder's bits and bounds. A range that is still the whole range is left out."""
    market, top = labels(given_away.market).market, given_away.top
    rows = [("bidder", "bits", "what is known of their values")]
    for name, bits, bounds in zip(market.bidders, given_away.bits, given_away.bounds, strict=True):
        known = [inequality(market, x, "v") for x in bounds if x[1:] != (None, 0, top)]
        held = (words.replace(" ", "\u00a0") for words in known)  # so that lines break between them
        rows.append((name, f"{bits:.2f}", ", ".join(held) or "nothing"))
    rows.append(("all", f"{given_away.total:.2f}", ""))
    prior = f"each value is equally likely from 0 to {money(market, top)}"
    lines = fitted(rows, " >").replace("\u00a0", " ")
    return f"Revealed, if demand is seen at every tick, and {prior}:\n{lines}"
