"""What a drawing of nodes and arcs shows, before any layout."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple


class Node(NamedTuple):
    """A box, with some of the marks of `styles`."""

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
    """Nodes and arcs, and the words that explain them."""

    nodes: list[Node]
    arcs: list[Arc]
    caption: list[str]
    """Sentences."""
    meanings: dict[str, str] = field(default_factory=dict)
    """What each mark stands for."""
    key: list[str] = field(default_factory=list)
    """What each short label stands for."""
    main_path: list[int] = field(default_factory=list)
    """The nodes of one path, which the layout keeps straight and at the far right."""
    first_column: int = 0
    """If not zero, the nodes stand in two columns, and so many are in the first."""
    wrap_at: int = 48
    """A node's lines wrap at so many characters."""
    compact: bool = False
    """Whether to save width by smaller gaps, and by no spaces between numbers."""

    def legend(self) -> dict[str, str]:
        """The marks that occur, with their meanings."""
        combinations = {node.marks for node in self.nodes} | {arc.marks for arc in self.arcs}
        used = {mark for marks in combinations for mark in marks}
        return {mark: meaning for mark, meaning in self.meanings.items() if mark in used}

    def paragraphs(self) -> list[str]:
        """The caption, and the key."""
        return [" ".join(f"{sentence}." for sentence in self.caption), *self.key]

    def lines(self, node: Node) -> list[str]:
        """A node's text as it is set. No line breaks within a set."""
        lines = []
        for line in node.lines:
            if len(line) > self.wrap_at:
                unbreakable = re.sub(r"{[^{}]*}", lambda S: S[0].replace(" ", "\0"), line)
                parts = textwrap.wrap(
                    unbreakable, self.wrap_at, break_long_words=False, break_on_hyphens=False
                )
                lines += [part.replace("\0", " ") for part in parts]
            else:
                lines.append(line)
        return [re.sub(r"(?<=[\d∅∞]), (?=-?\d)", ",", x) for x in lines] if self.compact else lines

    def narrower_forms(self) -> Iterator["Diagram"]:
        """The diagram, then set closer, then with its nodes' text on more lines."""
        yield self
        yield replace(self, compact=True)
        longest = max(len(line) for node in self.nodes for line in self.lines(node))
        for wrap_at in (longest * 3 // 5, longest // 3):
            if wrap_at >= 9:
                yield replace(self, compact=True, wrap_at=wrap_at)
