"""What a drawing shows and how each mark looks, for every format that draws nodes and arcs."""

import textwrap
from dataclasses import dataclass, field
from typing import NamedTuple

STYLES = ("print", "colour")

SHADED, P_MIN, WRONG, OPEN = "shaded", "pmin", "wrong", "open"
NODE_MARKS = (SHADED, P_MIN, WRONG, OPEN)
DASHED, BOLD, SOLID = "dashed", "bold", "solid"
CHOSEN, FADED = "chosen", "faded"


class Node(NamedTuple):
    """A box. Its marks are some of the names above."""

    lines: tuple[str, ...]
    marks: frozenset[str] = frozenset()


class Arc(NamedTuple):
    """An arrow between two nodes, by their numbers."""

    source: int
    target: int
    label: str
    marks: frozenset[str] = frozenset()


@dataclass
class Diagram:
    """Nodes and arcs, before any layout."""

    nodes: list[Node]
    arcs: list[Arc]
    caption: list[str]
    meanings: dict[str, str] = field(default_factory=dict)
    """What each mark stands for."""
    spine: list[int] = field(default_factory=list)
    """The nodes to keep at the far right."""
    left: int = 0
    """If not zero, the nodes stand in two columns, and so many are in the first."""

    def legend(self) -> list[tuple[str, str]]:
        """The marks that occur, with their meanings."""
        used = set[str]().union(*{x.marks for x in self.nodes}, *{x.marks for x in self.arcs})
        return [(mark, meaning) for mark, meaning in self.meanings.items() if mark in used]

    def caption_lines(self) -> list[str]:
        """The caption, no wider than a figure."""
        return textwrap.wrap(" ".join(f"{sentence}." for sentence in self.caption), 76)

    def text(self) -> str:
        """Every character that is shown."""
        lines = (line for node in self.nodes for line in node.lines)
        return "".join(
            {*self.caption, *self.meanings.values(), *lines, *(a.label for a in self.arcs)}
        )


class Look(NamedTuple):
    """Colours as #rrggbb, and a width in points."""

    line: str
    text: str
    fill: str
    width: float


def look(marks: frozenset[str], style: str) -> Look:
    """Colours come from Okabe and Ito's palette, and never carry a meaning alone."""
    colour = style == "colour"
    line, text, fill = "#000000", "#000000", "#ffffff"
    if colour:
        line = "#d55e00" if BOLD in marks else "#0072b2" if DASHED in marks else "#333333"
    if SHADED in marks:
        fill = "#f9e3b0" if colour else "#d4d4d4"
    if P_MIN in marks and colour:
        fill = "#b3e2d5"
    if FADED in marks:
        line, text, fill = "#bbbbbb", "#808080", "#eeeeee" if SHADED in marks else "#ffffff"
    if WRONG in marks:
        text, fill = "#ffffff", "#999999" if FADED in marks else "#000000"
    return Look(line, text, fill, 3.0 if BOLD in marks else 1.6 if CHOSEN in marks else 1.0)
