"""DGS with long steps in plain Python, as a baseline. It takes the first set in each round."""

from collections.abc import Sequence


def _largest(demands: list[set[int]], allowed: set[int]) -> set[int]:
    """The largest set in excess demand: all that the bidders who get no item can reach."""
    demands = [wanted for wanted in demands if wanted <= allowed]
    holders: dict[int, set[int]] = {}

    def assign(wanted: set[int], tried: set[int]) -> bool:
        for item in wanted - tried:
            if item not in tried:
                tried.add(item)
                if item not in holders or assign(holders[item], tried):
                    holders[item] = wanted
                    return True
        return False

    reached: set[int] = set()
    for wanted in demands:
        if not assign(wanted, tried := reached.copy()):
            reached = tried
    return reached


def rounds_of_dgs(values: Sequence[Sequence[int]]) -> int:
    """Each round finds demand and the matchings anew."""
    items = range(len(values[0]))
    prices, rounds = [0] * len(items), 0
    while True:
        rows = [[value - price for value, price in zip(row, prices, strict=True)] for row in values]
        bids = [(row, best) for row in rows if (best := max(row)) > 0]
        demands = [{i for i in items if row[i] == best} for row, best in bids]
        if not (S := _largest(demands, set(items))):
            return rounds
        for item in sorted(S):
            if item in S:
                S = _largest(demands, S - {item}) or S
        others = [i for i in items if i not in S]
        inside = (bid for bid, wanted in zip(bids, demands, strict=True) if wanted <= S)
        step = min(best - max([0, *(row[i] for i in others)]) for row, best in inside)
        for item in S:
            prices[item] += step
        rounds += 1
