"""The forms of a user's claim: declared by `each_state` or `each_round`, or read in its source."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import partial
from types import FunctionType, MethodType
from typing import Any, TypeVar, cast

from explorer.runtime.errors import ExplorerError, brief
from explorer.usercode import functions
from explorer.usercode.references import references
from explorer.usercode.source import definitions, parameters
from explorer.usercode.variables import Snapshot
from explorer.verify.forms import spellings
from explorer.verify.forms.kept_samples import KeptSamples
from explorer.verify.forms.loop_variables import is_immutable

_Function = TypeVar("_Function", bound=Callable[..., Any])
_MARK = "_explorer_form"


class Form(StrEnum):
    """What is known of how a claim goes over the states."""

    EACH_STATE = "each_state"
    EACH_ROUND = "each_round"
    PLAIN = "plain"
    """It takes a `Trial`, and is a plain spelling of "for every state"."""
    UNKNOWN = "unknown"


def each_state(claim: _Function) -> _Function:
    """Mark a function of one `State` as a claim about every state of a market.

    >>> from explorer import Market, check_claims
    >>> @each_state
    ... def minimal_sets_may_rise(state):
    ...     return set(state.minimal_overdemanded) <= set(state.excess_demand)
    >>> check_claims(Market([[5, 1], [4, 1], [0, 3]]), minimal_sets_may_rise).status
    'verified'
    """
    return _marked(claim, Form.EACH_STATE)


def each_round(claim: _Function) -> _Function:
    """Mark a function of `(state, items, after)` as a claim about every round of the auction.

    >>> from explorer import Market, check_claims
    >>> @each_round
    ... def prices_rise(state, items, after):
    ...     return all(after.prices[i] > state.prices[i] for i in items)
    >>> check_claims(Market([[5, 1], [4, 1], [0, 3]]), prices_rise).status
    'verified'
    """
    return _marked(claim, Form.EACH_ROUND)


def _marked(claim: _Function, form: Form) -> _Function:
    if not callable(claim):
        raise ExplorerError(f"{form} marks a function, not {brief(claim)}")
    marked: Any = claim
    if not isinstance(claim, FunctionType):  # it may take no attributes
        marked = partial(claim)
        marked.__name__ = functions.name_of(claim)
    setattr(marked, _MARK, form.value)
    return cast(_Function, marked)


@dataclass
class UserClaim:
    """A user's claim, and what is known of it before it runs."""

    function: Callable[..., Any]
    form: Form
    """A plain claim becomes unknown if it is seen to carry something from state to state."""
    may_ask_for_states: bool
    may_change_variables: bool
    """Whether it can reach one outside itself that is not known to stay as it is."""
    discarded: frozenset[tuple[str, int]] = field(compare=False)
    """The files and lines at which it calls `holds` and throws the result away."""
    kept_samples: KeptSamples = field(compare=False)

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "UserClaim":
        """Look at a claim and at the functions that it can reach."""
        reach = Snapshot(resolved := functions.resolved(function))
        askers = [helper for helper in reach.functions if _may_ask(helper)]
        form = _form(resolved)
        if form is Form.PLAIN and len(askers) > 1:  # a helper may relate the states, or keep them
            form = Form.UNKNOWN
        constant = all(map(is_immutable, reach.data.values()))
        changes = not constant or any(map(_may_rebind, reach.functions))
        discarded = frozenset(place for helper in reach.functions for place in _discarded(helper))
        return cls(function, form, bool(askers), changes, discarded, KeptSamples(reach))

    @property
    def is_undeclared(self) -> bool:
        """Whether it may count or relate the states that it is given."""
        return self.form is Form.UNKNOWN and self.may_ask_for_states


def _form(claim: Any, given: int = 0) -> Form:
    """`given` is the number of arguments that a method or a `partial` has already."""
    if mark := getattr(claim, _MARK, None):
        return Form(mark)
    if isinstance(claim, partial):
        return _form(claim.func, given + len(claim.args))
    if isinstance(claim, MethodType):
        return _form(claim.__func__, given + 1)
    if not isinstance(claim, FunctionType):
        call = type(claim).__call__
        return _form(call, given + 1) if isinstance(call, FunctionType) else Form.UNKNOWN
    nodes = definitions(claim)
    if not nodes or len(parameters(nodes[0])) <= given:
        return Form.UNKNOWN
    plain = all(spellings.judges_each_state(node, parameters(node)[given]) for node in nodes)
    return Form.PLAIN if plain else Form.UNKNOWN


def _may_ask(function: FunctionType) -> bool:
    if "states" not in references(function.__code__).names:
        return False
    nodes = definitions(function)
    return not nodes or any(map(spellings.calls_states, nodes))


def _may_rebind(function: FunctionType) -> bool:
    nodes = [node for definition in definitions(function) for node in ast.walk(definition)]
    return not nodes or any(isinstance(node, ast.Global | ast.Nonlocal) for node in nodes)


def _discarded(function: FunctionType) -> list[tuple[str, int]]:
    statements = (node for definition in definitions(function) for node in ast.walk(definition))
    return [
        (function.__code__.co_filename, statement.lineno)
        for statement in statements
        if isinstance(statement, ast.Expr) and spellings.is_holds(statement.value)
    ]
