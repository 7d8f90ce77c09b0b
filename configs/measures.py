"""Measures of your own: explorer study --measure configs/measures.py:NAME

A measure returns a number. The name of its parameter says what it is given.
"""


def price_changes(path):
    """How many prices the auctioneer changes in the whole run."""
    return sum(len(items) for state, items in path)


def arcs_per_state(exploration):
    """How much choice the rule leaves, on average."""
    return exploration.arcs / exploration.states
