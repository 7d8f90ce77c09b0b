from explorer import each_state


def minimal(state):
    return state.minimal_overdemanded


def shuns_the_first(state):
    return [S for S in state.excess_demand if {0} != S]


@each_state
def feasible(state):
    return min(state.prices) >= 0


def many_states(trial):
    return len(trial.market.items) < 2 or len(trial.states()) > 300
