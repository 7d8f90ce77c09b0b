"""What drawings of graphs show, names as text in each format, and lists of figures."""

import subprocess
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

import networkx
import pygraphviz
import pytest

from explorer import ExplorerError, Market, Paths, State, draw, explore, prove
from explorer.api.drawing import Drawing
from tests.support import (
    EXAMPLE,
    ODD,
    ODD_NAMES,
    ROOT,
    known,
    market_file,
    program,
)

TWO_ODD = Market([[5, 1], [4, 3], [1, 4]], items=ODD_NAMES[::2], unit="$x$")


def dot_of(result, **options):
    draw(result, "g.dot", **options)
    return pygraphviz.AGraph("g.dot")


def labels(graph, mark=""):
    return {node.attr["label"] for node in graph if mark in (node.attr["class"] or "")}


def texts(file):
    return "\n".join(x.text or "" for x in ElementTree.parse(file).iterfind(".//{*}text"))


def test_figure_1_has_the_marks_of_the_paper():
    graph = dot_of(explore(EXAMPLE))
    styles = Counter(edge.attr["style"] for edge in graph.edges())
    assert styles == {"solid": 20, "dashed": 17, "bold": 4, "dashed,bold": 2}
    assert (len(graph), len(labels(graph, "shaded"))) == (24, 8)
    assert labels(graph, "pmin") == {"(79, 46, 66)"}
    assert "Sankaran" in graph.graph_attr["label"]


@pytest.mark.parametrize("options", [{}, {"width": "3.4in"}, {"direction": "right"}])
def test_figure_1_has_sankarans_path_at_one_side(options):
    chosen = Drawing(explore(EXAMPLE), **options).figure.layout
    assert chosen.flaws.nodes_beyond_main_path == 0


def test_unexpanded_states_and_wrong_sinks_are_marked_as_such():
    cut = dot_of(explore(EXAMPLE, max_states=1))
    assert (len(labels(cut, "open")), labels(cut, "wrong"), labels(cut, "pmin")) == (
        3,
        set(),
        set(),
    )
    result = explore(EXAMPLE, rule="overdemanded")
    graph = dot_of(result, highlight="wrong-sink")
    assert len(labels(graph, "wrong")) == 19
    assert labels(graph, "chosen") == {str(state.prices) for state, _ in result.witness}


def test_parts_and_highlights_are_the_right_states():
    result = explore(EXAMPLE)
    whole, a, b = result.to_networkx(), (0, 0, 8), (37, 4, 28)
    between = {a, b} | networkx.descendants(whole, a) & networkx.ancestors(whole, b)
    assert labels(dot_of(result, between=(b, a))) == set(map(str, between))
    near = {*networkx.ego_graph(whole, b, 2), *networkx.ego_graph(whole.reverse(), b, 2)}
    assert labels(dot_of(result, around=b, radius=2)) == set(map(str, near))
    assert len(labels(dot_of(result, highlight="sankaran"), "chosen")) == 7
    with pytest.raises(ExplorerError, match="no path leads"):
        draw(result, "g.dot", between=[(33, 0, 0), (0, 0, 8)])


def test_a_part_of_an_endless_graph_is_drawn(run):
    flags = ["--step", "unit", "--around", "0,0,0,0,0", "--radius", 1, "-o", "p.dot"]
    assert run("draw", market_file("huge/8x5-trillions.csv"), *flags).status == 0
    arcs = len(State(known("huge/8x5-trillions.csv")).excess_demand)
    assert len(pygraphviz.AGraph("p.dot")) == 1 + arcs


@pytest.mark.parametrize("flags", [["--step", "unit"], ["--cells"]])
def test_a_graph_too_large_to_read_is_refused_with_the_ways_round(run, flags):
    refusal = run("draw", market_file("huge/16x8.csv"), *flags, "-o", "g.svg").refusal
    assert "too many to read" in refusal and "--force" in refusal and not Path("g.svg").exists()


@pytest.mark.parametrize(
    ("subject", "options"),
    [
        (lambda: explore(ODD), {}),
        (lambda: prove(TWO_ODD), {}),
        (lambda: State(ODD), {"mark": [0]}),
        (lambda: Paths(explore(ODD)).shortest(), {}),
        (lambda: explore(TWO_ODD), {"plane": True}),
    ],
)
def test_names_stay_text_in_svg(subject, options):
    draw(subject(), "g.svg", style="colour", **options)
    assert ODD_NAMES[0] in texts("g.svg") and ODD_NAMES[2] in texts("g.svg")
    assert "@font-face" in Path("g.svg").read_text()


@pytest.mark.parametrize(
    "subject", [lambda: explore(ODD), lambda: prove(TWO_ODD), lambda: State(ODD)]
)
def test_tikz_compiles_alone_and_as_a_fragment_with_names_as_text(subject, caplog):
    draw(subject(), "alone.tex")
    draw(subject(), "part.tikz", style="colour")
    Path("paper.tex").write_text(
        r"\documentclass{article}\usepackage{tikz}\begin{document}\input{part.tikz}\end{document}"
    )
    for name in ("paper.tex", "alone.tex"):
        command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", name]
        subprocess.run(command, check=True, capture_output=True)
    text = subprocess.check_output([program("pdftotext"), "alone.pdf", "-"], text=True)
    assert "<b>&</b> 50%" in text and "[U+6771]" in text and text.count("\f") == 1
    assert "pdflatex cannot show" in caplog.text


@pytest.mark.slow
def test_the_gallery_is_rebuilt_whole(run):
    Path("configs").mkdir()
    for name in ("figures.toml", "example1.toml", "auctions.py"):
        Path("configs", name).write_bytes((ROOT / "configs" / name).read_bytes())
    assert run("figures", "configs/figures.toml").status == 0
    kept = {x.name for glob in ("figure1.*", "gallery-*") for x in (ROOT / "outputs").glob(glob)}
    of_other_commands = "guesses", "simulation", "privacy", "check"
    kept -= {f"gallery-{name}.png" for name in of_other_commands}
    assert {path.name for path in Path("outputs").iterdir()} == kept


def test_a_bad_figure_is_named_before_any_is_drawn(run):
    entry = '[[figure]]\nmarket = "example1"\noutput = "g.dot"\n'
    Path("f.toml").write_text(f'{entry}{entry}styl = "colour"\n')
    assert "figure 2: unknown key 'styl'" in run("figures", "f.toml").refusal
    assert not Path("g.dot").exists()
