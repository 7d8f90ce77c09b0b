import helper

from explorer import holds

SIZES = [1, 2, 3, 4]


def any_set(state):
    return [S for S in state.excess_demand if len(S) in SIZES]


def by_prices(state):
    return state.excess_demand if max(state.prices) < 100 else []


def few_sets(trial):
    for state in trial.states():
        yield holds(len(state.excess_demand) <= helper.MOST_SETS, state)


def has_a_sink(trial):
    return len(trial.explore().sinks) == 1


def seldom_overdemanded(trial):
    return sum(1 for state in trial.states() if state.overdemanded) <= 5000


def many_balanced(trial):
    balanced = [state for state in trial.states() if not state.overdemanded]
    return holds(len(balanced) > 500, balanced[0])
