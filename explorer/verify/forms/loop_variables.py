"""Whether a plainly spelled claim changes some value in place as it goes from state to state."""

from types import BuiltinFunctionType, FrameType, ModuleType

from explorer.auction.market import Market
from explorer.auction.state import State
from explorer.usercode.variables import Variables

_IMMUTABLE = int, float, str, bytes, range, type(None), Market, State


def is_immutable(value: object) -> bool:
    """Whether it is known that nothing can change it."""
    kind = type(value)
    if issubclass(kind, tuple | frozenset):  # a subclass may note that it is read
        plain = tuple if issubclass(kind, tuple) else frozenset
        return all(map(is_immutable, plain.__iter__(value)))  # type: ignore[arg-type]
    if isinstance(value, BuiltinFunctionType):
        return isinstance(value.__self__, ModuleType)
    return issubclass(kind, _IMMUTABLE)


class LoopVariables:
    """The values that a claim holds when it asks for the states, to be compared afterwards.

    They are its local variables, and all that `function` can reach if that is given.
    """

    def __init__(self, trial_parts: tuple[object, ...], function: object = None) -> None:
        self._ignored, self._function = trial_parts, function
        self._variables: Variables | None = None
        self._changed = False

    def begin(self, claim: FrameType, trial: object) -> None:
        """Note the values as a loop begins."""
        self._changed = self.changed
        held = [x for x in claim.f_locals.values() if x is not trial and not is_immutable(x)]
        if self._function is not None:
            held.append(self._function)
        self._variables = Variables(held, ignored=(trial, *self._ignored)) if held else None

    @property
    def changed(self) -> bool:
        """Whether a loop has changed one of them, or may have."""
        return self._changed or bool(self._variables and self._variables.change())
