"""The plain spellings of "for every state", in the source of a claim that takes a `Trial`.

Each use of `trial.states()` must be one of these:

    for state in trial.states(): ...     which can end early only by failing
    return all(... for state in trial.states())
    return not any(... for state in trial.states())
    return [... for state in trial.states()]

Anything else is unknown. That is no fault, but only every price vector can then settle the claim.
The source shows which variables a loop sets. What it changes in place, `loop_variables.py` sees.
"""

import ast
import copy
from itertools import pairwise

from explorer.usercode.source import Definition
from explorer.verify.forms.assignments import outlive_an_iteration, set_in

_SIMPLE = ast.Assign, ast.AnnAssign, ast.AugAssign, ast.Expr, ast.Assert, ast.Raise, ast.Pass
_HARMLESS = *_SIMPLE, ast.Continue, ast.FunctionDef, ast.Import, ast.ImportFrom


def judges_each_state(claim: Definition, trial: str) -> bool:
    """Whether the source is plainly spelled. `trial` is the name of its parameter."""
    claim = copy.deepcopy(claim)
    body: list[ast.stmt] = [ast.Return(claim.body)] if isinstance(claim, ast.Lambda) else claim.body
    asks = [node for node in ast.walk(claim) if _is_call_of_states(node)]
    if not asks or any(ast.unparse(node) != f"{trial}.states()" for node in asks):
        return False
    attributes = (node for node in ast.walk(claim) if isinstance(node, ast.Attribute))
    if any(isinstance(x.ctx, ast.Store) and ast.unparse(x.value) == trial for x in attributes):
        return False
    uses: list[ast.stmt] = []
    body = _inlined(body, claim)
    return _is_plain(body, uses) and not outlive_an_iteration(body, uses)


def calls_states(tree: ast.AST) -> bool:
    """Whether it calls any method named `states`. That of an exploration is a number."""
    return any(map(_is_call_of_states, ast.walk(tree)))


def is_holds(node: ast.AST) -> bool:
    """Whether it is a call of `holds`."""
    return isinstance(node, ast.Call) and ast.unparse(node.func).rpartition(".")[2] == "holds"


def _is_call_of_states(node: ast.AST) -> bool:
    return isinstance(node, ast.Call) and getattr(node.func, "attr", None) == "states"


def _inlined(body: list[ast.stmt], claim: Definition) -> list[ast.stmt]:
    """The body, with a variable such as `states` written out where it is used, if that is once."""
    for k, statement in enumerate(body):
        match statement:
            case ast.Assign([ast.Name(name)], value) if calls_states(value):
                names = [x for x in ast.walk(claim) if isinstance(x, ast.Name) and x.id == name]
                # What is set after the states were asked for would be changed unobserved.
                user = next((x for x in body[k + 1 :] if not _sets_a_number(x, name)), None)
                if user and len(names) == 2 and any(x in names for x in ast.walk(_head(user))):
                    _Substitution(name, value).visit(user)
                    return _inlined(body[:k] + body[k + 1 :], claim)
    return body


def _head(statement: ast.stmt) -> ast.AST:
    """The part of a statement that is run first, and once."""
    match statement:
        case ast.For(iter=head) | ast.If(test=head):
            return head
    return statement


def _sets_a_number(statement: ast.stmt, unless_of: str) -> bool:
    match statement:
        case ast.Assign([ast.Name()], ast.Constant() | ast.Call(ast.Name("len")) as value):
            return all(getattr(node, "id", None) != unless_of for node in ast.walk(value))
    return False


class _Substitution(ast.NodeTransformer):
    def __init__(self, name: str, value: ast.expr) -> None:
        self._name, self._value = name, value

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self._value if node.id == self._name else node


def _is_plain(body: list[ast.stmt], uses: list[ast.stmt]) -> bool:
    """Whether each statement that takes states is a plain one. Those are added to `uses`."""
    for statement in filter(calls_states, body):
        match statement:
            case ast.For(iter=source) if _are_states(source):
                rest = statement.body + statement.orelse
                if any(map(calls_states, rest)) or not _ends_only_by_failing(statement.body):
                    return False
                uses.append(statement)
            case ast.For(iter=head) | ast.If(test=head) if not calls_states(head):
                if not _is_plain(statement.body + statement.orelse, uses):
                    return False
            case _:
                once = sum(map(_is_call_of_states, ast.walk(statement))) == 1
                if not (once and _is_verdict_on_all(statement)):
                    return False
                uses.append(statement)
    return True


