"""The plain spellings of "for every state", in the source of a claim that takes a `Trial`.

These are accepted, where `states` is `trial.states()` or a variable that is used for nothing else:

    for state in states: ...     which yields cases or returns False, and carries nothing along
    return all(... for state in states)
    return not any(... for state in states)
    return [... for state in states]

Anything else is unknown. That is no fault, but only every price vector can then settle the claim.
What the claim does to values outside itself is not looked for here: their hashes show it.
"""

import ast
from collections.abc import Iterable, Iterator

from explorer.runtime.code.source import Definition

_Comprehension = ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp
_IMMUTABLE = {"len", "range", "frozenset", "tuple", "min", "max", "sum", "abs", "int", "bool"}
_CONTAINERS = {"list", "set", "dict", "sorted"}
_READERS = {
    *_IMMUTABLE,
    *_CONTAINERS,
    *("all", "any", "enumerate", "zip", "reversed", "str", "holds"),
    *("combinations", "permutations", "product"),
}
_READING_METHODS = {
    *("demanding_only", "demanding_some", "raised", "lowered", "union", "intersection"),
    *("difference", "issubset", "issuperset", "isdisjoint", "count", "index", "get", "items"),
    *("keys", "values", "combinations", "permutations", "product", "holds"),
}
"""Calls that are known to change none of their arguments."""


def judges_each_state(claim: Definition, trial: str) -> bool:
    """Whether the source is one of the plain spellings. `trial` is the name of its parameter."""
    body: list[ast.stmt] = (
        [ast.Return(claim.body)] if isinstance(claim, ast.Lambda) else list(claim.body)
    )
    while body and _is_pass(body[-1]):
        body.pop()
    asks = [node for node in ast.walk(claim) if _is_call_of_states(node)]
    if len(asks) != 1 or ast.unparse(asks[0]) != f"{trial}.states()":
        return False
    *preamble, last = body
    states = asks[0]
    for statement in preamble:
        match statement:
            case ast.Assign([ast.Name(name)], value) if value is asks[0]:
                uses = [x for x in _names(claim) if x.id == name and x is not statement.targets[0]]
                if len(uses) != 1:
                    return False
                states, preamble = uses[0], [x for x in preamble if x is not statement]
    before = _set_up(preamble)
    return before is not None and _is_plain(last, states) and _carries_nothing(last, before)


def calls_states(function: Definition) -> bool:
    """Whether it calls any method named `states`. That of an exploration is a number."""
    return any(map(_is_call_of_states, ast.walk(function)))


def _is_call_of_states(node: ast.AST) -> bool:
    return isinstance(node, ast.Call) and getattr(node.func, "attr", None) == "states"


def _is_pass(statement: ast.stmt) -> bool:
    return ast.unparse(statement) in ("return", "return True", "return None", "return holds(True)")


def _is_plain(last: ast.stmt, states: ast.AST) -> bool:
    match last:
        case ast.For(iter=source, orelse=[]):
            return source is states and all(map(_ends_only_by_failing, last.body))
        case ast.Return(ast.expr() as cases) | ast.Expr(ast.YieldFrom(cases)) if _over(
            cases, states
        ):
            return True
        case ast.Return(ast.expr() as verdict) | ast.Expr(ast.Yield(ast.expr() as verdict)):
            return _is_about_all(verdict, states)
    return False


def _is_about_all(verdict: ast.expr, states: ast.AST) -> bool:
    match verdict:
        case ast.Call(ast.Name("all"), [cases], []):
            return _over(cases, states)
        case ast.UnaryOp(ast.Not(), ast.Call(ast.Name("any"), [cases], [])):
            return _over(cases, states)
        case ast.Call(args=[conclusion, *_]) if is_holds(verdict):
            return _is_about_all(conclusion, states)
    return False


def _over(cases: ast.expr, states: ast.AST) -> bool:
    match cases:
        case ast.GeneratorExp(generators=[first, *_]) | ast.ListComp(generators=[first, *_]):
            return first.iter is states
        case ast.Call(ast.Name("map"), [_, source], []):
            return source is states
    return False


def is_holds(node: ast.AST) -> bool:
    """Whether it is a call of `holds`."""
    return isinstance(node, ast.Call) and ast.unparse(node.func) in ("holds", "explorer.holds")


def _ends_only_by_failing(statement: ast.stmt, *, nested: bool = False) -> bool:
    """Whether a statement of the loop can leave it in no other way than with a failure."""
    match statement:
        case ast.Return(ast.Call(args=[ast.Constant(value), *_]) as call):
            return is_holds(call) and value is False
        case ast.Return(ast.Constant(value)):
            return value is False
        case ast.Break():
            return nested
        case ast.If():
            return all(_ends_only_by_failing(x, nested=nested) for x in _branches(statement))
        case ast.For(orelse=otherwise) | ast.While(orelse=otherwise):
            inner = all(_ends_only_by_failing(x, nested=True) for x in statement.body)
            return inner and all(_ends_only_by_failing(x, nested=nested) for x in otherwise)
    simple = ast.Assign | ast.AnnAssign | ast.AugAssign | ast.Expr | ast.Assert
    return isinstance(statement, simple | ast.Continue | ast.Pass)


def _branches(statement: ast.If) -> list[ast.stmt]:
    return statement.body + statement.orelse


