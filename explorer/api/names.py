"""From the words and functions that users give to the rules, the auctions and the targets."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.market import feasible_prices, prices_in_ticks
from explorer.auction.mechanisms import MECHANISMS, Increments
from explorer.auction.rules import RULES, BuiltInRule, Rule
from explorer.auction.specification import Specification
from explorer.auction.state import State
from explorer.auction.steps import NAMED_DIRECTIONS, Step
from explorer.auction.targets import NONE, TARGETS, Target
from explorer.auction.validation import checked_text, finite_amount
from explorer.runtime.errors import ExplorerError, brief, require_choice
from explorer.search.rules.user_auction import (
    AuctionFunction,
    TargetFunction,
    UserMechanism,
    UserTest,
)
from explorer.search.rules.user_rule import RuleFunction, UserRule
from explorer.usercode import functions

RuleLike: TypeAlias = str | RuleFunction | Rule
Rules: TypeAlias = RuleLike | Iterable[RuleLike] | Mapping[str, RuleLike]

AuctionLike: TypeAlias = str | AuctionFunction
TargetLike: TypeAlias = str | TargetFunction
Number: TypeAlias = Amount | float | str
_HERE = Path()
_AUTHORS = {"dgs": "DGS", "sankaran": "Sankaran"}


def find_specification(
    rule: RuleLike | None = None,
    step: str | None = None,
    auction: AuctionLike = "ascending",
    start: Iterable[object] | None = None,
    trust_code: bool = False,
    increment: Number | None = None,
    target: TargetLike | None = None,
    tolerance: Number | None = None,
    *,
    usual_step: Step = Step.LONG,
) -> Specification:
    """The auction that these arguments describe. The rule may be given as LABEL=RULE."""
    (found,) = find_auctions([auction], increment, trust_code)
    require_sets([found], rule=rule, step=step)
    label, unlabelled = split_label("ed" if rule is None else rule)
    chosen = find_rule(unlabelled, trust_code)
    if label is not None and isinstance(chosen, BuiltInRule | UserRule):
        chosen = replace(chosen, alias=_checked_label(label))
    found = replace(found, rule=chosen, step=usual_step if step is None else find_step(step))
    return replace(found, start=start, **find_target(target, tolerance, trust_code))


def find_auctions(
    auctions: Iterable[AuctionLike], increment: Number | None, trust_code: bool
) -> list[Specification]:
    """Each auction once, with its directions or its mechanism and nothing else."""
    found: dict[str, Specification] = {}
    for auction in auctions:
        one = _find_auction(auction, trust_code)
        if found.setdefault(one.name, one) != one:
            raise ExplorerError(f"two auctions are named {one.name}")
    if increment is not None:
        if found.get(Increments.name) != _find_auction(Increments.name, trust_code):
            raise ExplorerError("--increment goes only with --auction increments")
        if (amount := finite_amount(increment, "the increment")) <= 0:
            raise ExplorerError(f"the increment must be above 0, not {brief(amount)}")
        found[Increments.name] = Specification(mechanism=Increments(amount))
    return [*found.values()]


def _find_auction(auction: AuctionLike, trust_code: bool) -> Specification:
    label = None
    if isinstance(auction, str) and functions.is_reference(auction):
        label, reference = split_label(auction)
        auction = functions.load(reference)
    if callable(auction):
        alias = "" if label is None else _checked_label(label)
        return Specification(mechanism=UserMechanism(auction, bool(trust_code), alias))
    if isinstance(auction, str) and auction in MECHANISMS:
        return Specification(mechanism=MECHANISMS[auction])
    if isinstance(auction, str) and auction in NAMED_DIRECTIONS:
        return Specification(directions=NAMED_DIRECTIONS[auction])
    names = ", ".join([*NAMED_DIRECTIONS, *MECHANISMS])
    raise ExplorerError(
        f"unknown auction {brief(auction)}: choose from {names}, or give FILE.py:NAME"
    )


def require_sets(auctions: list[Specification], **given: object) -> None:
    """Refuse a rule or a step that none of the auctions would heed."""
    if all(auction.mechanism for auction in auctions):
        for name, value in given.items():
            if value is not None:
                raise ExplorerError(
                    f"the auction {auctions[0].name} decides its own moves, and takes no --{name}"
                )


def find_target(
    target: TargetLike | Target | None, tolerance: Number | None, trust_code: bool
) -> dict[str, Any]:
    """The `target` and the `tolerance` of a `Specification`."""
    if isinstance(target, str) and functions.is_reference(target):
        target = functions.load(target)
    found = None
    if isinstance(target, Target):
        found = target
    elif callable(target):
        test = UserTest(target, bool(trust_code))
        found = Target(test.name, test=test)
    elif isinstance(target, str) and target in TARGETS:
        found = TARGETS[target]
    elif target is not None:
        raise ExplorerError(
            f"unknown target {brief(target)}: choose from {', '.join(TARGETS)}, or give "
            "FILE.py:NAME"
        )
    if tolerance is None:
        return {"target": found, "tolerance": None}
    if found and (found.test or found == NONE):
        raise ExplorerError("--tolerance goes only with the targets min, max and walrasian")
    if (amount := finite_amount(tolerance, "the tolerance")) < 0:
        raise ExplorerError(f"the tolerance must be 0 or more, not {brief(amount)}")
    return {"target": found, "tolerance": amount}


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


def state_of(auction: Auction, prices: Iterable[object] | None) -> State:
    """The state at a user's prices, by default the start. Only a function may go below r."""
    in_ticks = feasible_prices if auction.rule_name else prices_in_ticks
    return auction.state(auction.start if prices is None else in_ticks(auction.market, prices))
