"""verify, study and generate."""

from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from explorer import files
from explorer.auction.market import Market
from explorer.cli import config, findings, options, terminal
from explorer.figures import drawing
from explorer.formats import documents, exact_json, reports
from explorer.formats.writing import csv_line, market_text
from explorer.verify import report
from explorer.verify import study as studies
from explorer.verify.campaign import Markets
from explorer.verify.exhaustive import AllMarkets
from explorer.verify.generators import GENERATORS, RandomMarkets

_DRAWING = {
    "bidders": (options.SIZE, "Bidders in each market."),
    "items": (options.SIZE, "Items in each market."),
    "max_value": (options.NATURAL, "The highest value."),
    "max_reserve": (options.NATURAL, "The highest reservation price."),
    "generator": (click.Choice(GENERATORS), "How values are drawn."),
    "seed": (options.NATURAL, "The same seed gives the same markets."),
}


def _drawing_option(name: str) -> options.Decorator:
    kind, text = _DRAWING[name]
    default = getattr(RandomMarkets, name)
    shown = "-".join(map(str, default)) if isinstance(default, tuple) else default
    flag = f"--{name.replace('_', '-')}"
    return click.option(flag, type=kind, default=shown, show_default=True, help=text)


def _configure(context: click.Context, _: object, file: str | None) -> None:
    if file is not None:
        entries = documents.read_settings(file, None)
        with documents.placed(file), config.refusals():
            context.default_map = config.defaults_from(entries, context.command, file)
            for parameter in context.command.params:
                parameter.type_cast_value(context, context.default_map.get(str(parameter.name)))


_drawing = options.together(*map(_drawing_option, _DRAWING))
_campaign = options.together(
    options.any_markets,
    click.option(
        "--markets",
        type=options.POSITIVE,
        default=RandomMarkets.count,
        show_default=True,
        help="How many random markets.",
    ),
    click.option("--all-markets", is_flag=True, help="Every market of the size, up to renaming."),
    _drawing,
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
    chosen = {key: how.pop(key) for key in ("markets", "all_markets", *_DRAWING)}
    source_of = click.get_current_context().get_parameter_source
    said = {key for key in chosen if source_of(key) is not ParameterSource.DEFAULT and chosen[key]}
    size = {key: chosen[key] for key in ("bidders", "items", "max_value")}
    if given or chosen["all_markets"]:
        for key in sorted(said if given else said - {"all_markets", *size}):
            other = "MARKET" if given else "--all-markets"
            raise click.UsageError(f"--{key.replace('_', '-')} does not go with {other}")
    if given:
        return given, "\n".join(map(str, given))
    n, m = ("-".join(map(str, dict.fromkeys(size[key]))) for key in ("bidders", "items"))
    words = f"{n} bidders × {m} items, tick 1, values to {size['max_value']:,}"
    if chosen.pop("all_markets"):
        return AllMarkets(**size), f"{words}: all markets up to renaming"
    words += f": {chosen['generator']} markets of seed {chosen['seed']}"
    return RandomMarkets(chosen.pop("markets"), **chosen), words


@click.command(short_help="Check theorems and conjectures on many markets.")
@click.option("--claim", multiple=True, metavar="NAME", help="A claim, a group or FILE.py:NAME.")
@click.option("--list", "listed", is_flag=True, help="Show the claims in words.")
@options.rule
@options.step("unit")
@click.option("--cells", is_flag=True, help="Check theorem-4 and lemma-1 by cells.")
@_max_states(report.MAX_STATES)
@_campaign
def verify(
    given: list[Market], claim: Sequence[str], listed: bool, as_json: bool, **how: Any
) -> int:
    """Check claims on the markets given, on random ones, or on all small ones.

    By default all claims run but those known to be false. --rule and --step name the auction that
    theorem-4 and your own claims are about. A counterexample is shrunk and saved.

    \b
    Example: explorer verify --claim ed-intersection --markets 200
    """
    if listed:
        findings.say_claims(as_json)
        return 0
    markets, words = _source(given, how)
    names = [x for entry in claim for x in ([entry] if ".py" in entry else entry.split(","))]
    with terminal.progress():
        result = report.check_claims(markets, names, **how)
    document = reports.of_campaign(result)
    for name, finding in result.claims.items():
        if finding.counterexample:
            kept = findings.keep(name, finding.counterexample, how)
            document["claims"][name]["counterexample"] |= kept
    if how["out"]:
        files.write(Path(how["out"], "report.json"), "".join(exact_json.pieces(document)))
    if as_json:
        terminal.say_json(document | {"seconds": result.seconds})
    else:
        auction = f"theorem-4 is about rule {how['rule']}, {how['step']} steps"
        terminal.say(words, *[auction] * ("theorem-4" in result.claims), "")
        findings.say_report(result, document)
    return terminal.STATUS[result.status]


@click.command(short_help="Compare rules over many markets.")
@click.option(
    "--rule", multiple=True, metavar="RULE", help="Repeat it.  [default: dgs, sankaran, ed]"
)
@options.step()
@options.outputs("Write .csv, .png, .pdf or .svg.  [default: study.csv, .png in --out or outputs]")
@_max_states(studies.MAX_STATES)
@_campaign
def study(
    given: list[Market], rule: Sequence[str], output: Sequence[str], as_json: bool, **how: Any
) -> int:
    """Compare states, paths, and shortest, longest and expected rounds, by market size.

    \b
    Example: explorer study --markets 100 --bidders 4-6 --items 3 -o rules.csv -o rules.png
    """
    markets, words = _source(given, how)
    output = output or [str(Path(how["out"] or "outputs", f"study.{x}")) for x in ("csv", "png")]
    kinds = {file: drawing.kind_of(file, ("csv", *drawing.PICTURES)) for file in output}
    with ExitStack() as stack, terminal.progress():
        tables = [stack.enter_context(files.atomic(x)) for x in kinds if kinds[x] == "csv"]

        def write(cells: Sequence[object]) -> None:
            for file in tables:
                file.write(csv_line(cells).encode())

        write(["format", *studies.COLUMNS])
        result = studies.compare_rules(
            markets,
            rule or studies.RULES,
            each_row=lambda row: write([documents.FORMAT, *map(row.get, studies.COLUMNS)]),
            **how,
        )
    if as_json:
        means = [row._asdict() for row in result.means]
        terminal.say_json({"format": documents.FORMAT, **vars(result), "means": means})
    else:
        findings.say_study(result, words)
    for file, kind in kinds.items():
        if kind != "csv" and result.means:
            drawing.draw(result, file, style="colour")
        if kind == "csv" or result.means:
            terminal.note(f"Wrote {file}")
    return terminal.STATUS[result.status]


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
        drawing.save(market, file)
        terminal.note(f"Wrote {file}: {market}")
    if as_json or not output:
        click.echo(market_text(market, "json" if as_json else "toml"), nl=False)
