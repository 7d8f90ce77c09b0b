"""One market, and the ways in which the tests of the readers save and open it."""

import re
import shlex
from pathlib import Path

import pytest

from explorer import ExplorerError, read_market

VALUES = ((39, 14, 26), (27, 38, 13), (15, 29, 48), (31, 22, 37))
SPARSE = ((39, None, 26), (27, 38, None), (None, 29, 48), (31, 22, 37))
BIDDERS, ITEMS = ("Ada", "Ben", "Cy", "Dee"), ("Attic", "Garden", "Front")
ABOUT_A_FLAG = "about a flag"
"""For `meant`: the refusal is of a flag that was given, and proposes none."""


def read(content, name="m.txt", **options):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return read_market(name, **options)


def refusal(content, name="m.txt", *, meant=VALUES, blanks=None, **options):
    """The message. Each way on that it names is followed, and must give a market.

    One of those must have the `meant` values. `blanks` has the values of the flags for which only
    the user knows one, such as N in `--subtract-from N`.
    """
    with pytest.raises(ExplorerError) as error:
        read(content, name, **options)
    message = str(error.value)
    if meant == ABOUT_A_FLAG:
        assert options and not re.search("say --|as with --", message), message
    elif ways := [way for way in ways_on(message, blanks or {}) if options | way != options]:
        assert meant in [read(content, name, **options | way).values for way in ways], message
    return message


def note_or_refusal(content, caplog, meant, **options):
    """What the user is told of a file that is in doubt. Its advice must give the `meant` values."""
    caplog.clear()
    try:
        read(content, **options)
    except ExplorerError:
        return refusal(content, meant=meant, **options)
    told = caplog.messages.copy()
    ways = [way for note in told for way in ways_on(note, {})]
    assert any(read(content, **options | way).values == meant for way in ways), told
    return "\n".join(told)


_SWITCHES = "header|row-names|size-line|transpose|distinct|no-[a-z-]+"
_FLAG = rf"--(?:({_SWITCHES})\b|([a-z][a-z-]+)(?: ('[^']*'|,(?= |$)|[^\s;]*[^\s;,]))?)"


def ways_on(message, blanks):
    """Each run of flags in a message, as arguments of read_market."""
    ways, end = [], None
    for flag in re.finditer(_FLAG, message):
        if flag.start() - 1 != end:
            ways.append({})
        end = flag.end()
        option = (flag[1] or flag[2]).replace("-", "_")
        if flag[1]:
            ways[-1][option.removeprefix("no_")] = not option.startswith("no_")
        else:
            ways[-1][option] = blanks[option] if option in blanks else shlex.split(flag[3])[0]
    return ways


def rows(form, between="\n"):
    """The market's rows in a form with the fields <a>, <b> and <c>, <who>, and <k> from 1."""
    named = zip(BIDDERS, VALUES, strict=True)
    fields = ({"a": a, "b": b, "c": c, "who": who} for who, (a, b, c) in named)
    return between.join(
        re.sub(r"<(a|b|c|who|k)>", lambda x, row=row | {"k": k}: str(row[x[1]]), form)
        for k, row in enumerate(fields, 1)
    )


def advice(message, flag):
    """The first use of the flag that a message proposes, as an argument of read_market."""
    argument = re.search(rf"--{flag} ('[^']*'|[^\s;]*[^\s;,])", message)[1]
    return {flag.replace("-", "_"): shlex.split(argument)[0]}


HEAD, BODY = "who,Attic,Garden,Front\n", rows("<who>,<a>,<b>,<c>") + "\n"
TRIPLES = [(b + 1, i + 1, x) for b, row in enumerate(SPARSE) for i, x in enumerate(row) if x]


def triples(form, between="\n"):
    fields = ((b, i, x, BIDDERS[b - 1], ITEMS[i - 1], b - 1, i - 1) for b, i, x in TRIPLES)
    return between.join(form.format(*row) for row in fields)
