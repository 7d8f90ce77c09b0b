"""Which variables a user's code reads and which it changes: what tells a setting from a cache.

This reads bytecode, since a function typed at a prompt has no source. A variable is known by its
last name, so `self.seen`, `stats["seen"]` and `seen` are one. Whatever is not recognised as a
change counts as reading, which at worst refuses a resume.
"""

import dis
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType

from explorer.runtime.code.imports import BY_NAME

ADDERS = frozenset(
    {"append", "appendleft", "extend", "insert", "add", "update", "discard", "clear", "sort"}
)
TAKERS = frozenset({"setdefault", "pop", "popleft", "popitem", "remove", "move_to_end"})
_VARIABLE = re.compile(r"(LOAD|STORE|DELETE)_(GLOBAL|DEREF|CLASSDEREF|NAME|FAST).*")
_STEP = re.compile(r"(LOAD|STORE|DELETE|BINARY)_(ATTR|METHOD|SUBSCR)")
_IDLE = ("COPY", "EXTENDED_ARG", "PRECALL", "PUSH_NULL")


@dataclass
class Uses:
    """Names, by what some code does with them."""

    read: set[str] = field(default_factory=set)
    rebound: set[str] = field(default_factory=set)
    filled: set[str] = field(default_factory=set)
    """Containers that are changed in place."""
    whole: set[str] = field(default_factory=set)
    """What is used otherwise than by a key that is spelled out, so that any entry may count."""
    passed: set[tuple[str, str, int]] = field(default_factory=set)
    """Arguments, each with the function that gets it and its place among them."""


@dataclass
class _Chain:
    """An expression such as `a.b[k].c`. A computed key has no name."""

    names: list[str | None]
    outlives: bool
    """Whether it starts at something that outlives the call."""
    end: object = None
    stored: bool = False
    dropped: bool = False
    """Whether it is called for the effect alone."""
    keys: set[int] = field(default_factory=set)
    """The places of the names that are keys."""
    arguments: list["_Chain | None"] = field(default_factory=list)
    alias: str | None = None
    """The local variable that is set to it."""


