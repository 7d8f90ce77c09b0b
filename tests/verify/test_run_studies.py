"""Studies by runs: listed sizes, chosen measures, statistics and the paired comparison."""

import csv
import pickle
import random
import shutil
import statistics
from decimal import Decimal
from itertools import count
from pathlib import Path

import pytest

import explorer
from explorer import ExplorerError, Paths, RandomMarkets, compare_rules, explore, save
from explorer.verify.studies import timing
from tests.support import EXAMPLE, ROOT

MARKETS = RandomMarkets(15, sizes=[(12, 6), (4, 3)], max_value=30)
SMALL = RandomMarkets(12, bidders=5, items=3)
TWO = ["dgs", "sankaran"]
OWN = ROOT / "configs"


def rounds_of(size, rule):
    markets = RandomMarkets(15, bidders=size[0], items=size[1], max_value=30)
    return [explorer.run(market, rule=rule).rounds for market in markets]


def error_of(figures):
    return statistics.stdev(figures) / len(figures) ** 0.5


@pytest.fixture(scope="module")
def study():
    return compare_rules(
        MARKETS, TWO, runs=1, statistics=["maximum", "median"], paired=True, jobs=1
    )


def test_each_listed_size_has_its_own_markets_and_the_statistics_of_their_runs(study):
    groups = [(x.bidders, x.items, x.rule, x.markets) for x in study.means]
    assert groups == [(n, m, rule, 15) for n, m in MARKETS.sizes for rule in ("mod", "largest")]
    for x in study.means:
        rounds = rounds_of((x.bidders, x.items), x.rule)
        assert (x.rounds_median, x.rounds_maximum) == (statistics.median(rounds), max(rounds))
        expected = statistics.mean(rounds), error_of(rounds)
        assert (float(x.rounds), float(x.rounds_se)) == pytest.approx(expected, abs=5.1e-7)
        assert x.states is x.states_se is None
    again = pickle.loads(pickle.dumps(study))
    assert again == study and again.table == study.table
    assert "15 markets of each size" in study.caption


def test_the_paired_comparison_is_that_of_each_markets_two_runs(study):
    for x, size in zip(study.paired, MARKETS.sizes, strict=True):
        pairs = zip(rounds_of(size, "dgs"), rounds_of(size, "sankaran"), strict=True)
        gaps = [first - second for first, second in pairs]
        lower = sum(gap < 0 for gap in gaps), sum(gap > 0 for gap in gaps)
        assert (x.first, x.second, x.first_lower, x.second_lower) == ("mod", "largest", *lower)
        found = [*map(float, (x.second_share, x.difference, x.difference_se))]
        expected = [lower[1] / 15, statistics.mean(gaps), error_of(gaps)]
        assert found == pytest.approx(expected, abs=5.1e-7)


def test_random_runs_lie_between_the_extremes_and_depend_on_the_seed_alone():
    def rows(**options):
        measures = ["shortest", "rounds", "longest"]
        return compare_rules(SMALL, "ed", runs=4, measures=measures, jobs=1, **options).rows

    assert all(row["shortest"] <= row["rounds"] <= row["longest"] for row in rows())
    assert any(row["rounds"] % 1 for row in rows()) and rows() == rows() != rows(seed=1)


def test_a_random_rule_gives_the_same_study_in_one_process_and_in_two(monkeypatch):
    def at_random(state):
        return state.excess_demand and [random.choice(state.excess_demand)]

    monkeypatch.setattr("explorer.verify.campaigns.batches._SERIAL_SECONDS", -1)
    one, two = (compare_rules(SMALL, [at_random, "ed"], runs=3, jobs=jobs) for jobs in (1, 2))
    assert one == two and one.status == "verified"
    with pytest.raises(ExplorerError, match="is random"):
        compare_rules(SMALL, at_random, measures=["rounds", "states"], jobs=1)


