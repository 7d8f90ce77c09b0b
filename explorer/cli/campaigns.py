"""verify, study and generate."""

import itertools
import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from explorer.api import drawing
from explorer.api.campaigns import COMPARED, check_claims, compare_rules
from explorer.api.drawing import Drawing
from explorer.api.files import save
from explorer.auction.market import Market
from explorer.auction.steps import NAMED_DIRECTIONS
from explorer.cli import (
    config,
    findings,
    market_options,
    options,
    page_options,
    proof_hint,
    terminal,
)
from explorer.reading import documents
from explorer.reports import campaign_results, exact_json, tabular
from explorer.reports.market_files import market_text
from explorer.reports.tabular import csv_line
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError
from explorer.verify.campaigns import verification
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles
from explorer.verify.markets.generators import GENERATORS, RandomMarkets
from explorer.verify.markets.source import Markets
from explorer.verify.studies import study as studies

_DRAWING = {
    "bidders": (options.SIZE, "Bidders in each market."),
    "items": (options.SIZE, "Items in each market."),
    "max_value": (options.NATURAL, "The highest value."),
    "max_reserve": (options.NATURAL, "The highest reservation price."),
    "generator": (click.Choice(GENERATORS), "How values are drawn."),
    "seed": (options.NATURAL, "The same seed gives the same markets."),
}
_EVERY = {"all_markets": ("bidders", "items", "max_value"), "all_profiles": ("bidders", "items")}
"""The flags that ask for everything of a size, and the options that say which size."""


def _flag(key: str) -> str:
    return f"--{key.replace('_', '-')}"


def _drawing_option(name: str) -> options.Decorator:
    kind, text = _DRAWING[name]
    default = getattr(RandomMarkets, name)
    shown = "-".join(map(str, default)) if isinstance(default, tuple) else default
    return click.option(_flag(name), type=kind, default=shown, show_default=True, help=text)


def _configure(context: click.Context, _: object, file: str | None) -> None:
    if file is not None:
        entries = documents.read_settings(file, None)
        with documents.placed(file), config.refusals():
            context.default_map = config.defaults_from(entries, context.command, file)
            for parameter in context.command.params:
                parameter.type_cast_value(context, context.default_map.get(str(parameter.name)))


