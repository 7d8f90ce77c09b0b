"""From the words and functions that users give to the measures of a study."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from explorer.api.names import labelled
from explorer.runtime.errors import ExplorerError, brief
from explorer.usercode import functions
from explorer.usercode.functions import UserFunction
from explorer.verify.studies.comparing import LABEL_COLUMNS
from explorer.verify.studies.means import KEYS, STATISTICS
from explorer.verify.studies.measures import BUILT_IN, ON_REQUEST, Measure

MeasureLike: TypeAlias = str | Callable[[Any], object]
Measures: TypeAlias = MeasureLike | Iterable[MeasureLike] | Mapping[str, MeasureLike]

_TAKEN = (*LABEL_COLUMNS, *KEYS, *BUILT_IN, *STATISTICS, "format", "start", "limit")
_ENDINGS = tuple(f"_{ending}" for ending in ("se", *STATISTICS))


def find_measures(measures: Measures, *, with_runs: bool) -> tuple[Measure, ...]:
    """One measure or several, each once."""
    found: dict[str, Measure] = {}
    for label, given in labelled(measures):
        measure = _find(label, given, with_runs)
        if found.setdefault(measure.name, measure) != measure:
            raise ExplorerError(f"two measures are named {measure.name}: name one, as in NAME=…")
    if not found:
        raise ExplorerError("a study needs a measure")
    return tuple(found.values())


def _find(label: str | None, given: MeasureLike, with_runs: bool) -> Measure:
    if isinstance(given, str) and functions.is_reference(given):
        given = functions.load(given)
    if callable(given):
        own_name = given.name if isinstance(given, UserFunction) else functions.name_of(given)
        return Measure(_free_name(label or own_name), _takes_a_path(given, with_runs), given)
    built_in = BUILT_IN | ON_REQUEST | {"gap": Measure("gap", of_runs=with_runs)}
    if not isinstance(given, str) or given not in built_in:
        names = ", ".join(built_in)
        raise ExplorerError(
            f"unknown measure {brief(given)}: choose from {names}, or give FILE.py:NAME"
        )
    if label not in (None, given):
        raise ExplorerError(
            f"the measure {given} keeps its name: only one of your own takes another"
        )
    return built_in[given]


def _free_name(name: str) -> str:
    """It becomes a column, a key and an attribute, so it must not be one already."""
    if name in _TAKEN or name.startswith("_") or name.endswith(_ENDINGS):
        raise ExplorerError(
            f"a study has another use for the name {name}: give your measure one of its own, as "
            "in NAME=FILE.py:FUNCTION"
        )
    return name


def _takes_a_path(function: Callable[..., object], with_runs: bool) -> bool:
    """A parameter named `path` or `exploration` says what it takes. Any other follows the study."""
    parameter = functions.first_parameter(function)
    return parameter == "path" or (with_runs and parameter != "exploration")
