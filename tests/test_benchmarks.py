"""The helpers of the benchmarks."""

import explorer
from benchmarks import loop, measuring


def test_the_plain_loop_takes_as_many_rounds_as_a_run_of_dgs():
    for market in explorer.RandomMarkets(20, sizes=[(12, 6)], max_value=30):
        assert loop.rounds_of_dgs(market.values) == explorer.run(market, rule="dgs").rounds


def status_after(*values, kind="ratio", **goal):
    """The exit status, and how many of the values were left when the part had been measured."""
    bench, left = measuring.Bench(None, "", 1), iter(values)
    bench.run(lambda bench: getattr(bench, kind)("speed", next(left), **goal))
    return bench.sum_up(), len([*left])


def test_a_goal_that_is_not_met_is_listed_and_does_not_fail(capsys):
    assert status_after(3.5, 0, least=4) == (0, 1)
    assert "goal not yet met: speed: 3.50, for a goal of at least 4" in capsys.readouterr().out
    assert status_after(1.3, 0, least=2, fails_at=1.05) == (0, 1)
    assert status_after(100, 0, kind="seconds", most=2) == (0, 1)


def test_a_slowing_fails_if_it_shows_twice(capsys):
    assert status_after(2, 4, least=4) == (0, 0)
    assert "not yet met" not in capsys.readouterr().out
    assert status_after(2, 2, least=4) == status_after(8, 8, most=5) == (1, 0)
    assert status_after(301, 301, kind="megabytes", most=300) == (1, 0)
    assert capsys.readouterr().out.count("FAILED") == 3