def test_a_users_measure_gets_a_path_or_an_exploration():
    def changes(path):
        return -sum(len(items) for _, items in path)

    def widest(exploration):
        return Paths(exploration).totals(lambda state, items, after: len(items)).greatest

    rows = compare_rules(SMALL, "ed", measures={"a": changes, "b": widest}, jobs=1).rows
    for row, market in zip(rows, SMALL, strict=True):
        assert (row["a"], row["b"]) == (changes(explorer.run(market).path), widest(explore(market)))
    unnamed = {"of_runs": lambda x: isinstance(x, tuple)}
    for runs, of_runs in (None, 0), (2, 1):
        assert compare_rules(EXAMPLE, "ed", measures=unnamed, runs=runs).means[0].of_runs == of_runs


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"measures": "round"}, "unknown measure 'round'"),
        ({"measures": []}, "needs a measure"),
        ({"measures": "states", "runs": 1}, "runs do not measure states"),
        ({"measures": {"rule": len}}, "another use for the name rule"),
        ({"measures": {"auction": len}}, "another use for the name auction"),
        ({"measures": {"x": "states"}}, "keeps its name"),
        ({"measures": [lambda x: 1, lambda x: 2]}, "two measures are named <lambda>"),
        ({"measures": lambda path: None}, "given a path of the market .* returned None"),
        ({"measures": lambda x: x[0]}, r"given an exploration .* raised TypeError.*, line \d+"),
        ({"statistics": "mode"}, "unknown statistic"),
        ({"rules": "ed", "paired": True}, "two rules, not 1"),
        ({"rules": ["A=ed", "A=dgs"]}, "two rules are named A"),
        ({"rules": ["DGS=ed", "dgs"]}, "two rules are named DGS"),
        ({"measures": lambda path: 10**5000}, r"past 10\^1000"),
        ({"rules": "=ed"}, "label may not be empty"),
        ({"runs": 0}, "runs must be"),
    ],
)
def test_what_cannot_be_measured_is_refused(options, words):
    with pytest.raises(ExplorerError, match=words):
        compare_rules(EXAMPLE, **options)


@pytest.mark.parametrize("sizes", [[], [(5,)], [(5, 0)], [("5", 5)], "5x5", (5, 5)])
def test_sizes_are_pairs(sizes):
    with pytest.raises(ExplorerError, match="size"):
        RandomMarkets(sizes=sizes)


def test_the_command_names_rules_for_print_and_writes_only_the_chosen_columns(run):
    Path("a=b.py").write_text("def f(state): return state.excess_demand\ndef g(path): return -1.5")
    rules = ["--rule", "p=1/2=a=b.py:f", "--rule", "dgs", "--measure", "paths,rounds"]
    files = ["-o", "rows.csv", "-o", "s.md", "--means", "m.csv", "--differences", "d.csv"]
    ran = run("study", "example1", *rules, "--measure", "a=b.py:g", "--maximum", *files, "--json")
    assert [row["rule"] for row in ran.json["means"]] == ["p=1/2", "mod"]
    assert ran.json["means"][0]["g_maximum"] == Decimal("-1.5") and len(ran.json["paired"]) == 3
    assert "| 5×3 | p=1/2 | 78.00 | 78 |" in (table := Path("s.md").read_text()) and "DGS" in table
    rows, means, differences = (
        [*csv.DictReader(Path(name).read_text().splitlines())]
        for name in ("rows.csv", "m.csv", "d.csv")
    )
    assert [*rows[0]][-4:] == ["status", "paths", "rounds", "g"] and float(rows[0]["g"]) == -1.5
    assert "states" not in means[0] and Decimal(means[0]["paths_maximum"]) == 78
    assert (differences[0]["measure"], differences[0]["second_lower"]) == ("paths", "1")


def test_a_file_of_settings_takes_labels_and_sizes(run):
    shutil.copytree(OWN, "folder")
    Path("folder/s.toml").write_text(
        'sizes = [[4, 2], "3×2"]\nmarkets = 2\nrule = ["Mine=rules.py:greatest_excess", "D=dgs"]\n'
        'measure = "moved=measures.py:price_changes"\ndifferences = "d.md"'
    )
    ran = run("study", "--config", "folder/s.toml", "--json")
    assert [(x["bidders"], x["rule"]) for x in ran.json["means"][:2]] == [(4, "Mine"), (4, "D")]
    assert ran.json["measures"] == ["moved"] and "Mine lower" in Path("folder/d.md").read_text()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--sizes", "5x5,20"], "'20' is not bidders × items"),
        (["--sizes", "5x5", "--items", 3], "--items does not go with --sizes"),
        (["example1", "--sizes", "5x5"], "--sizes does not go with MARKET"),
        (["--sizes", "5000x5000"], "past the limits"),
        (["--plot", "box", "-o", "s.tex"], "--plot needs a file"),
        (["--means", "s.tex", "--differences", "s.tex"], "would overwrite"),
    ],
)
def test_flags_that_do_not_go_together_are_refused(run, flags, words):
    assert words in run("study", *flags).refusal


