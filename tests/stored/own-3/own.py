from explorer import Market, each_state, holds

SETTINGS = {"sizes": [1, 2, 3, 4], "most": 15}
LARGEST = Market([[0] * 4] * 7)


def rule(state):
    return [S for S in state.excess_demand if len(S) in SETTINGS["sizes"]]


@each_state
def claim(state):
    few = len(state.market.items) <= len(LARGEST.items)
    return holds(few and len(state.excess_demand) <= SETTINGS["most"])
