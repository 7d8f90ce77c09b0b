"""The rounds of a run, taken by the kernel."""

from time import perf_counter

import numpy as np

from explorer.auction.set_auction import SetAuction
from explorer.auction.steps import Step
from explorer.runtime.limits import Limits
from explorer.search import kernels
from explorer.search.kernels.single_run import ENDED, MOVE_HEAD, TURNED_BACK, RunState
from explorer.search.runs.runner import DrawStream, Move, Position

_FIRST_MOVES, _MOST_MOVES = 32, 1024
"""In one call of the kernel. Most runs are short, and draws that are not used are time lost."""
_CALL_SECONDS = 0.05
_MOST_ROUNDS = 1 << 60


class CompiledRunner:
    """It makes many moves at a time."""

    def __init__(
        self, auction: SetAuction, position: Position, draws: DrawStream | None, limits: Limits
    ) -> None:
        self._auction = auction
        self._position = position
        self._draws = draws
        self._state = RunState(
            auction.economy,
            limits,
            listing=auction.rule.listing,
            first_direction=auction.legs[0],
            last_direction=auction.legs[-1],
            leg=position.leg,
            unit_steps=auction.step is Step.UNIT,
            is_random=draws is not None,
            most_moves=_FIRST_MOVES,
            moves=np.empty(_MOST_MOVES * (MOVE_HEAD + len(auction.start)), np.int64),
        )
        self._state.prices[:-1] = auction.economy.net(position.prices)

    def advance(self, limit: int) -> None:
        """See `Runner`."""
        state, position, start = self._state, self._position, perf_counter()
        if self._draws:
            state.draws = self._draws.take(state.most_moves)
            state.orders = np.argsort(state.draws, kind="stable").astype(np.int64, copy=False)
        allowed = state.rounds_left = min(limit, _MOST_ROUNDS)
        kernels.SINGLE_RUN(state)
        position.prices = self._auction.economy.gross(state.prices[:-1].tolist())
        if state.outcome == TURNED_BACK:
            raise self._auction.turned_back(position.prices)
        position.rounds += allowed - state.rounds_left
        position.leg = state.leg
        position.ended = state.outcome == ENDED
        if position.moves is not None:
            position.moves += _moves(state.moves[: state.moves_size].tolist())
        is_quick = perf_counter() - start < _CALL_SECONDS
        wanted = 2 * state.most_moves if is_quick else state.most_moves // 2
        state.most_moves = max(1, min(wanted, _MOST_MOVES))


def _moves(words: list[int]) -> list[Move]:
    moves, end = [], 0
    while end < len(words):
        change, rounds, size = words[end : end + MOVE_HEAD]
        end += MOVE_HEAD + size
        moves.append(Move(frozenset(words[end - size : end]), change, rounds))
    return moves
