"""One market, and the ways in which the tests of the readers save and open it."""

import re
import shlex
from contextlib import suppress
from pathlib import Path

import pytest

from explorer import ExplorerError, read_market

VALUES = ((39, 14, 26), (27, 38, 13), (15, 29, 48), (31, 22, 37))
SPARSE = ((39, None, 26), (27, 38, None), (None, 29, 48), (31, 22, 37))
BIDDERS, ITEMS = ("Ada", "Ben", "Cy", "Dee"), ("Attic", "Garden", "Front")


def read(content, name="m.txt", **options):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_market(name, **options)


def refusal(content, name="m.txt", **options):
    with pytest.raises(ExplorerError) as error:
        read(content, name, **options)
    return str(error.value)


def doubt(content, name="m.txt", *, meant=VALUES, **options):
    """The refusal. One of the flags that it names must give the `meant` values."""
    message, outcomes = refusal(content, name, **options), []
    for way in ways_on(message):
        with suppress(ExplorerError):
            outcomes.append(read(content, name, **options | way).values)
    assert meant in outcomes, message
    return message


_SWITCHES = "header|row-names|size-line|transpose|hidden|as-values|no-[a-z-]+"
_FLAG = rf"--(?:({_SWITCHES})\b|([a-z][a-z-]+) ('[^']*'|,(?= |$)|[^\s;]*[^\s;,]))"


def ways_on(message):
    """Each flag in a message, as arguments of read_market."""
    for switch, option, value in re.findall(_FLAG, message):
        name = (switch or option).replace("-", "_")
        if switch:
            yield {name.removeprefix("no_"): not name.startswith("no_")}
        else:
            yield {name: shlex.split(value)[0]}


def rows(form, between="\n"):
    """The market's rows in a form with the fields <a>, <b> and <c>, <who>, and <k> from 1."""
    named = zip(BIDDERS, VALUES, strict=True)
    fields = ({"a": a, "b": b, "c": c, "who": who} for who, (a, b, c) in named)
    return between.join(
        re.sub(r"<(a|b|c|who|k)>", lambda x, row=row | {"k": k}: str(row[x[1]]), form)
        for k, row in enumerate(fields, 1)
    )


HEAD, BODY = "who,Attic,Garden,Front\n", rows("<who>,<a>,<b>,<c>") + "\n"
TRIPLES = [(b + 1, i + 1, x) for b, row in enumerate(SPARSE) for i, x in enumerate(row) if x]


def triples(form, between="\n"):
    fields = ((b, i, x, BIDDERS[b - 1], ITEMS[i - 1], b - 1, i - 1) for b, i, x in TRIPLES)
    return between.join(form.format(*row) for row in fields)
