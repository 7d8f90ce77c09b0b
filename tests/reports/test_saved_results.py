"""A saved result is believed only as far as its own graph and market bear it out."""

import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, Paths, explore, load, prove, save, solve
from tests.support import EXAMPLE, markets, started

RESULTS = {
    "right": lambda: explore(EXAMPLE),
    "wrong": lambda: explore(EXAMPLE, rule="overdemanded"),
    "cut": lambda: explore(EXAMPLE, max_states=7),
    "proof": lambda: prove(EXAMPLE),
    "refuted": lambda: prove(EXAMPLE, rule="overdemanded"),
    "cut proof": lambda: prove(EXAMPLE, max_cells=7),
    "path": lambda: Paths(explore(EXAMPLE)).shortest(),
}
PASS = {"status": "verified", "stopped": None}


def revalued(bidder, item, value):
    return lambda saved: saved["market"]["values"][bidder].__setitem__(item, value)


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("wrong", PASS, "its status is 'verified', but its graph gives 'violated'"),
        ("right", {"status": "violated"}, "its status is"),
        ("right", {"status": "proved"}, "its status is"),
        ("cut", {"status": "verified"}, "gives 'incomplete'"),
        ("cut", PASS, "states are left"),
        ("cut", {"paths": "78"}, "its paths is"),
        ("right", {"p_min": [79, 46, 67]}, r"its market gives '\[79, 46, 66\]'"),
        ("right", revalued(0, 0, 25), "wrong length"),
        ("right", {"paths": "79"}, "its paths is '79', but its graph gives '78'"),
        ("right", {"shortest": 3}, "its shortest is"),
        ("right", {"longest": 3}, "its longest is"),
        ("right", {"step": "unit"}, "wrong length"),
        ("right", {"auction": "descending"}, "no step of its auction"),
        ("right", lambda saved: saved["prices"][1].__setitem__(1, 1), "no step of its auction"),
        ("refuted", PASS, "its status is"),
        ("refuted", PASS | {"violation": None}, "it is verified, but its cells show a fault"),
        ("cut proof", PASS, "the counts"),
        ("cut proof", lambda x: x.update(PASS, cells=len(x["nodes"])), "its cells show a fault"),
        (
            "proof",
            {"status": "violated", "violation": {"prices": [0, 0, 0], "reason": ""}},
            "its cells show no fault",
        ),
        ("proof", {"p_min": [0, 0, 0]}, "its p_min is"),
        ("proof", {"cells": 34}, "the counts"),
        ("proof", revalued(0, 0, 25), "not one of its market"),
        ("path", lambda saved: saved["rounds"][0].update(set=["2"]), "does not move its set"),
    ],
)
def test_an_edited_result_is_refused(name, edit, message):
    save(result := RESULTS[name](), "r.json")
    assert load("r.json") == result
    saved = json.loads(Path("r.json").read_text())
    edit(saved) if callable(edit) else saved.update(edit)
    Path("r.json").write_text(json.dumps(saved))
    with pytest.raises(ExplorerError, match=f"r.json: the file is damaged: .*{message}"):
        load("r.json")


@given(
    started(markets(bidders=4, items=3, top=4)),
    st.sampled_from(["ascending", "descending", "down-up", "up-down"]),
    st.sampled_from(["ed", "mod", "largest", "overdemanded", lambda state: []]),
    st.sampled_from([None, None, 1, 3]),
)
@settings(max_examples=80)
def test_whatever_we_save_is_believed(case, auction, rule, most):
    market, start = case
    if rule == "overdemanded" and "-" in auction:
        return
    how = {"auction": auction, "rule": rule, "start": start}
    results = [explore(market, **how, step=step, max_states=most) for step in ("long", "unit")]
    if side := {"ascending": min, "descending": max}.get(auction):
        how["start"] = [*map(side, start, solve(market).p_min)]
    for result in (*results, prove(market, **how, max_cells=most)):
        save(result, "r.json")
        assert load("r.json") == result
