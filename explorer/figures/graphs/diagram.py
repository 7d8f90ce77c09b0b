"""What a drawing of nodes and arcs shows, before any layout."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from explorer.figures.render import styles
from explorer.figures.render.options import DOWN, RIGHT
from explorer.figures.render.scene import Point, text_width

_VECTOR = re.compile(r"\([^()]*, [^()]*\)")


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


def label_size(label: str) -> Point:
    """The gap that an arc leaves for its label."""
    return complex(text_width(label) + 2, styles.FONT_SIZE + 2)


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
    stacked: bool = False
    """Whether each node's vector is set as a column."""
    ways_to_draw_less: str = ""
    """The flags that a refusal of its size can name."""
    direction: str = DOWN
    """The way that the arcs run."""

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
        if self.stacked:
            return node.lines[0].strip("()").split(", ")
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
        are_vectors = all(_VECTOR.fullmatch("".join(node.lines)) for node in self.nodes)
        if self.direction == RIGHT and are_vectors:
            yield replace(self, stacked=True)
            yield replace(self, stacked=True, compact=True)
        yield replace(self, compact=True)
        longest = max(len(line) for node in self.nodes for line in self.lines(node))
        for wrap_at in (longest * 3 // 5, longest // 3):
            if wrap_at >= 9:
                yield replace(self, compact=True, wrap_at=wrap_at)

    def with_label_nodes(self) -> "Diagram":
        """The same, where each arc that has a label runs to a node for it, and on from there.

        Nodes keep their numbers, and an arc's number goes to its second half. The new nodes and the
        first halves follow, in the order of the arcs. All of those have the mark `LABEL`.
        """
        nodes, second_halves, first_halves = list(self.nodes), [], []
        label_between = {}
        for source, target, label, marks in self.arcs:
            if label:
                label_between[source, target] = len(nodes)
                first_halves.append(Arc(source, len(nodes), "", marks | {styles.LABEL}))
                nodes.append(Node((label,), frozenset([styles.LABEL])))
            second_halves.append(Arc(len(nodes) - 1 if label else source, target, "", marks))
        main_path = self.main_path[:1]
        for step in pairwise(self.main_path):
            if step in label_between:
                main_path.append(label_between[step])
            main_path.append(step[1])
        return replace(self, nodes=nodes, arcs=second_halves + first_halves, main_path=main_path)