def _set_up(preamble: list[ast.stmt]) -> dict[str, bool] | None:
    """The variables that are set before the loop, and whether each may be changed in place.

    None if a statement is of no known kind, or may make an iterator, which a state would use up.
    """
    variables: dict[str, bool] = {}
    for statement in preamble:
        match statement:
            case ast.Expr(ast.Constant()) | ast.Import() | ast.ImportFrom() | ast.Assert():
                continue
            case ast.If(body=[ast.Return()], orelse=[]):
                continue
            case ast.FunctionDef(name=name, decorator_list=[]):
                if any(isinstance(x, ast.Nonlocal | ast.Global) for x in ast.walk(statement)):
                    return None
                variables[name] = True  # it may change what it closes over
                continue
            case ast.Assign([target], value) if not _stores_within(target):
                if (mutable := _is_mutable(value, variables)) is not None:
                    variables |= dict.fromkeys(_stored(target), mutable)
                    continue
        return None
    return variables


def _is_mutable(value: ast.expr, variables: dict[str, bool]) -> bool | None:
    """None if the value is of no known kind."""
    match value:
        case ast.Constant() | ast.Compare():
            return False
        case ast.Name(name):
            return variables.get(name, False)  # the hashes show a change to any other
        case ast.Attribute(inner) | ast.Subscript(inner) | ast.UnaryOp(operand=inner):
            return _is_mutable(inner, variables)
        case ast.BinOp(left, _, right):
            return _any_mutable([left, right], variables)
        case ast.Tuple(members):
            return _any_mutable(members, variables)
        case ast.Call(ast.Name("tuple" | "min" | "max" | "sum")):
            return True  # its members may be
        case ast.Call(ast.Name(function)) if function in _IMMUTABLE | _CONTAINERS:
            return function in _CONTAINERS
        case ast.Call(ast.Attribute(attr="explore" | "reachable")):
            return True
    displays = ast.List | ast.Set | ast.Dict | ast.ListComp | ast.SetComp | ast.DictComp
    return True if isinstance(value, displays) else None


def _any_mutable(values: list[ast.expr], variables: dict[str, bool]) -> bool | None:
    kinds = [_is_mutable(value, variables) for value in values]
    return None if None in kinds else any(kinds)


def _carries_nothing(last: ast.stmt, before: dict[str, bool]) -> bool:
    """Whether no variable of the claim can take anything from one state to the next."""
    if any(isinstance(node, ast.NamedExpr) for node in ast.walk(last)) and not isinstance(
        last, ast.For
    ):
        return False
    if any(before.get(name.id) for name in _names(last)) and not _changes_nothing(last):
        return False
    if not isinstance(last, ast.For):
        return True
    local = _stored(last)
    return _set_before_use(last.body, _stored(last.target), local) is not None


def _changes_nothing(last: ast.stmt) -> bool:
    for node in ast.walk(last):
        match node:
            case ast.Call(ast.Name(function)) if function in _READERS:
                continue
            case ast.Call(ast.Attribute(attr=method)) if method in _READING_METHODS:
                continue
            case ast.Call() if _is_call_of_states(node):
                continue
            case ast.Call() | ast.AugAssign():
                return False
    return not _stores_within(last)


def _set_before_use(body: list[ast.stmt], known: set[str], local: set[str]) -> set[str] | None:
    """The variables that are set after these statements, whichever way they go.

    None if one of `local` may be read before this round of the loop has set it.
    """
    known = set(known)
    for statement in body:
        heads: list[ast.AST] = [statement]
        if isinstance(statement, ast.If | ast.While):
            heads = [statement.test]
        elif isinstance(statement, ast.For):
            heads = [statement.iter]
        if isinstance(statement, ast.If | ast.While):
            known |= _set_by_test(statement.test, known, local)
        if any(_read(head) & local - known for head in heads):
            return None
        if isinstance(statement, ast.If | ast.While | ast.For):
            target = _stored(statement.target) if isinstance(statement, ast.For) else set()
            first = _set_before_use(statement.body, known | target, local)
            second = _set_before_use(statement.orelse, known, local)
            if first is None or second is None:
                return None
            if isinstance(statement, ast.If):
                known = first & second
        elif isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
            targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
            known.update(*map(_stored, targets))
        elif isinstance(statement, ast.Continue | ast.Break | ast.Return):
            return set(local)  # nothing after it is reached this way
    return known


def _set_by_test(test: ast.expr, known: set[str], local: set[str]) -> set[str]:
    """The variable of `if x := ...`, which is set whichever way the test goes."""
    if isinstance(test, ast.NamedExpr) and not _read(test.value) & local - known:
        return {test.target.id}
    return set()


def _names(tree: ast.AST) -> Iterator[ast.Name]:
    return (node for node in ast.walk(tree) if isinstance(node, ast.Name))


def _read(tree: ast.AST) -> set[str]:
    """The variables that it reads, but for those of its own comprehensions and lambdas."""
    if isinstance(tree, ast.Name):
        return set() if isinstance(tree.ctx, ast.Store) else {tree.id}
    read = _union(map(_read, ast.iter_child_nodes(tree)))
    if isinstance(tree, ast.AugAssign):
        return read | _stored(tree.target)
    if isinstance(tree, _Comprehension):
        own = _union(_stored(clause.target) for clause in tree.generators)
        return (read - own) | _read(tree.generators[0].iter)
    if isinstance(tree, ast.Lambda):
        return (read - {parameter.arg for parameter in tree.args.args}) | _read(tree.args)
    return read


def _stored(tree: ast.AST) -> set[str]:
    return {name.id for name in _names(tree) if isinstance(name.ctx, ast.Store)}


def _stores_within(tree: ast.AST) -> bool:
    """Whether it assigns to an attribute or an entry."""
    parts = (node for node in ast.walk(tree) if isinstance(node, ast.Attribute | ast.Subscript))
    return any(not isinstance(part.ctx, ast.Load) for part in parts)


def _union(sets: Iterable[set[str]]) -> set[str]:
    return set().union(*sets)
