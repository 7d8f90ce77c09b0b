"""From the words and functions that users give to rules and the `Specification` of an auction."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from explorer.auction.auction import Specification
from explorer.auction.rules import RULES, BuiltInRule, Rule
from explorer.auction.steps import NAMED_DIRECTIONS, Directions, Step
from explorer.auction.validation import checked_text
from explorer.runtime.errors import ExplorerError, brief, require_choice
from explorer.search.rules.user_rule import RuleFunction, UserRule
from explorer.usercode import functions

RuleLike: TypeAlias = str | RuleFunction | Rule
Rules: TypeAlias = RuleLike | Iterable[RuleLike] | Mapping[str, RuleLike]

_HERE = Path()
_AUTHORS = {"dgs": "DGS", "sankaran": "Sankaran"}


def find_specification(
    rule: RuleLike = "ed",
    step: str = "long",
    auction: str = "ascending",
    start: Iterable[object] | None = None,
    trust_code: bool = False,
) -> Specification:
    """The auction that these arguments describe. The rule may be given as LABEL=RULE."""
    label, unlabelled = split_label(rule)
    found = find_rule(unlabelled, trust_code)
    if label is not None and isinstance(found, BuiltInRule | UserRule):
        found = replace(found, alias=_checked_label(label))
    return Specification(found, find_step(step), find_directions(auction), start)


def find_directions(auction: str) -> Directions:
    """The directions of the auction of that name."""
    require_choice("auction", auction, tuple(NAMED_DIRECTIONS))
    return NAMED_DIRECTIONS[auction]


def find_step(step: str) -> Step:
    """The step of that name."""
    require_choice("step", step, tuple(Step))
    return Step(step)


def find_rule(rule: RuleLike, trust_code: bool = False) -> Rule:
    """The rule that a name, a `FILE.py:NAME` or a function stands for."""
    if isinstance(rule, BuiltInRule | UserRule):
        return rule
    if isinstance(rule, str) and functions.is_reference(rule):
        rule = functions.load(rule)
    if callable(rule):
        return UserRule(rule, bool(trust_code))
    if isinstance(rule, str) and rule in _AUTHORS.values():  # as tables print them
        return RULES[rule.lower()]
    if isinstance(rule, str) and rule in RULES:
        return RULES[rule]
    names = ", ".join(RULES)
    raise ExplorerError(f"unknown rule {brief(rule)}: choose from {names}, or give FILE.py:NAME")


class NamedRule(NamedTuple):
    """A rule of a study."""

    rule: Rule
    name: str
    """In the rows and the means: the user's label, or else the rule's own name."""
    printed: str


def find_rules(rules: Rules, trust_code: bool) -> dict[str, NamedRule]:
    """One rule or several, by the name that a journal knows.

    That is the rule's own name where it can be, so that a study resumes under other labels.
    """
    found: dict[str, NamedRule] = {}
    if isinstance(rules, Mapping) and not all(map(_is_rule, rules.values())):
        rules = list(rules) if all(map(_is_rule, rules)) else rules  # the keys are the rules
    for label, given in labelled(rules):
        rule = find_rule(given, trust_code)
        alias = rule.alias if isinstance(rule, BuiltInRule) else ""
        name = label or rule.name
        named = NamedRule(rule, name, label or _AUTHORS.get(alias, name))
        if alike := [x for x in found.values() if x.name == name or x.printed == named.printed]:
            if alike[0].rule != rule:
                clash = name if alike[0].name == name else named.printed
                raise ExplorerError(f"two rules are named {clash}")
        elif rule.name in found:
            found[f"{name}={rule.name}"] = named
        else:
            found[rule.name] = named
    if not found:
        raise ExplorerError("a study needs a rule")
    return found


def _is_rule(given: object) -> bool:
    if isinstance(given, str):
        return given in RULES or functions.is_reference(given)
    return callable(given) or isinstance(given, BuiltInRule | UserRule)


def labelled(given: Any) -> list[tuple[str | None, Any]]:
    """One thing or several, each with its label: a key of a dict, or what precedes = in a text."""
    pairs = given.items() if isinstance(given, Mapping) else map(split_label, one_or_several(given))
    return [(None if label is None else _checked_label(label), x) for label, x in pairs]


def split_label(given: Any, folder: Path = _HERE) -> tuple[str | None, Any]:
    """`LABEL=TEXT` as its parts. An = in the name of a file that exists divides nothing."""
    if not isinstance(given, str):
        return None, given
    places = [k for k, letter in enumerate(given) if letter == "="]
    if not places or _names_a_file(given, folder):
        return None, given
    before_a_file = (k for k in places if _names_a_file(given[k + 1 :], folder))
    k = next(before_a_file, places[-1])
    return given[:k], given[k + 1 :].strip()


def _names_a_file(reference: str, folder: Path) -> bool:
    with suppress(OSError):  # such as a name that is too long
        return (folder / reference.rpartition(":")[0]).is_file()
    return False


def _checked_label(label: object) -> str:
    if not (text := checked_text("a label", label)):
        raise ExplorerError("a label may not be empty: write LABEL=NAME, or NAME alone")
    return text


def one_or_several(given: Any) -> list[Any]:
    """An argument that takes one thing or several, as a list. A string is one thing."""
    return [*given] if isinstance(given, Iterable) and not isinstance(given, str) else [given]
