def any_set(state):
    return state.excess_demand


def has_a_sink(trial):
    return len(trial.explore().sinks) == 1