_drawing = options.together(*map(_drawing_option, _DRAWING))
_campaign = options.together(
    market_options.any_markets,
    click.option(
        "--markets",
        type=options.POSITIVE,
        default=RandomMarkets.count,
        show_default=True,
        help="How many random markets.",
    ),
    click.option("--all-markets", is_flag=True, help="Every market of the size, up to renaming."),
    _drawing,
    click.option("--max-seconds", type=options.POSITIVE, help="Stop after this time."),
    options.jobs,
    click.option("--out", type=click.Path(), metavar="DIR", help="Stream here, and resume."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster."),
    click.option(
        "--config",
        type=click.Path(),
        metavar="FILE",
        is_eager=True,
        expose_value=False,
        callback=_configure,
        help="Take these options from a TOML file.",
    ),
    options.as_json,
)


def _max_states(default: int) -> options.Decorator:
    text = "A market with a larger graph counts as too large."
    return click.option(
        "--max-states", type=options.POSITIVE, default=default, show_default=True, help=text
    )


def _source(given: list[Market], how: dict[str, Any]) -> tuple[Markets, str]:
    """Take the options that choose markets out of `how`. Return the markets, and them in words."""
    chosen = {key: how.pop(key, None) for key in ("markets", *_EVERY, *_DRAWING)}
    source_of = click.get_current_context().get_parameter_source
    said = {key for key in chosen if source_of(key) is not ParameterSource.DEFAULT and chosen[key]}
    every = next((key for key in _EVERY if chosen[key]), None)
    if given or every:
        for key in sorted(said - {every, *_EVERY[every]} if every and not given else said):
            other = "MARKET" if given else _flag(str(every))
            raise click.UsageError(f"{_flag(key)} does not go with {other}")
    if given:
        return given, "\n".join(map(str, given))
    n, m = ("-".join(map(str, dict.fromkeys(chosen[key]))) for key in ("bidders", "items"))
    size = {key: chosen[key] for key in _EVERY.get(str(every), _DRAWING)}
    if every == "all_profiles":
        if not said >= set(size):
            raise click.UsageError("--all-profiles needs --bidders and --items")
        return AllProfiles(**size), f"{n} bidders × {m} items"
    words = f"{n} bidders × {m} items, tick 1, values to {size['max_value']:,}"
    if every:
        return AllMarkets(**size), f"{words}: all markets up to renaming"
    words += f": {chosen['generator']} markets of seed {chosen['seed']}"
    return RandomMarkets(chosen["markets"], **size), words


def _names(given: list[Market]) -> list[str]:
    """What the user called the markets given."""
    return [*click.get_current_context().params["market"], "--values"][: len(given)]


@click.command(short_help="Check theorems and conjectures on many markets.")
@click.option("--claim", multiple=True, metavar="NAME", help="A claim, a group or FILE.py:NAME.")
@click.option("--list", "listed", is_flag=True, help="Show the claims in words.")
@options.rule
@options.step("unit")
@options.auction
@click.option("--cells", is_flag=True, help="Check theorem-4 and lemma-1 by cells.")
@click.option("--exhaustive", is_flag=True, help="Check all prices, not a sample, or exit with 3.")
@click.option("--all-profiles", is_flag=True, help="Prove for every market of this size.")
@click.option("--anonymous", is_flag=True, help="Declare that your code treats all bidders alike.")
@_max_states(verification.MAX_STATES)
@_campaign
def verify(
    given: list[Market], claim: Sequence[str], listed: bool, as_json: bool, **how: Any
) -> int:
    """Check claims on the markets given, on random ones, on all small ones, or on all profiles.

    By default the claims run that are not known to be false. --rule, --step, --auction and --start
    name the auction that theorem-4 and your own claims are about. With --all-profiles and --rule,
    the rule is proved or refuted for every market of a size. A counterexample is shrunk and saved.

    \b
    Example: explorer verify --claim ed-intersection --markets 200
    Example: explorer verify --all-profiles --bidders 4 --items 3 --rule dgs
    """
    if listed:
        findings.say_claims(as_json)
        return 0
    markets, words = _source(given, how)
    names = [x for entry in claim for x in ([entry] if ".py" in entry else entry.split(","))]
    arguments = dict(how)
    if click.get_current_context().get_parameter_source("rule") is ParameterSource.DEFAULT:
        del arguments["rule"]  # on profiles, to name a rule is to ask for theorem-4
    with terminal.progress():
        result = check_claims(markets, names or None, **arguments)
    document = campaign_results.of_campaign(result)
    for name, finding in result.claims.items():
        if finding.counterexample:
            kept = findings.keep(name, finding.counterexample, how)
            document["claims"][name]["counterexample"] |= kept
    if how["out"]:
        files.write(Path(how["out"], "report.json"), "".join(exact_json.pieces(document)))
    if as_json:
        terminal.say_json(document | {"seconds": result.seconds})
    else:
        about = [findings.subject(how, named=bool(given))] * ("theorem-4" in result.claims)
        terminal.say(words + ": all profiles" * (result.profiles is not None), *about, "")
        findings.say_report(result, document, words, _names(given))
        if isinstance(markets, RandomMarkets) and result.status == "verified":
            proof_hint.say_hint(markets, result.claims, how, named=bool(names))
    return terminal.STATUS[result.status]


@click.command(short_help="Compare rules and auctions over many markets.")
@click.option(
    "--rule", multiple=True, metavar="RULE", help="Repeat it.  [default: dgs, sankaran, ed]"
)
@options.trust_code
@options.step()
@click.option(
    "--auction",
    multiple=True,
    type=click.Choice([*NAMED_DIRECTIONS]),
    help="Repeat it.  [default: ascending]",
)
@click.option("--start", type=options.PRICES, help="One start for every auction.")
@click.option(
    "--distances",
    type=options.PRICES,
    metavar="TICKS",
    help="Start two-way auctions so far from p^min, as in 0,2,5.  [default: six, to the top value]",
)
@options.outputs(
    "Write the rows (.csv), the means (.tex, .md) or their plot (.png, .pdf, .svg).  "
    "[default: study.csv, .png in --out or outputs]"
)
@click.option("--means", type=click.Path(), metavar="FILE", help="Write them as .csv, .tex or .md.")
@page_options.figure
@_max_states(studies.MAX_STATES)
@_campaign
def study(
    given: list[Market], rule: Sequence[str], output: Sequence[str], as_json: bool, **how: Any
) -> int:
    """Compare states, paths, and shortest, longest and expected rounds, by market size or by the
    distance of the start from p^min.

    \b
    Example: explorer study --markets 100 --bidders 4-6 --items 3 -o rules.csv -o rules.png
    """
    (markets, words), means = _source(given, how), how.pop("means")
    width, legend = how.pop("width"), how.pop("legend")
    if not output and not means:
        output = [str(Path(how["out"] or "outputs", f"study.{x}")) for x in ("csv", "png")]
    kinds = {file: drawing.kind_of(file, (*tabular.KINDS, *drawing.PICTURES)) for file in output}
    row_files = [file for file, kind in kinds.items() if kind == "csv"]
    later = {file: kind for file, kind in kinds.items() if kind != "csv"}
    if means:
        later[means] = drawing.kind_of(means, tabular.KINDS)
        taken = [*click.get_current_context().params["market"], *row_files]
        if os.path.realpath(means) in map(os.path.realpath, taken):
            raise click.UsageError(f"--means would overwrite {means}: choose another name")
    how["auction"] = how["auction"] or "ascending"
    if how["distances"]:
        how["distances"] = [options.NATURAL.convert(x, None, None) for x in how["distances"]]
    with ExitStack() as stack, terminal.progress():
        tables, count = [stack.enter_context(files.atomic(x)) for x in row_files], itertools.count()

        def write(row: studies.Row) -> None:
            lines = campaign_results.row_lines(row, first=not next(count)).encode()
            for file in tables:
                file.write(lines)

        result = compare_rules(markets, rule or COMPARED, each_row=write, keep_rows=False, **how)
        for table in tables if not result.markets else ():
            table.write(csv_line(["format", *studies.COLUMNS]).encode())
    if as_json:
        terminal.say_json(campaign_results.of_study(result))
    else:
        findings.say_study(result, words, _names(given))
    for file in row_files:
        terminal.note(f"Wrote {file}")
    if result.means:
        _write_means(result, later, width, legend)
    return terminal.STATUS[result.status]


def _write_means(
    result: studies.Study, kinds: dict[str, str], width: str | None, legend: bool
) -> None:
    """A study may have taken hours, so one file that fails does not cost the others."""
    failures = []
    for file, kind in kinds.items():
        try:
            if kind in tabular.KINDS:
                save(result, file, width=width)
            else:
                Drawing(result, style="colour", width=width, legend=legend).write(file)
            terminal.note(f"Wrote {file}")
        except ExplorerError as error:
            failures.append(error)
    if failures:
        raise failures[0]


@click.command(short_help="Write a random market.")
@_drawing
@click.option(
    "--index", type=options.NATURAL, default=0, show_default=True, help="Which of the seed's."
)
@options.outputs("Write .toml, .json or .csv.  [default: TOML on standard output]")
@options.as_json
def generate(index: int, output: Sequence[str], as_json: bool, **how: Any) -> None:
    """Write market number --index of the campaign that has the same options.

    \b
    Example: explorer generate --bidders 6 --items 4 --max-value 100 --seed 1 -o market.toml
    """
    market = RandomMarkets(index + 1, **how)[index]
    for file in output:
        save(market, file)
        terminal.note(f"Wrote {file}: {market}")
    if as_json or not output:
        click.echo(market_text(market, "json" if as_json else "toml"), nl=False)