def test_a_violated_study_names_the_rule_and_a_market_that_shows_it(run):
    wrong = f"{OWN}/rules.py:single_items"
    flags = ["--sizes", "3x1,4x3", "--markets", 3, "--seed", 5, "--runs", 1, "-o", "s.md"]
    ran = run("study", *flags, "--rule", "dgs", "--rule", f"Mine={wrong}")
    said = " ".join(ran.out.split())
    assert ran.status == 1 and "under rule Mine, some path does not end at p^min in market" in said
    assert "Rule Mine went wrong" in Path("s.md").read_text() and "rule DGS" not in said
    command = next(line for line in ran.out.splitlines() if "explorer generate" in line)
    assert run(*command.split("explorer ")[1].split()).status == 0
    assert run("run", "market.toml", "--rule", wrong).status == 1
    first = run("study", *flags, "--rule", wrong, "--json").json["violations"][0]
    assert first["rule"] == wrong and f"--index {first['market']} " in command


def test_a_study_that_is_too_large_for_graphs_says_so_and_points_to_runs(run, caplog):
    ran = run("study", "--sizes", "3x2,6x4", "--markets", 4, "--max-states", 9, "-o", "s.tex")
    assert ran.status == 3 and "--runs 1" in ran.out and "under rule DGS" in ran.out
    assert "Left out as too large: 4 of 8 markets (4 of 6" in Path("s.tex").read_text()
    study = compare_rules(RandomMarkets(1, sizes=[(100, 4)]), "dgs", max_states=1)
    assert "seldom in reach" in caplog.text and "too large" in study._repr_html_()


def test_a_study_resumes_under_other_labels_and_statistics_but_no_other_runs(study):
    fewer = RandomMarkets(4, sizes=MARKETS.sizes, max_value=30)
    compare_rules(fewer, {"A": "dgs", "B": "sankaran"}, runs=1, out="s", jobs=1)
    options = {"statistics": ["median", "maximum"], "paired": True, "out": "s", "jobs": 1}
    resumed = compare_rules(MARKETS, TWO, runs=1, **options)
    assert resumed == study and resumed.table == study.table
    for other, words in [
        ({}, "runs"),
        ({"runs": 2}, "runs"),
        ({"runs": 1, "seed": 1}, "seed"),
        ({"measures": ["rounds", "states"]}, "graphs"),
        ({"measures": lambda path: 1}, "measures"),
    ]:
        with pytest.raises(ExplorerError, match=f"differs in {words}"):
            compare_rules(MARKETS, TWO, **options, **other)


def test_an_edited_measure_does_not_resume(run):
    flags = "study", "example1", "--measure", "m.py:f", "--rule", "dgs", "--out", "s", "-o", "s.csv"
    Path("m.py").write_text("def f(path): return 1")
    assert run(*flags).status == run(*flags).status == 0
    Path("m.py").write_text("def f(path): return 2")
    assert "differs in measures" in run(*flags).refusal


def test_the_median_of_an_even_number_lies_between_two_and_small_figures_keep_their_digits():
    markets = [explorer.Market([[k], [k]]) for k in (1, 2, 7, 30)]
    measures = {"small": lambda path: path[-1].state.prices[0] / 1000}
    study = compare_rules(markets, "ed", measures=measures, statistics="median")
    assert study.table[1][-2:] == ["0.010 (0.007)", "0.004"]
    assert study.means[0].small_median == Decimal("0.0045")
    with pytest.raises(ExplorerError, match="no paired comparison"):
        save(study, "d.md", paired=True)


def test_a_measure_that_got_explorations_does_not_resume_with_paths():
    def size(given):
        return len(given) if isinstance(given, tuple) else given.states

    compare_rules(EXAMPLE, "dgs", measures=[size, "rounds"], out="s")
    with pytest.raises(ExplorerError, match="differs in measures_of_runs"):
        compare_rules(EXAMPLE, "dgs", measures=[size, "states"], runs=1, out="s")


def test_a_random_measure_and_random_runs_depend_on_no_other_size():
    def means(*sizes):
        measures = ["rounds", lambda path: random.random()]
        markets = RandomMarkets(4, sizes=sizes)
        return compare_rules(markets, "ed", runs=3, measures=measures, jobs=1).means

    assert means((8, 4))[0] == means((3, 2), (8, 4))[1]
    first, second = (compare_rules(SMALL, "ed", runs=runs, jobs=1).means for runs in (1, 5))
    assert first[0].markets == second[0].markets and first[0] != second[0]


def test_a_run_that_went_wrong_by_chance_can_be_repeated(run):
    Path("r.py").write_text(
        "import random\ndef rare(s): return s.excess_demand if random.random() > .02 else []"
    )
    ran = run("study", "example1", "--rule", "r.py:rare", "--runs", 30, "-o", "s.csv")
    flags = next(line for line in ran.out.splitlines() if "To repeat" in line).split()[-4:]
    assert (ran.status, run("run", "example1", "--rule", "r.py:rare", *flags).status) == (1, 1)


