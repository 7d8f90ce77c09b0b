"""Whether a variable that a loop over the states sets can be read for another state, or after."""

import ast
from collections.abc import Iterable

_Comprehension = ast.GeneratorExp | ast.ListComp | ast.SetComp | ast.DictComp


def outlive_an_iteration(body: list[ast.stmt], loops: list[ast.stmt]) -> bool:
    """Whether the function may read what one of the `loops` set in an earlier round."""
    if any(isinstance(x, ast.Global | ast.Nonlocal) for loop in loops for x in ast.walk(loop)):
        return True
    try:
        _Reading(loops).block(body, set())
    except _ReadTooEarly:
        return True
    return False


def set_in(tree: ast.AST) -> set[str]:
    """The variables of the function that it assigns. Those of a comprehension are its own."""
    if isinstance(tree, ast.Name):
        return {tree.id} if isinstance(tree.ctx, ast.Store) else set()
    if isinstance(tree, ast.FunctionDef):
        return {tree.name}
    if isinstance(tree, ast.comprehension):
        return _union(map(set_in, [tree.iter, *tree.ifs]))
    return _union(map(set_in, ast.iter_child_nodes(tree)))


class _ReadTooEarly(Exception):
    pass


class _Reading:
    """A walk through the statements. `fresh` is the variables that are sure to be newly set."""

    def __init__(self, loops: list[ast.stmt]) -> None:
        self._loops, self._watched = loops, _union(map(set_in, loops))

    def block(self, body: list[ast.stmt], fresh: set[str]) -> set[str]:
        for statement in body:
            stale = _union(set_in(x) for x in ast.walk(statement) if x in self._loops)
            fresh = self._statement(statement, fresh - stale) - stale
        return fresh

    def _statement(self, statement: ast.stmt, fresh: set[str]) -> set[str]:
        match statement:
            case ast.If(test, first, second):
                fresh = self._expression(test, fresh)
                return self.block(first, fresh) & self.block(second, fresh)
            case ast.While(head, inner, other) | ast.For(iter=head, body=inner, orelse=other):
                fresh = self._expression(head, fresh)
                target = set_in(statement.target) if isinstance(statement, ast.For) else set()
                self.block(inner, fresh | target)
                self.block(other, fresh)
                return fresh
            case ast.Try(first, handlers, second, []):
                ends = [self.block(handler.body, fresh) for handler in handlers]
                return self.block(first + second, fresh).intersection(*ends)
        fresh = self._expression(statement, fresh)
        match statement:
            case ast.Assign(targets):
                return fresh | _union(map(set_in, targets))
            case ast.AnnAssign(value=ast.expr()) | ast.FunctionDef():
                return fresh | set_in(getattr(statement, "target", statement))
            case ast.Continue() | ast.Break() | ast.Return() | ast.Raise():
                return set(self._watched)  # nothing after it is reached this way
        return fresh

    def _expression(self, tree: ast.AST, fresh: set[str]) -> set[str]:
        if first := _first_assignment(tree):
            fresh = self._expression(first.value, fresh) | {first.target.id}
        if (_read(tree) & self._watched) - fresh:
            raise _ReadTooEarly
        return fresh


def _first_assignment(test: ast.AST) -> ast.NamedExpr | None:
    """The `x := ...` with which a test begins, if it does."""
    match test:
        case ast.NamedExpr():
            return test
        case ast.Compare(first) | ast.BoolOp(_, [first, *_]) | ast.UnaryOp(_, first):
            return _first_assignment(first)
        case ast.Call(ast.Name("len"), [first]):
            return _first_assignment(first)
    return None


def _read(tree: ast.AST) -> set[str]:
    """The variables of the function that it reads."""
    if isinstance(tree, ast.Name):
        return set() if isinstance(tree.ctx, ast.Store) else {tree.id}
    read = _union(map(_read, ast.iter_child_nodes(tree)))
    if isinstance(tree, ast.AugAssign):
        return read | set_in(tree.target)
    if isinstance(tree, _Comprehension):
        own = _union(set_in(clause.target) for clause in tree.generators)
        return (read - own) | _read(tree.generators[0].iter)
    if isinstance(tree, ast.Lambda | ast.FunctionDef):
        own = {node.arg for node in ast.walk(tree.args) if isinstance(node, ast.arg)}
        if isinstance(tree, ast.FunctionDef):
            own |= _union(map(set_in, tree.body))
        return (read - own) | _read(tree.args)
    return read


def _union(sets: Iterable[set[str]]) -> set[str]:
    return set().union(*sets)
