SETTINGS = {"most_sinks": 1}
LEAST = 1
LOG = []


def rule(state):
    return [S for S in state.excess_demand if len(S) >= LEAST]


def claim(trial):
    LOG.append(len(trial.market.items))
    return len(trial.explore().sinks) <= SETTINGS["most_sinks"]