def nested(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions and comprehensions within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


@lru_cache(maxsize=1024)
def uses_of(code: CodeType) -> Uses:
    """What a function's code does."""
    uses = Uses()
    chains = [chain for inner in nested(code) for chain in _chains(inner)]
    aliases = {x.alias: x.names[-1] for x in chains if x.alias and x.outlives and x.names[-1]}
    for chain in chains:
        names = chain.names
        if names and names[0] in aliases:
            uses.read.add(str(names[0]))  # it may be an attribute or a key of the same name
            names[0], chain.outlives = aliases[str(names[0])], True
        uses.whole.update(x for k, x in enumerate(names) if x and k + 1 not in chain.keys)
        for k, argument in enumerate(chain.arguments):
            if argument and argument.outlives:
                uses.passed.add((str(argument.names[-1]), str(names[-1]), k))
        called = len(names) > 1 and names[-1] in ADDERS | TAKERS and not chain.stored
        if not chain.outlives or not (called or chain.stored):
            uses.read.update(filter(None, names))
            continue
        *before, target = filter(None, names[:-1] if called else names)
        (uses.filled if called or names[-1] is None else uses.rebound).add(target)
        uses.read.update(before)
        if called:
            uses.read.add(str(names[-1]))
            if names[-1] in TAKERS or not chain.dropped:
                uses.read.add(target)
    return uses


def _chains(code: CodeType) -> list[_Chain]:
    """The instructions of one chain are those that start at the same place in the source."""
    parameters = code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
    chains: list[_Chain] = []
    at: dict[object, _Chain] = {}
    fused: list[tuple[tuple[int, int], _Chain]] = []
    loaded: list[_Chain | None] = []
    """The top of the stack, as long as it holds only variables, attributes and constants."""
    steps = [x for x in dis.get_instructions(code) if x.opname not in _IDLE]
    for before, step, after in zip([steps[0], *steps], steps, [*steps[1:], steps[0]], strict=False):
        line, last, column, stop = (x or 0 for x in step.positions or (0, 0, 0, 0))
        start, end = (line, column) if stop else (-1, step.offset), (last, stop)
        op = "BINARY_SUBSCR" if (step.opname, step.argrepr) == ("BINARY_OP", "[]") else step.opname
        stores = op.startswith(("STORE", "DELETE"))
        top, loaded = loaded, loaded if op.startswith("LOAD") else []
        if _VARIABLE.fullmatch(op):
            name, *second = step.argval if isinstance(step.argval, tuple) else [step.argval]
            shared = "GLOBAL" in op or name in code.co_freevars
            if stores and shared and start in at and at[start].names == [name]:
                at[start].stored = True  # n += 1
            elif shared or not stores:
                at[start] = _Chain([name], shared or name in parameters, end, stores)
                chains.append(at[start])
                loaded += [] if stores else [at[start]]
            elif top and top[-1]:
                top[-1].alias = name
            for name in second:  # from Python 3.13, two loads may share one instruction
                chains.append(_Chain([name], name in parameters))
                fused.append((start, chains[-1]))
                loaded.append(chains[-1])
        elif _STEP.fullmatch(op):
            key = step.argval
            if op.endswith("SUBSCR"):
                key = before.argval if _is_text(before) else None
                if key is not None:
                    chains.pop()
            if start not in at:
                loaded = []
                roots = [chain for place, chain in fused if not start <= place < end]
                lost = stores and roots and roots[-1].end is None
                at[start] = roots[-1] if lost else _Chain([], False)
                chains.append(at[start])
            if at[start].end != end:  # else it is the second half of a.b += 1
                if key and op.endswith("SUBSCR"):
                    at[start].keys.add(len(at[start].names))
                at[start].names.append(key)
            at[start].end, at[start].stored = end, stores
        elif op.startswith(("LOAD", "IMPORT_FROM")):
            loaded.append(None)
            if _is_text(step) or op == "IMPORT_FROM":
                chains.append(_Chain([step.argval], False))
        elif op.startswith("CALL") and start in at:
            at[start].dropped = after.opname == "POP_TOP"
            if op == "CALL" and step.arg and len(top) > step.arg:
                at[start].arguments = top[-step.arg :]
    return chains


@lru_cache(maxsize=256)
def drops(code: CodeType, name: str, line: int) -> bool:
    """Whether that line calls the function of this name, and throws its result away."""
    calls = (x for x in _chains(code) if x.dropped and x.names[-1:] == [name])
    return any(isinstance(x.end, tuple) and x.end[0] == line for x in calls)


def _is_text(step: dis.Instruction) -> bool:
    return step.opname == "LOAD_CONST" and isinstance(step.argval, str)


@lru_cache(maxsize=1024)
def global_names(code: CodeType) -> frozenset[str]:
    """The names that a function looks up in its module."""
    steps = (step for inner in nested(code) for step in dis.get_instructions(inner))
    return frozenset(x.argval for x in steps if x.opname in ("LOAD_GLOBAL", "LOAD_NAME"))


def computed_names(code: CodeType) -> frozenset[str]:
    """The means by which a function reaches variables or modules that its code does not name."""
    anywhere = {name for inner in nested(code) for name in inner.co_names} - {"eval", "exec"}
    return (global_names(code) & (BY_NAME | {"globals"})) | (anywhere & BY_NAME)


@lru_cache(maxsize=1024)
def imported(code: CodeType) -> tuple[str, ...]:
    """The modules that a function imports as it runs, with the dots of a relative import."""
    names = []
    for inner in nested(code):
        steps = [x for x in dis.get_instructions(inner) if x.opname != "EXTENDED_ARG"]
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
            if step.opname == "IMPORT_NAME":
                base = "." * level.argval + step.argval
                names += [base]
                names += [f"{base}{'.' * bool(step.argval)}{x}" for x in members.argval or ()]
    return tuple(names)