def _are_states(source: ast.expr) -> bool:
    """Whether it gives the states, or those of them that pass a test."""
    match source:
        case ast.Call(ast.Name("list" | "tuple"), [inner], []):
            return _are_states(inner)
        case ast.ListComp(member, [clause]) | ast.GeneratorExp(member, [clause]):
            same = ast.unparse(member) == ast.unparse(clause.target)
            once = not any(map(calls_states, clause.ifs))
            return same and once and not set_in(source) and _are_states(clause.iter)
    return _is_call_of_states(source)


def _is_verdict_on_all(statement: ast.stmt) -> bool:
    match statement:
        case ast.Return(ast.expr() as verdict):
            return _is_about_all(verdict) or _has_one_for_each(verdict)
        case ast.Expr(ast.YieldFrom(cases)):
            return _has_one_for_each(cases)
        case ast.Expr(ast.Yield(ast.expr() as verdict)) | ast.Assert(verdict):
            return _is_about_all(verdict)
        case ast.If(ast.UnaryOp(ast.Not(), verdict), [ast.Return(result)], []):
            return _is_about_all(verdict) and _is_failure(result)
        case ast.If(test, [ast.Return(result)], []):
            return _is_about_all(ast.UnaryOp(ast.Not(), test)) and _is_failure(result)
    return False


def _is_about_all(verdict: ast.expr) -> bool:
    match verdict:
        case ast.Call(ast.Name("all"), [cases], []):
            return _has_one_for_each(cases)
        case ast.UnaryOp(ast.Not(), ast.Call(ast.Name("any"), [cases], [])):
            return _has_one_for_each(cases)
        case ast.Call(args=[conclusion, *_]) if is_holds(verdict):
            return _is_about_all(conclusion)
    return False


def _has_one_for_each(cases: ast.expr) -> bool:
    match cases:
        case ast.GeneratorExp(generators=[first, *_]) | ast.ListComp(generators=[first, *_]):
            return _are_states(first.iter)
        case ast.Call(ast.Name("map"), [ast.Name(), source], []):
            return _are_states(source)
    return False


def _is_failure(result: ast.expr | None) -> bool:
    match result:
        case ast.Call(args=[conclusion, *_]) if is_holds(result):
            return _is_failure(conclusion)
    return isinstance(result, ast.Constant) and result.value is False


def _returns_if_false(statement: ast.stmt, name: str) -> bool:
    return ast.unparse(statement) == f"if not {name}:\n    return {name}"


def _ends_only_by_failing(body: list[ast.stmt], *, nested: bool = False) -> bool:
    """Whether these statements of the loop can leave it in no other way than with a failure."""
    for before, statement in pairwise([ast.Pass(), *body]):
        match before, statement:
            case ast.Expr(ast.Yield(case)), ast.Return() | ast.Break() if _is_failure(case):
                fails = True
            case ast.Assign([ast.Name(name)], case), ast.If() if _returns_if_false(statement, name):
                fails = is_holds(case)
            case _, ast.Return(result):
                fails = _is_failure(result)
            case _, ast.Break():
                fails = nested
            case _, ast.For(body=inner, orelse=other) | ast.While(body=inner, orelse=other):
                fails = _ends_only_by_failing(inner, nested=True)
                fails &= _ends_only_by_failing(other, nested=nested)
            case _, ast.If(body=first, orelse=second):
                fails = all(_ends_only_by_failing(x, nested=nested) for x in (first, second))
            case _, ast.Try(first, handlers, second, []):
                blocks = first, second, *(handler.body for handler in handlers)
                fails = all(_ends_only_by_failing(x, nested=nested) for x in blocks)
            case _:
                fails = isinstance(statement, _HARMLESS)
        if not fails:
            return False
    return True
