"""walk."""

import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

import click

from explorer.auction.equilibrium import solve
from explorer.auction.market import Market
from explorer.auction.notation import show_count, show_prices, show_set
from explorer.auction.rules import find_rule
from explorer.auction.state import TooLarge
from explorer.cli import options, terminal, views
from explorer.cli.terminal import say, table
from explorer.errors import ExplorerError, brief
from explorer.figures import drawing
from explorer.figures.scope import Scope
from explorer.formats.results import load_path
from explorer.search.walk import PAGE, Choice, Walk

_HELP = (
    ("1, 2, …", "raise the set with that number"),
    ("raise ITEMS", "raise a set given by its items, such as 1,3"),
    ("why ITEMS", "say why a set is or is not in excess demand"),
    ("more", "list more sets"),
    ("back", "take the last round back"),
    ("finish [RULE]", "let a rule finish: sankaran (the default), dgs, ed or FILE.py:NAME"),
    ("path", "show the path so far"),
    ("save FILE.json", "save the path"),
    ("replay FILE.json", "start again and take a saved path"),
    ("draw FILE", "draw the path in its graph, or its prices if the graph is too large"),
    ("quit", "leave"),
)


@click.command(short_help="Choose the sets yourself, round by round.")
@options.one_market
@options.rule
@options.step()
@click.option("--replay", type=click.Path(), metavar="FILE", help="Start with a saved path.")
def walk(market: Market, rule: str, step: str, replay: str | None) -> int:
    """Run the auction by hand. Type help for the commands; they may come from a pipe.

    \b
    Example: printf '1\\nwhy 1,2\\nfinish dgs\\n' | explorer walk example1
    """
    dialogue = _Dialogue(Walk(market, find_rule(rule), step))
    if replay:
        dialogue.walk.replay(load_path(replay))
    say(market, f"rule {dialogue.walk.rule.name}, {step} steps; type help for the commands")
    dialogue.show()
    for line in _lines():
        word, _, rest = line.strip().partition(" ")
        if word.lower() in ("q", "quit", "exit"):
            break
        try:
            dialogue.obey(word.lower(), rest.strip())
        except ExplorerError as error:
            terminal.fail(error, terminal.BAD_INPUT)
    return terminal.STATUS["violated"] if dialogue.went_wrong else 0


def _lines() -> Iterator[str]:
    if not sys.stdin.isatty():
        for raw in sys.stdin.buffer:
            line = raw.decode(errors="replace").strip()
            say(f"> {line}")
            yield line
        return
    with suppress(ImportError):
        import readline  # noqa: F401  (it gives input() its line editing)
    with suppress(EOFError):
        while True:
            yield input("> ")
    say("")


class _Dialogue:
    def __init__(self, walk: Walk) -> None:
        self.walk, self._market = walk, walk.state.market
        self._offered: list[Choice] = []
        self._more: Iterator[Choice] = iter(())
        self._listed = 0
        self.went_wrong = False

    def obey(self, word: str, rest: str) -> None:
        walk = self.walk
        moves: dict[str, Callable[[], None]] = {
            "raise": lambda: walk.choose(options.item_set(self._market, rest)),
            "back": walk.back,
            "b": walk.back,
            "finish": lambda: walk.finish(find_rule(rest or "sankaran")),
            "replay": lambda: walk.replay(load_path(rest)),
        }
        others: dict[str, Callable[[], None]] = {
            "why": lambda: say(views.why(walk.state, options.item_set(self._market, rest))),
            "more": self._list_more,
            "path": lambda: say(views.path_table(walk.path)),
            "save": lambda: self._write(rest, lambda: drawing.save(walk.path, rest)),
            "draw": lambda: self._write(rest, lambda: self._draw(rest)),
            "help": lambda: say(table(_HELP)),
            "?": lambda: say(table(_HELP)),
            "": lambda: None,
        }
        if word in ("raise", "why", "save", "replay", "draw") and not rest:
            raise ExplorerError(f"type {next(form for form, _ in _HELP if form.startswith(word))}")
        if word in others:
            return others[word]()
        if word in moves:
            moves[word]()
        elif word in map(str, range(1, self._listed + 1)) and not rest:
            walk.choose(self._offered[int(word) - 1].items)
        else:
            numbers = f"a number up to {self._listed}, or " * bool(self._listed)
            raise ExplorerError(f"{brief(word)} is no choice here: type {numbers}help")
        return self.show()

    def show(self) -> None:
        state = self.walk.state
        say("", f"Round {len(self.walk.path) - 1}, at {show_prices(state.prices)}", "")
        say(views.demand_table(state), "")
        self._more, self._listed, self.went_wrong = self.walk.choices(), 0, False
        self._offered = list(islice(self._more, 1))
        if self._offered:
            return self._list_more()
        equilibrium = solve(self._market)
        say(views.path_table(self.walk.path), "")
        self.went_wrong = state.prices != equilibrium.p_min
        if self.went_wrong:
            return say(f"The auction ends here, but p^min is {show_prices(equilibrium.p_min)}.")
        say("The auction ends at p^min, with this allocation:", views.allocation_table(equilibrium))
        return say("", "Type back, save FILE.json, draw FILE or quit.")

    def _list_more(self) -> None:
        self._offered += islice(self._more, PAGE)
        start, self._listed = self._listed, min(len(self._offered), self._listed + PAGE)
        if start == self._listed:
            raise ExplorerError("there are no more sets")
        say(table(map(self._row, range(start, self._listed)), ">"))
        if self._listed < len(self._offered):
            say("…and more: type more, or raise ITEMS")

    def _row(self, k: int) -> list[str]:
        S, after, dgs, sankaran, outlook = self._offered[k]
        row = [f"{k + 1}.", f"raise {show_set(self._market, S)}"]
        rise = max(b - a for a, b in zip(self.walk.state.prices, after.prices, strict=True))
        row.append(f"to {show_prices(after.prices)}" if len(after.prices) <= 8 else f"by {rise}")
        row.append(", ".join(["DGS"] * dgs + ["Sankaran"] * sankaran))
        if not outlook:
            return [*row, ""]
        paths, fewest, most = outlook
        rounds = f"{fewest:,} to " * (fewest < most) + show_count(most, "round")
        return [*row, f"then {show_count(paths, 'path')} of {rounds}" if most else "the end"]

    def _draw(self, file: str) -> None:
        walk = self.walk
        try:
            result = drawing.explore_to_draw(self._market, walk.rule, walk.step, Scope())
            drawing.draw(result, file, highlight=walk.path)
        except TooLarge:
            say("The graph is too large to draw, so this is a plot of the path's prices.")
            drawing.draw(walk.path, file)

    def _write(self, file: str, write: Callable[[], None]) -> None:
        write()
        say(f"Wrote {file}")
