"""Each label belongs plainly to one arc, as measured on the SVG that is written."""

import random
import re
from pathlib import Path

import pytest

from explorer import Market, draw, explore, prove
from tests.figures.geometry import doubtful_labels
from tests.support import EXAMPLE

SIZES = [{}, {"width": "3.4in"}, {"width": "22cm", "height": "10cm"}]


@pytest.mark.parametrize("size", SIZES, ids=str)
def test_in_figure_1(size):
    draw(explore(EXAMPLE), "g.svg", **size)
    assert doubtful_labels("g.svg") == ([], 43)


def small_graph(seed):
    """Of states or cells, with 6 to 40 arcs."""
    rng = random.Random(seed)
    search = prove if seed % 3 == 0 else explore
    while True:
        items = rng.choice(["12", "123", "123", "1234", ["villa", "loft", "Barn"]])
        values = [[rng.randint(0, 20) for _ in items] for _ in range(rng.randint(3, 5))]
        market = Market(values, items=list(items))
        result = search(market, auction=rng.choice(["ascending", "descending"]))
        if 6 <= result.arcs <= 40:
            return result


@pytest.mark.parametrize("seed", range(24))
def test_in_small_graphs(seed):
    draw(small_graph(seed), "g.svg", direction="right" if seed % 4 == 0 else "down")
    faults, labels = doubtful_labels("g.svg")
    assert labels and not faults


def test_the_measure_notices_a_label_beside_its_arc():
    draw(small_graph(1), "g.svg")
    svg = Path("g.svg").read_text()
    moved = re.sub(r'(id="a0".*?<text x=")([\d.]+)', lambda x: f"{x[1]}{float(x[2]) + 40}", svg)
    Path("g.svg").write_text(moved)
    assert "a0 is not on its arc" in doubtful_labels("g.svg")[0]
