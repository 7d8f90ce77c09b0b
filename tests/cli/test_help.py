"""What --help says, for every command."""

import re
import shlex

import click
import pytest

from explorer.auction.rules import RULES
from explorer.auction.steps import NAMED_DIRECTIONS
from explorer.cli import explorer
from explorer.cli.help_layout import Section, SectionedOption
from explorer.reading.markets import catalogue
from explorer.verify.markets.generators import GENERATORS
from explorer.verify.studies.measures import BUILT_IN

each_command = pytest.mark.parametrize("name", explorer.commands)


def options_of(name):
    return [x for x in explorer.commands[name].params if isinstance(x, click.Option)]


@each_command
def test_every_option_is_explained_in_a_sentence_under_its_title(run, name):
    _, *parts = re.split(r"^(\S.*):\n", run(name, "--help").out, flags=re.MULTILINE)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    for option in options_of(name):
        assert isinstance(option, SectionedOption), option
        assert re.fullmatch(r"[A-Z].* .*\.", option.help, re.DOTALL), option
        listed = sections[option.section.value]
        assert re.search(rf"^  (-\w, )?{option.opts[0]}\b", listed, re.MULTILINE), option
    if name not in ("figures", "generate"):
        assert [*sections][-3:-1] == [Section.MARKET.value, "Reading a file"]
        assert all(
            example in re.sub(r"-\s+", "-", sections["Positional arguments"])
            for example in catalogue()
        )


@each_command
def test_each_command_has_examples_that_it_accepts(run, name):
    examples = re.findall(rf"Example: .*explorer {name} (.*)", run(name, "--help").out)
    assert examples
    for example in examples:
        explorer.commands[name].make_context(name, shlex.split(example))


@pytest.mark.parametrize(
    ("name", "flag", "words"),
    [
        ("explore", "--rule", [*RULES, "FILE.py:NAME", "docs/own.md"]),
        ("explore", "--auction", NAMED_DIRECTIONS),
        ("verify", "--claim", ["FILE.py:NAME", "docs/own.md"]),
        ("verify", "--generator", GENERATORS),
        ("study", "--measure", [*BUILT_IN, "FILE.py:NAME", "docs/studies.md"]),
    ],
)
def test_the_help_names_every_choice(name, flag, words):
    (option,) = (x for x in options_of(name) if flag in x.opts)
    assert all(word in option.help for word in words)


def test_the_front_page_describes_each_command_in_full_and_points_to_the_manual(run):
    page = " ".join(run("--help").out.split())
    for name in explorer.commands:
        assert f" {name} {explorer.commands[name].short_help} " in page
    assert page.index(" show ") < page.index(" count ") and "docs/glossary.md" in page
