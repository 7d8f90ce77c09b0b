"""TOML files whose keys are the flags of a command."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from explorer.api.names import split_label
from explorer.cli.options import PRICES, PRICES_OR_NAME, SIZE
from explorer.reading import documents
from explorer.reading.markets import catalogue
from explorer.reports import exact_json
from explorer.runtime.errors import ExplorerError


@contextmanager
def refusals() -> Iterator[None]:
    """Raise click's complaints as our own, so that they can be given a place."""
    try:
        yield
    except click.ClickException as error:
        raise ExplorerError(error.format_message()) from None


def defaults_from(entries: dict[str, Any], command: click.Command, file: str) -> dict[str, Any]:
    """A TOML table as a command's defaults. Its keys are flags, and its paths start at the file."""
    parameters = {str(p.name): p for p in command.params}
    for name in ("config", "as_json", "listed"):
        parameters.pop(name, None)
    spelled = {key.replace("-", "_"): value for key, value in entries.items()}
    found = documents.known(spelled, parameters)

    def placed(key: str, value: Any) -> Any:
        if isinstance(value, dict):
            raise ExplorerError(f"{key} cannot be a table")
        if not isinstance(value, str):  # as text, it is checked as a flag's value would be
            return value if isinstance(value, list) else str(value)
        is_input = re.search(r"\.py:|\.json$", value) or (
            key == "market" and value not in catalogue()
        )
        if not is_input and key not in ("out", "output", "means", "differences"):
            return value
        label = None
        if key in ("rule", "auction", "measure", "worst"):
            label, value = split_label(value, Path(file).parent)
        path = os.path.normpath(Path(file).parent / value)
        return path if label is None else f"{label}={path}"

    for key, value in found.items():
        if parameters[key].multiple or parameters[key].nargs != 1:
            found[key] = [placed(key, x) for x in (value if isinstance(value, list) else [value])]
        elif isinstance(value, list) and key in ("values", "mark"):
            found[key] = exact_json.dumps(value) if key == "values" else ",".join(map(str, value))
        elif isinstance(value, list) and parameters[key].type not in (PRICES, PRICES_OR_NAME, SIZE):
            raise ExplorerError(f"{key} cannot be a list")
        else:
            found[key] = placed(key, value)
    return found
