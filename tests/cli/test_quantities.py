"""The commands, files and figures of markets with quantities."""

import json
import shutil
import zipfile
from pathlib import Path

import pytest

from explorer import Market, Paths, explore, load, prove, read_market, save
from tests import multi_unit
from tests.support import MARKETS, ROOT

BIDS, DIFFERENT = (MARKETS / "quantities" / name for name in ("bids.csv", "different.csv"))
STORED = ROOT / "tests/stored/quantities"


def test_solve_gives_bundles_by_bidder(run):
    found = run("solve", BIDS, "--json").json
    assert (found["bidders"], found["supply"]) == (["North", "East", "South", "West"], [22, 8, 3])
    assert (found["owners"][:2], found["quantity"][:2]) == (["North", "North"], [5, 16])
    assert found["allocation"] == [{"Gold": 16}, {"Gold": 6, "Silver": 8, "Bronze": 3}, {}, {}]
    assert "6×Gold + 8×Silver + 3×Bronze    250   226       24" in run("solve", BIDS).out
    assert "(unsold)  2×item 1" in run("solve", "--values", "5 1", "--supply", "3,0").out


def test_all_ones_print_what_they_did(run):
    for command in ("show", "solve", "sets"):
        for flags in ([], ["--json"]):
            told = run(command, "houses", "--supply", 1, "--quantity", "each=1", *flags)
            assert told == run(command, "houses", *flags)


def test_why_counts_units(run):
    ran = run("sets", BIDS, "--at", "0,2,0", "--why", "Gold,Silver")
    assert "30 units. Bidders need 119 units from it: North (16), East (50), South (34)" in ran.out
    assert "T = {Gold} has 22 units. Of what they need, bidders would take 20 units" in ran.out
    assert "from T: North (16), East (4)." in ran.out
    ran = run("sets", BIDS, "--at", "16,16,11", "--auction", "descending", "--why", "Silver,Gold")
    assert "T = {Silver} has 8 units. Within S, bidders would take 46 units" in ran.out
    assert "only from T: East (46)." in ran.out
    why = run("sets", BIDS, "--at", "0,2,0", "--why", "Silver", "--json").json["why"]
    assert (why["excess"], why["demanding_only"]) == (91, ["East", "South", "West"])


def test_derived_bids_are_never_shown(run):
    flags = DIFFERENT, "--distinct"
    found = run("sets", *flags, "--json").json
    assert found["bundles"][2] == [{"Mon": 1, "Wed": 1}, {"Mon": 1, "Fri": 1}]
    assert found["demand"][2] == ["Mon", "Wed", "Fri"] and len(found["demand"]) == 4
    assert "{Mon+Fri} {Fri} {Mon+Wed,Mon+Fri} {Wed+Fri} " in run("run", *flags).out
    assert "t3      Mon + Wed" in run("walk", *flags, stdin="1\nwhy Mon\nfinish\n").out
    run("prove", *flags, "-o", "cells.json", "-o", "cells.html")
    assert {len(x["demand"]) for x in json.loads(Path("cells.json").read_text())["nodes"]} == {4}
    assert "{Mon + Wed, Mon + Fri}" in Path("cells.html").read_text()


@pytest.mark.parametrize("kind", multi_unit.KINDS)
def test_saved_files_have_format_2_and_read_back(kind):
    for seed in range(6):
        market, _ = multi_unit.drawn(seed, kind)
        graph = explore(market, auction="up-down", start=multi_unit.some_prices(seed, market))
        for result in (graph, prove(market), Paths(graph).shortest()):
            save(result, "result.json")
            assert load("result.json") == result and read_market("result.json") == market
        tabular = not (market.distinct or market.valuations)
        for file in ("m.toml", "m.json", *(["m.csv"] if tabular else [])):
            save(market, file)
            assert read_market(file) == market
        is_plain = market == Market(
            market.values, reserve=market.reserve, bidders=map(str, range(len(market.values)))
        )
        for file in ("m.json", "result.json"):
            assert json.loads(Path(file).read_text())["format"] == (1 if is_plain else 2)


def test_csv_cannot_hold_different_items(run):
    assert "write .toml or .json" in run("show", "courses", "--distinct", "-o", "m.csv").refusal


def test_a_checkpoint_knows_the_quantities(run):
    command = "explore", "--step", "unit", "--checkpoint", "c", "--json"
    assert run(*command, BIDS, "--max-states", 50).status == 3
    assert json.loads(zipfile.ZipFile("c/checkpoint.zip").read("head.json"))["format"] == 4
    assert "another market" in run(*command, BIDS, "--supply", "22,8,4").err
    assert run(*command, BIDS).json["states"] == 373


def test_stored_files_open(run):
    shutil.copytree(STORED, "stored")
    market = read_market("stored/bundles-2.toml")
    assert load("stored/price-graph-2.json") == explore(market)
    assert load("stored/cell-graph-2.json") == prove(read_market("courses", distinct=True))
    assert load("stored/path-2.json")[-1].state.market == read_market(BIDS)
    resumed = run(
        "explore", BIDS, "--step", "unit", "--checkpoint", "stored/checkpoint-4", "--json"
    )
    assert resumed.json["states"] == 373
    command = [
        "verify",
        "--markets",
        "8",
        "--bids",
        "negative",
        "--max-supply",
        "3",
        "--claim",
        "numbered",
        "--json",
    ]
    assert (
        run(*command, "--out", "stored/campaign-4").json["claims"] == run(*command).json["claims"]
    )


@pytest.mark.parametrize("market", [[BIDS], ["courses", "--distinct"], [STORED / "bundles-2.toml"]])
def test_figures_and_tables(market, run):
    flags = [*market, "--rule", "largest"]
    assert run("draw", *flags, "-o", "g.svg", "-o", "g.html").status == 0
    assert run("draw", *flags, "--cells", "-o", "c.svg").status == 0
    assert run("draw", *flags, "--slides", "sankaran", "-o", "s.pdf").status == 0
    assert run("draw", *market, "--mark", "1", "-o", "d.svg").status == 0
    assert run("paths", *flags, "--shortest", "-o", "p.csv", "-o", "p.tex").status == 0
    assert run("sets", *market, "-o", "s.csv", "-o", "s.md").status == 0
    assert "Supplies" in Path("g.svg").read_text() and " at 0" in Path("d.svg").read_text()
    assert "| supply |" in Path("s.md").read_text() or "best surplus" in Path("s.md").read_text()
    head = Path("p.csv").read_text().splitlines()[0].split(",")
    assert len(set(head)) == len(head)