def test_an_error_in_a_rule_names_the_market():
    with pytest.raises(ExplorerError, match="in market 1, rule <lambda> at prices"):
        compare_rules(MARKETS, lambda state: [] if len(state.prices) == 6 else 1 / 0, runs=1)


def test_sizes_add_up_and_stay_apart_where_means_go_by_distance(run):
    flags = "--sizes", "6x3", "--sizes", "3x2", "--markets", 3, "--runs", 1, "--rule", "DGS"
    flags += "--auction", "down-up", "--distances", "1,4", "--seed", 2, "--json"
    for plot in ("means", "box", "histogram"):
        ran = run("study", *flags, "-o", "s.md", "-o", "p.svg", "--plot", plot)
        assert ran.status == 0 and "3×2" in Path("p.svg").read_text()
    groups = [(x["bidders"], x["distance"], x["markets"]) for x in ran.json["means"]]
    assert groups == [(6, 1, 3), (6, 4, 3), (3, 1, 3), (3, 4, 3)]
    note = Path("s.md").read_text()
    assert "3 markets of each size" in note and "(uniform, seed 2), with values up to 10." in note


def test_the_keys_of_a_dict_that_holds_no_rules_are_the_rules():
    assert compare_rules(EXAMPLE, {"dgs": "theirs", "ed": None}) == compare_rules(
        EXAMPLE, ["dgs", "ed"]
    )


def test_a_measure_may_have_an_everyday_name():
    names = ["measure", "size", "count"]
    study = compare_rules(SMALL, TWO, measures=dict.fromkeys(names, len), runs=1, paired=True)
    save(study, "s.md")
    save(study, "d.md", paired=True)
    assert "| size | rule | measure | size | count |" in Path("s.md").read_text()
    assert "| 5×3 | count |" in Path("d.md").read_text()
    assert [getattr(study.means[0], name) for name in names] == [study.means[0].size] * 3


@pytest.mark.parametrize(
    ("folder", "flags"),
    [
        ("study", ["--sizes", "6x3,3x2", "--measure", "own.py:moved", "--markets", 4, "-os.csv"]),
        ("worst", ["--sizes", "4x2", "--worst", "own.py:moved", "--markets", 2000]),
    ],
)
def test_stored_runs_and_climbs_resume(run, folder, flags):
    shutil.copytree(ROOT / "tests/stored/runs-3", ".", dirs_exist_ok=True)
    command = "study", "--rule", "dgs", "--runs", 2, *flags, "--jobs", 1, "--json"
    stored = Path(folder, "markets.jsonl").read_bytes()
    assert run(*command, "--out", folder).status == run(*command, "--out", "anew").status == 0
    resumed = Path(folder, "markets.jsonl").read_bytes()
    assert resumed == Path("anew/markets.jsonl").read_bytes() != stored


def test_a_measure_of_graphs_does_not_resume_under_another_seed():
    options = {"measures": lambda exploration: random.random(), "out": "s"}
    assert compare_rules(EXAMPLE, "dgs", **options) == compare_rules(EXAMPLE, "dgs", **options)
    with pytest.raises(ExplorerError, match="differs in seed"):
        compare_rules(EXAMPLE, "dgs", seed=1, **options)


@pytest.mark.parametrize("others", [["--rule", "dgs"], []])
def test_a_slow_study_names_the_rule_that_takes_the_time_and_stores_no_time(
    run, monkeypatch, others
):
    clock = [0]
    monkeypatch.setattr(timing, "SLOW_SECONDS", 5)
    monkeypatch.setattr(timing, "perf_counter", lambda: clock[0])
    monkeypatch.setattr(explorer, "clock", clock, raising=False)
    Path("r.py").write_text(
        "import explorer\ndef slow(state):\n    explorer.clock[0] += 1\n"
        "    return state.excess_demand"
    )
    flags = "--sizes", "4x3", "--markets", 6, "--runs", 1, "-j", 1, "--out", "kept"
    ran = run("study", *flags, *others, "--rule", "Mine=r.py:slow")
    assert ran.status == 0 and ran.err.count("Note: Rule Mine takes 100% of the time of this") == 1
    assert not any("seconds" in file.read_text() for file in Path("kept").glob("*.jsonl"))
    assert [*Path("kept").glob("*.jsonl")]


def test_rules_that_share_the_time_of_a_study_are_not_named(run, monkeypatch):
    monkeypatch.setattr(timing, "SLOW_SECONDS", 5)
    monkeypatch.setattr(timing, "perf_counter", count().__next__)
    ran = run("study", "--markets", 9, "--runs", 1, "-j", 1, "--rule", "dgs", "--rule", "sankaran")
    assert ran.status == 0 and "of the time" not in ran.err
