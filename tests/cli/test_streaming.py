"""Long output is written as it comes, and within the limits."""

import tracemalloc
from pathlib import Path

import pytest

import explorer
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Cause, Stop


@pytest.mark.parametrize("kind", ["csv", "md", "json"])
@pytest.mark.slow
def test_a_long_path_is_saved_without_holding_the_demand_of_every_round(kind):
    market = explorer.RandomMarkets(bidders=200, items=3, max_value=300)[0]
    result = explorer.run(market, step="unit", rule="sankaran")
    explorer.save(explorer.run(market, max_rounds=1), f"first.{kind}")
    tracemalloc.start()
    explorer.save(result, f"run.{kind}")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    explorer.save(result.path, f"path.{kind}")
    assert Path(f"run.{kind}").read_bytes() == Path(f"path.{kind}").read_bytes()
    assert result.rounds > 250 and peak < 20 * 200 * result.rounds  # a demand set takes 216 bytes


@pytest.mark.parametrize("kind", ["csv", "md", "tex", "json"])
def test_a_limit_that_is_met_while_a_run_is_written_leaves_no_file(run, monkeypatch, kind):
    def after_the_run(*arguments, **more):
        result = explorer.run(*arguments, **more)
        monkeypatch.setattr(Limits, "reason_to_stop", lambda _: Stop(Cause.MEMORY, 50))
        return result

    monkeypatch.setattr("explorer.api.searches.run", after_the_run)
    ran = run("run", "example1", "--max-memory", 5000, "-o", f"p.{kind}")
    assert ran.status == 3 and "not written: the memory limit" in ran.err
    assert not [*Path().iterdir()]


@pytest.mark.parametrize("flags", [["--sample", 10**12], ["--list"]])
@pytest.mark.slow
def test_paths_are_shown_as_they_come_until_the_time_is_up(run, flags):
    flags = ["paths", "example1", "--step", "unit", "--max-seconds", 1, *flags]
    ran, report = run(*flags), run(*flags, "--json").json
    assert ran.status == 3 and ran.out.endswith(
        "was reached; no more paths are shown (unit steps)\n"
    )
    assert (report["status"], report["stopped"]) == (
        "incomplete",
        "the limit of 1 second was reached",
    )
    assert report["shown"]
