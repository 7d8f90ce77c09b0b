"""The tables that a notebook shows for our values. To import this module registers them."""

from explorer.auction.equilibrium import Equilibrium
from explorer.auction.market import Market
from explorer.auction.path import Rounds
from explorer.auction.state import State
from explorer.reports import campaign_results, market_tables, study_results
from explorer.reports.html import MAX_ROWS, html_table
from explorer.reports.labels import show_amounts
from explorer.reports.tabular import Table
from explorer.runtime.display import as_html
from explorer.runtime.wording import show_count
from explorer.search.graphs.lengths import Lengths
from explorer.search.runs.run import Run
from explorer.verify.campaigns.finding import Found
from explorer.verify.campaigns.report import Counterexample, Report
from explorer.verify.studies.study import Study
from explorer.verify.studies.worst_case import WorstCase

_SETS_OF_A_FAMILY, _CLAIMS_OF_A_TABLE, _PRICES_OF_A_RUN = 20, 30, 2000


def _html(table: Table) -> str:
    return html_table(table.title, table.head, table.body(), table.notes)


def _auction(found: Counterexample | WorstCase) -> str:
    return found.auction + (f", rule {found.rule}, {found.step} steps" if found.rule else "")


def _in_money(table: Table, market: Market) -> str:
    return _html(market_tables.with_unit(table, market))


@as_html.register
def of_market(market: Market) -> str:
    """Its values, under their full names."""
    table = market_tables.as_read(market, "–")
    return html_table(str(market), ["", *table.head[1:]], table.body())


@as_html.register
def of_state(state: State) -> str:
    """Its demand, and the first sets of each family."""
    return _in_money(market_tables.of_sets(state, _SETS_OF_A_FAMILY), state.market)


@as_html.register
def of_equilibrium(equilibrium: Equilibrium) -> str:
    """Who gets what."""
    return _html(market_tables.of_solution(equilibrium))


@as_html.register
def of_path(path: Rounds) -> str:
    """Its rounds."""
    return _html(market_tables.of_path(path, limit=MAX_ROWS + 1))


@as_html.register
def of_run(run: Run) -> str:
    """Its verdict, and its rounds if they are few."""
    steps = f" ({run.step} steps)" if run.step else ""
    summary = f"<p>{run.status}: one path of {show_count(run.rounds, 'round')}{steps}</p>"
    is_small = run.rounds * len(run.market.bidders) * len(run.end) <= _PRICES_OF_A_RUN
    return f"{summary}{as_html(run.path)}" if is_small else summary


@as_html.register
def of_lengths(lengths: Lengths) -> str:
    """A row for each length."""
    return _html(market_tables.of_lengths(lengths))


@as_html.register
def of_counterexample(example: Counterexample) -> str:
    """Its market, and what is at fault."""
    head = ["auction", _auction(example)]
    facts = html_table("counterexample", head, campaign_results.facts(example))
    return of_market(example.market) + facts


@as_html.register
def of_report(report: Report) -> str:
    """A row for each claim, in several tables if one would leave some out."""
    noun = "markets" if report.profiles is None else "profiles"
    head = ["claim", "status", "coverage", "cases checked"]
    head += [f"{noun} where it holds", f"{noun} where it fails", f"{noun} too large"]
    rows = [
        [name, x.status, f"a sample of {x.sample}" if x.sample_of else x.coverage]
        + [f"{count:,}" for count in (x.checked, x.held, x.violated, x.too_large)]
        for name, x in report.claims.items()
    ]
    caption = f"{report.status}: {report.size}"
    if report.step:
        caption += f", {report.step} steps"
    if report.stopped:
        caption += f"; {report.stopped}"
    notes = campaign_results.units(report)
    notes += [f"{name}: {x.note}" for name, x in report.claims.items() if x.note]
    notes += [f"assumed: {words}" for words in report.assumptions]
    starts = range(0, len(rows), _CLAIMS_OF_A_TABLE)
    *parts, last = (rows[k : k + _CLAIMS_OF_A_TABLE] for k in starts)
    tables = [html_table(caption, head, part) for part in parts]
    return "".join([*tables, html_table(caption, head, last, notes)])


@as_html.register
def of_study(study: Study) -> str:
    """Its means, and any paired comparison."""
    head, *rows = study.table
    notes = [*study_results.units(study), *study.notes]
    means = html_table(f"{study.status}. {study.caption}", head, rows, notes)
    if not study.paired:
        return means
    return means + _html(study_results.of_pairs(study))


@as_html.register
def of_worst_case(worst: WorstCase) -> str:
    """The value and what it means, and the market."""
    row = [worst.status, *show_amounts([worst.value])]
    notes = [worst.summary, *(f"assumed: {words}" for words in worst.assumptions)]
    head = ["status", study_results.what_was_measured(worst)]
    found = html_table(_auction(worst), head, [row], notes)
    return found + of_market(worst.market) if worst.market else found


@as_html.register
def of_found(result: Found) -> str:
    """Its verdict, and each market."""
    summary = f"<p>{result.status}: {show_count(result.markets, 'market')} tried</p>"
    return summary + "".join(map(of_market, result.found))
