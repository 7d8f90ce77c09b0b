"""What a claim is given, and what it gives back."""

import random
from collections.abc import Iterable, Mapping
from functools import cached_property
from operator import add, sub
from typing import NamedTuple

from explorer.auction import equilibrium
from explorer.auction.amounts import Amount
from explorer.auction.demand import Demand
from explorer.auction.market import Market, Prices, economy, in_unit
from explorer.auction.rules import Rule, RuleLike, find_rule
from explorer.auction.state import State, TooLarge, anonymous_demand, state_at
from explorer.auction.steps import STEPS
from explorer.errors import require_choice
from explorer.search.exploration import VIOLATED, Exploration, conclude
from explorer.search.frontier import Task
from explorer.search.sweep import Sweep
from explorer.verify.probes import probe_states

MAX_PROBED_ITEMS = 10


class Case(NamedTuple):
    """The premise of a claim held `times` times, and `ok` says whether its conclusion did."""

    ok: bool
    state: State | None
    sets: Mapping[str, Iterable[int]]
    note: str = ""
    times: int = 1


def holds(
    conclusion: object, state: State | None = None, note: str = "", **sets: Iterable[int]
) -> Case:
    """One case of a claim whose premise holds. The rest is reported if the conclusion is false."""
    return Case(bool(conclusion), state, sets, note)


class Setting(NamedTuple):
    """What a campaign fixes for all of its trials."""

    rule: Rule
    step: str
    cells: bool
    max_states: int

    @property
    def suits_cells(self) -> bool:
        """Whether a proof by cells can stand in for the graph of this rule and step."""
        return self.step == "unit" and not self.rule.own and self.rule.name != "overdemanded"


class Trial:
    """One market as a claim sees it. Whatever several claims need is found once."""

    def __init__(self, market: Market, setting: Setting) -> None:
        self.market = market
        self._setting = setting
        self._results: dict[Task, Exploration] = {}
        self._reached: dict[Task, list[Prices]] = {}

    @property
    def p_min(self) -> tuple[Amount, ...]:
        """The minimum Walrasian prices, found without the auction."""
        return in_unit(self.market, self._p_min)

    def states(self) -> list[State]:
        """States at feasible prices, reachable or not: all of a small market's, or a sample."""
        require_few(len(self.market.items))
        return list(self._states)

    def explore(self, rule: RuleLike | None = None, step: str | None = None) -> Exploration:
        """The exploration, by default with the campaign's rule and step."""
        return _whole(self, self._task(rule, step)._replace(count_paths=True))

    def reachable(self, rule: RuleLike | None = None, step: str | None = None) -> list[State]:
        """The states of that exploration, in canonical order."""
        return [state_at(self.market, p) for p in reached(self, rule, step)]

    def _task(self, rule: RuleLike | None, step: str | None) -> Task:
        require_choice("step", step := step or self._setting.step, STEPS)
        return Task(self.market, find_rule(rule or self._setting.rule), step)

    @cached_property
    def _p_min(self) -> Prices:
        return equilibrium.minimum_equilibrium(economy(self.market))[0]

    @cached_property
    def _states(self) -> list[State]:
        return probe_states(self.market, self._p_min, chance(self))

    @cached_property
    def _profiles(self) -> dict[Demand, State]:
        return {anonymous_demand(state): state for state in reversed(self.states())}


def require_few(items: int) -> None:
    """Count a market as too large if a claim cannot try every subset of its items."""
    if items > MAX_PROBED_ITEMS:
        raise TooLarge(f"every subset is tried for at most {MAX_PROBED_ITEMS} items")


def chance(trial: Trial) -> random.Random:
    """Randomness that depends on the market alone, so that a replay draws the same."""
    return random.Random(repr(economy(trial.market)))


def setting_of(trial: Trial) -> Setting:
    """The campaign's setting."""
    return trial._setting


def p_min_of(trial: Trial) -> Prices:
    """p^min in ticks."""
    return trial._p_min


def profiles(trial: Trial) -> dict[Demand, State]:
    """The distinct demand profiles of the trial's states, each with the first state that has it."""
    return trial._profiles


def searched(trial: Trial, rule: RuleLike | None = None, step: str | None = None) -> Exploration:
    """An exploration without path counts. It may be cut short, but only if it found a violation."""
    result = _run(trial, trial._task(rule, step))
    if result.stopped and result.status != VIOLATED:
        raise TooLarge(result.stopped)
    return result


def lengths(trial: Trial, rule: str, step: str) -> tuple[int | None, int | None]:
    """The fewest and the most arcs on a path."""
    result = _whole(trial, trial._task(rule, step))
    return result.shortest, result.longest


def _whole(trial: Trial, task: Task) -> Exploration:
    if (result := _run(trial, task)).stopped:
        raise TooLarge(result.stopped)
    return result


def reached(trial: Trial, rule: RuleLike | None, step: str | None) -> list[Prices]:
    """The prices of all states of a graph, in ticks."""
    task = trial._task(rule, step)._replace(keep_graph=True)
    if task not in trial._reached:
        _whole(trial, task._replace(keep_graph=False))
        sweep = Sweep(task, jobs=1)
        if stopped := sweep.run():
            raise TooLarge(stopped)
        reserve = economy(trial.market).reserve
        nets = (net for trace in sweep.tally.traces for net in trace.prices.tolist())
        trial._reached[task] = [tuple(map(add, net, reserve)) for net in nets]
    return trial._reached[task]


def _run(trial: Trial, task: Task) -> Exploration:
    if task not in trial._results:
        rise = max(map(sub, trial._p_min, economy(trial.market).reserve))
        if task.step == "unit" and not task.rule.own and rise > trial._setting.max_states:
            raise TooLarge("even one path to p^min has too many states")
        sweep = Sweep(task, jobs=1, max_states=trial._setting.max_states)
        trial._results[task] = conclude(sweep, trial._p_min)
    return trial._results[task]
