"""walk: run the auction by hand."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import compress, islice
from pathlib import Path
from typing import Any

import click

from explorer.api import figure_searches, kinds
from explorer.api.drawing import Drawing
from explorer.api.files import save
from explorer.api.names import find_rule, find_specification
from explorer.api.traces import read_trace
from explorer.auction.demand import Items
from explorer.auction.equilibrium import solve
from explorer.auction.market import Market
from explorer.auction.memories import show_memory, show_state
from explorer.auction.state import State
from explorer.auction.steps import Direction
from explorer.cli import market_options, options, outputs, path_views, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.cli.terminal import say
from explorer.figures.graphs.parts import GraphPart
from explorer.reports.labels import labels, show_move
from explorer.reports.why import explanation
from explorer.runtime import ownership
from explorer.runtime.errors import ExplorerError, Incomplete, TooLarge, brief
from explorer.runtime.ownership import Output
from explorer.runtime.wording import show_count
from explorer.search.walk import PAGE, Choice, IllegalMove, Walk, set_labels, walk_of

_HELP = (
    ("1, 2, …", "make the move with that number"),
    ("raise ITEMS", "raise a set given by its items, such as 1,3"),
    ("lower ITEMS", "lower such a set, where prices fall"),
    ("why ITEMS", "say why a set may or may not move"),
    ("more", "list more moves"),
    ("back", "take the last round back"),
    ("finish [RULE]", "let a rule finish: sankaran (the default), dgs, ed or FILE.py:NAME"),
    ("path", "show the path so far"),
    ("save FILE", "save the path as .json, or its table as .tex, .csv or .md"),
    ("replay FILE", "start again and take a saved path, or a table of prices"),
    ("draw FILE", "draw the path in its graph, or its prices if that is too large"),
    ("slides FILE.pdf", "draw a slide for each round"),
    ("quit", "leave"),
)


@click.command(
    cls=SectionedCommand, short_help="Be the auctioneer: choose the sets yourself, round by round."
)
@options.rule
@options.step()
@options.auction
@Section.LIMITS.option(
    "--replay",
    type=click.Path(),
    metavar="FILE",
    help="Go on from the end of a saved path, or of a table of prices.",
)
@options.outputs(
    kinds.PATHS, "When you leave, write the path as data (.json) or as a table (.tex, .csv, .md)."
)
@options.graph_figure
@market_options.one_market
def walk(
    market: Market, replay: str | None, output: Sequence[str], page: Options, **how: Any
) -> int:
    """Be the auctioneer: see the demand in each round, and choose the set whose prices move.

    Type help during the auction to see what you can do. Your choices may also come from a pipe,
    and then an illegal move gives the exit status 1, and any other line that is refused 2.
    The options for figures apply to those that you ask for with draw or slides.

    Example: explorer walk example1
    Example: echo "finish dgs" | explorer walk example1 -o path.md
    """
    dialogue = _Dialogue(walk_of(find_specification(**how).apply(market)), page)
    if replay:
        dialogue.replay(replay)
    for file in output:
        ownership.require_no_input(file)
    say(
        views.title(market),
        f"{views.heading(dialogue.walk.auction)}; type help for the commands",
        *views.key(market),
    )
    dialogue.show()
    refusals = set()
    for line in _lines():
        word, _, rest = line.strip().partition(" ")
        if word.lower() in ("q", "quit", "exit"):
            break
        try:
            dialogue.obey(word.lower(), rest.strip())
        except ExplorerError as error:
            is_illegal = isinstance(error, IllegalMove)
            status = terminal.STATUS["violated"] if is_illegal else terminal.BAD_INPUT
            refusals.add(terminal.fail(error, status))
    for file in output:  # one that was replayed on the way is an input by now
        dialogue.write(Output(file, named=not ownership.is_input(Path(file))), dialogue.save)
    if dialogue.went_wrong:
        return terminal.STATUS["violated"]
    return 0 if sys.stdin.isatty() else min(refusals, default=0)  # a person can try again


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
    def __init__(self, walk: Walk, page: Options) -> None:
        self.walk, self._market, self._page = walk, walk.auction.market, page
        self._short = labels(self._market).market
        self._offered: list[Choice] = []
        self._more: Iterator[Choice] = iter(())
        self._may_be_more = False
        self._listed = 0
        self.went_wrong = False

    @property
    def _state(self) -> State:
        return self.walk.route[-1]

    def obey(self, word: str, rest: str) -> None:
        walk = self.walk
        moves: dict[str, Callable[[], None]] = {
            "raise": lambda: walk.choose(self._set(rest), Direction.UP),
            "lower": lambda: walk.choose(self._set(rest), Direction.DOWN),
            "back": walk.back,
            "b": walk.back,
            "finish": lambda: walk.finish(find_rule(rest) if rest else None),
            "replay": lambda: self.replay(rest),
        }
        others: dict[str, Callable[[], None]] = {
            "why": lambda: self._explain(self._set(rest)),
            "more": self._list_more,
            "path": lambda: say(views.path_table(walk.path)),
            "save": lambda: self.write(Output(rest), self.save),
            "draw": lambda: self.write(Output(rest), self._draw),
            "slides": lambda: self.write(Output(rest), self._slides),
            "help": lambda: say(views.fitted(_HELP)),
            "?": lambda: say(views.fitted(_HELP)),
            "": lambda: None,
        }
        if word in ("raise", "lower", "why", "save", "replay", "draw", "slides") and not rest:
            raise ExplorerError(f"type {next(form for form, _ in _HELP if form.startswith(word))}")
        if word in others:
            return others[word]()
        if word in moves:
            moves[word]()
        elif word in map(str, range(1, self._listed + 1)) and not rest:
            walk.route.append(self._offered[int(word) - 1].leads_to)
        else:
            numbers = f"a number up to {self._listed}, or " if self._listed else ""
            raise ExplorerError(f"{brief(word)} is no choice here: type {numbers}help")
        return self.show()

    def replay(self, file: str) -> None:
        self.walk.replay(read_trace(file, self.walk.auction))

    def _explain(self, S: Items) -> None:
        state, direction = self.walk.auction.sets_to_show(self._state)
        say(explanation(state, S, direction))

    def _set(self, text: str) -> Items:
        """The labels on the screen come before the names that they stand for."""
        with suppress(ExplorerError):
            return options.item_set(self._short, text)
        return options.item_set(self._market, text)

    def show(self) -> None:
        state = self._state
        say(
            "",
            f"Round {len(self.walk.route) - 1}, at {views.prices(self._market, state.prices)}",
            "",
        )
        if state.memory is not None:
            say(f"{self.walk.auction.remembers.capitalize()}: {show_memory(state.memory)}", "")
        say(views.demand_table(state), "")
        self._more, self._may_be_more = self.walk.choices()
        self._listed = 0
        self.went_wrong = self.walk.came_back
        if self.went_wrong:
            say("The auction has been here before, so it need never end.", "")
        self._offered = list(islice(self._more, 1))
        if self._offered:
            self._list_more()
        else:
            self._show_the_end(state)

    def _show_the_end(self, state: State) -> None:
        auction, route = self.walk.auction, self.walk.route
        say(path_views.route_table(auction, route, len(route) - 1, keyed=False), "")
        self.went_wrong = not auction.meets_target(state)
        target, goal = auction.target, " is ".join(views.goal(auction))
        if self.went_wrong:
            missed = goal if target.is_a_point else f"the target is {target} ({goal})"
            say(f"The auction ends here, but {missed}.")
            if cause := auction.wrong_side:
                say(f"That is because {cause}.")
            return
        if target.is_a_point:
            allocation = views.allocation_table(solve(self._market), auction.extreme)
            say(f"The auction ends at {target}, with this allocation:", allocation)
        else:
            say(f"The auction ends {target.where}; {goal}.")
        say("", "Type back, save FILE, draw FILE, slides FILE.pdf or quit.")

    def _list_more(self) -> None:
        self._offered += islice(self._more, PAGE)
        start, self._listed = self._listed, min(len(self._offered), self._listed + PAGE)
        if start == self._listed:
            raise ExplorerError(
                "no more sets were found" if self._may_be_more else "there are no more sets"
            )
        say(views.fitted(map(self._row, range(start, self._listed)), ">"))
        if self._listed < len(self._offered):
            say(f"…and more: type more, or {self.walk.direction.verb} ITEMS")
        elif self._may_be_more:
            say(f"…and there may be more: type {self.walk.direction.verb} ITEMS")

    def _row(self, k: int) -> list[str]:
        after, minimal, largest, remaining = self._offered[k]
        auction, here = self.walk.auction, self._state
        row = [f"{k + 1}.", show_move(self._short, here, after)]
        if len(after.prices) <= 8 or not auction.rule_name:
            row.append(f"to {show_state(after)}")
        else:
            row.append(f"by {path_views.size_of_move(auction, here, after)}")
        row.append(", ".join(compress(set_labels(auction), (minimal, largest))))
        if not remaining:
            return [*row, ""]
        paths, fewest, most = remaining
        rounds = show_count(most, "round")
        if fewest < most:
            rounds = f"{fewest:,} to {rounds}"
        return [*row, f"then {show_count(paths, 'path')} of {rounds}" if most else "the end"]

    def _draw(self, file: Output) -> None:
        walk = self.walk
        try:
            result = figure_searches.sweep_to_draw(walk.auction, GraphPart())
            Drawing(result, highlight=walk.path, **self._page).write(file)
        except (TooLarge, Incomplete):
            say("The graph is too large to draw, so this is a plot of the path's prices.")
            Drawing(walk.path, **self._page).write(file)

    def _slides(self, file: Output) -> None:
        Drawing(self.walk.auction, "colour", slides=self.walk.path, **self._page).write(file)

    def save(self, file: Output) -> None:
        save(self.walk.path, file, width=self._page["width"], min_font=self._page["min_font"])

    def write(self, file: Output, writer: outputs.Writer) -> None:
        writer(file)
        say(f"Wrote {file}")
