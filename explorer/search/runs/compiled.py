"""The rounds of a run, taken by the kernel."""

from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Step
from explorer.runtime.limits import Limits
from explorer.runtime.threads import Threads
from explorer.search import kernels
from explorer.search.kernels.bids import Bids, items_of
from explorer.search.kernels.listing import Lister
from explorer.search.kernels.single_run import ENDED, MOVE_WORDS, TURNED_BACK, RunState
from explorer.search.native.language import LANES, scratch
from explorer.search.runs.runner import DrawStream, Move, Position

_FIRST_MOVES, _MOST_MOVES = 64, 1024
"""In one call of the kernel. Most runs are short, and draws that are not used are time lost."""
_MOST_ROUNDS = 1 << 60


class CompiledRunner:
    """It makes many moves at a time."""

    def __init__(
        self, auction: SetAuction, position: Position, draws: DrawStream | None, limits: Limits
    ) -> None:
        self._auction = auction
        self._position = position
        self._draws = draws
        bids = Bids(auction.economy)
        bids.prices[: bids.items] = auction.economy.net(position.prices)
        self._state = RunState(
            bids=bids,
            lister=Lister(bids, auction.rule.listing, auction.legs[0], Threads(1, limits)),
            first_direction=auction.legs[0],
            last_direction=auction.legs[-1],
            leg=position.leg,
            unit_steps=auction.step is Step.UNIT,
            is_random=draws is not None,
            draws=scratch(1),
            most_moves=_FIRST_MOVES,
            moves=scratch(MOVE_WORDS * _MOST_MOVES),
            gaps=scratch(bids.stride + LANES),
        )

    def advance(self, limit: int) -> None:
        """See `Runner`."""
        state, position = self._state, self._position
        m = state.bids.items
        if self._draws:
            state.draws = self._draws.take(state.most_moves)
        allowed = state.rounds_left = min(limit, _MOST_ROUNDS)
        kernels.SINGLE_RUN(state)
        position.prices = self._auction.economy.gross(state.bids.prices[:m].tolist())
        if state.outcome == TURNED_BACK:
            raise self._auction.turned_back(position.prices)
        position.rounds += allowed - state.rounds_left
        position.leg = state.leg
        position.ended = state.outcome == ENDED
        if position.moves is not None:
            rows = state.moves[: MOVE_WORDS * state.move_count].reshape(-1, MOVE_WORDS).tolist()
            position.moves += [Move(items_of(S, m), change, rounds) for S, change, rounds in rows]
        state.most_moves = min(2 * state.most_moves, _MOST_MOVES)
