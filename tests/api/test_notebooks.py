"""How the public objects show in a notebook."""

from unittest import mock
from xml.etree import ElementTree

import nbclient
import nbformat
import pytest

from explorer import Market, Paths, explore, prove
from explorer.auction import state
from tests.figures.support import measured
from tests.support import (
    EXAMPLE,
    ODD,
    ODD_NAMES,
    ROOT,
)


def test_notebooks_show_tables_drawings_and_summaries():
    table = ElementTree.fromstring(ODD._repr_html_())
    assert [cell.text for cell in table.find("tr")][1:] == ODD_NAMES
    assert "<svg" in explore(EXAMPLE)._repr_html_() and "<svg" in prove(EXAMPLE)._repr_html_()
    summary = explore(EXAMPLE, step="unit")._repr_html_()
    assert "1,012 states" in summary and "<svg" not in summary
    drawn = ElementTree.fromstring(explore(ODD)._repr_html_())
    for page in (table, drawn):  # a name with $ in it starts no formula
        assert "mathjax_ignore" in page.get("class").split()


@pytest.mark.slow
def test_the_example_notebook_runs_and_shows_no_raw_repr(monkeypatch, tmp_path):
    for folder in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR"):
        monkeypatch.setenv(folder, str(tmp_path))
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", 4)
    nbclient.execute(notebook, timeout=200)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [x.data.get("text/html") for x in outputs if x.output_type == "execute_result"]
    assert len(shown) >= 8 and all(shown) and any("<svg" in page for page in shown)
    assert measured("counterexample.pdf")[0] == pytest.approx(244.8)


def test_a_long_path_works_out_only_the_rounds_that_it_shows():
    path = Paths(explore(Market([[200], [200]]), step="unit")).shortest()
    with mock.patch.object(state, "demand", wraps=state.demand) as demand:
        page = path._repr_html_()
    assert page.count("<tr>") == 34 and "…" in page and demand.call_count == 32
