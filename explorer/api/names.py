"""From the words and functions that users give to rules and the `Specification` of an auction."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from explorer.auction.auction import Specification
from explorer.auction.rules import RULES, BuiltInRule, Rule
from explorer.auction.steps import NAMED_DIRECTIONS, Directions, Step
from explorer.runtime.errors import ExplorerError, brief, require_choice
from explorer.search.rules.user_rule import RuleFunction, UserRule
from explorer.usercode import functions

RuleLike: TypeAlias = str | RuleFunction | Rule


def find_specification(
    rule: RuleLike = "ed",
    step: str = "long",
    auction: str = "ascending",
    start: Iterable[object] | None = None,
    trust_code: bool = False,
) -> Specification:
    """The auction that these arguments describe."""
    return Specification(
        find_rule(rule, trust_code), find_step(step), find_directions(auction), start
    )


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
    if isinstance(rule, str) and rule in RULES:
        return RULES[rule]
    names = ", ".join(RULES)
    raise ExplorerError(f"unknown rule {brief(rule)}: choose from {names}, or give FILE.py:NAME")


def find_rules(rules: RuleLike | Iterable[RuleLike], trust_code: bool) -> dict[str, Rule]:
    """One rule or several, by name."""
    found: dict[str, Rule] = {}
    for given in one_or_several(rules):
        rule = find_rule(given, trust_code)
        if found.setdefault(rule.name, rule) != rule:
            raise ExplorerError(f"two rules are named {rule.name}")
    if not found:
        raise ExplorerError("a study needs a rule")
    return found


def one_or_several(given: Any) -> list[Any]:
    """An argument that takes one thing or several, as a list. A string is one thing."""
    return [*given] if isinstance(given, Iterable) and not isinstance(given, str) else [given]
