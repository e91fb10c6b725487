"""The built-in kinds of constraint as expressions. A rule returns None where it has no form to offer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from symtool.constraints.meaning import FUNCTIONS
from symtool.model import Domain
from symtool.normal_form.algebra import Algebra
from symtool.normal_form.expressions import Cell, Expression, Members, Node, Table
from symtool.normal_form.tabulation import entries_of

Rule = Callable[..., Any]
LARGEST_SET = 20_000  # elements; a set variable with more is one wide cell


def _value_or(kind: str, filler: int, *args: Any) -> int:
    value = FUNCTIONS[kind](*args)
    return filler if value is None else int(value)


def _is_defined(kind: str, *args: Any) -> bool:
    return FUNCTIONS[kind](*args) is not None


def _partial(kind: str) -> Rule:
    """A function that is undefined in places: its value, and where it has one."""

    def rule(algebra: Algebra, *args: Any) -> tuple[Any, Any] | None:
        if kind == "element" and not all(type(item) is int for item in args[1]):
            return None
        if kind == "pow" and not (type(args[1]) is int and args[1] <= 64):
            return None
        value = algebra.lift(_value_or, kind, 0, *args)
        return None if value is None else (value, algebra.lift(_is_defined, kind, *args))

    return rule


def _total(rule: Rule) -> Rule:
    def with_condition(algebra: Algebra, *args: Any) -> tuple[Any, int] | None:
        value = rule(algebra, *args)
        return None if value is None else (value, 1)

    return with_condition


def members(value: Any) -> Members | None:
    if type(value) is Domain:
        return dict.fromkeys(value, 1) if value.size <= LARGEST_SET else None
    return None if type(value) is Cell else value


def _elementwise(combine: Callable[[Algebra, Any, Any], Expression]) -> Rule:
    def rule(algebra: Algebra, first: Any, second: Any) -> Members | None:
        s, t = members(first), members(second)
        if s is None or t is None:
            return None
        algebra.budget.spend(len(s) + len(t))
        return {e: combine(algebra, s.get(e, 0), t.get(e, 0)) for e in sorted(s.keys() | t.keys())}

    return rule


def _everywhere(combine: Callable[[Algebra, Any, Any], Expression]) -> Rule:
    def rule(algebra: Algebra, first: Any, second: Any) -> Expression | None:
        truths = _elementwise(combine)(algebra, first, second)
        return None if truths is None else algebra.all_of(list(truths.values()))

    return rule


sets_equal = _everywhere(Algebra.equal)


def _card(algebra: Algebra, value: Any) -> Expression | None:
    s = members(value)
    return None if s is None else algebra.total((1, truth) for truth in s.values())


def _set_element(algebra: Algebra, index: Any, items: Sequence[Any]) -> tuple[Members, Expression] | None:
    sets = [s for s in map(members, items) if s is not None]
    if len(sets) < len(items):
        return None
    algebra.budget.spend(sum(map(len, sets)))
    chosen = [algebra.equal(index, place) for place in range(1, len(sets) + 1)]
    result = {
        e: algebra.any_of([algebra.all_of((c, s[e])) for c, s in zip(chosen, sets) if e in s])
        for e in sorted({e for s in sets for e in s})
    }
    return result, algebra.within(index, Domain.range(1, len(sets)))


def _member(algebra: Algebra, x: Any, value: Any) -> Expression | None:
    if type(value) is Domain:
        return algebra.within(x, value)
    if type(value) is Cell:
        return None
    if type(x) is int:
        return value.get(x, 0)  # type: ignore[no-any-return]
    algebra.budget.spend(3 * len(value))
    return algebra.any_of([algebra.all_of((algebra.equal(x, e), truth)) for e, truth in value.items()])


def count(algebra: Algebra, xs: Sequence[Any], value: Any) -> Expression:
    algebra.budget.spend(len(xs))
    return algebra.total((1, algebra.equal(x, value)) for x in xs)


def _nvalue(algebra: Algebra, xs: Sequence[Any]) -> Expression:
    tables = algebra.enumerable(xs)
    if tables is None:
        return Node("nvalue", xs, bounds=(0, len(xs)))
    values = sorted(set().union(*map(entries_of, tables)))
    algebra.budget.spend(len(xs) * len(values))
    return algebra.total((1, algebra.any_of([algebra.equal(x, v) for x in tables])) for v in values)


# Each gives the function's value, and the condition on which it has one.
VALUES: dict[str, Rule] = {
    "times": lambda algebra, a, b: (algebra.product(a, b), 1),
    "abs": _total(Algebra.absolute),
    "max": _total(lambda algebra, xs: algebra.extremum("max", xs) if xs else None),
    "min": _total(lambda algebra, xs: algebra.extremum("min", xs) if xs else None),
    **{kind: _partial(kind) for kind in ("div", "mod", "pow", "element")},
    "count": _total(count),
    "among": _total(lambda algebra, xs, values: algebra.total((1, algebra.within(x, values)) for x in xs)),
    "nvalue": _total(_nvalue),
    "card": _total(_card),
    "set_element": _set_element,
    "set_union": _total(_elementwise(lambda algebra, a, b: algebra.any_of((a, b)))),
    "set_intersect": _total(_elementwise(lambda algebra, a, b: algebra.all_of((a, b)))),
    "set_diff": _total(_elementwise(lambda algebra, a, b: algebra.all_of((a, algebra.negation(b))))),
    "set_symdiff": _total(_elementwise(lambda algebra, a, b: algebra.parity((a, b)))),
}


def _element(algebra: Algebra, index: Any, items: Sequence[Any], result: Any) -> Expression:
    """The places are a bag: none is special, so the values of the index may be interchangeable."""
    indices = algebra.cases(index)
    if indices is None:
        places = [Node(("item", place), (item,)) for place, item in enumerate(items) if type(item) is not int]
        constants = tuple(item if type(item) is int else None for item in items)
        return Node(("element", constants), (Node("index", (index,)), Node("result", (result,)), *places))
    chosen = [(truth, items[place - 1]) for place, truth in indices.items() if 1 <= place <= len(items)]
    algebra.budget.spend(3 * len(chosen))
    if type(result) in (Table, int):
        cases = [algebra.implies(truth, algebra.equal(item, result)) for truth, item in chosen]
    else:
        cases = [Node("if then equal", (Node("if", (truth,)), item, result)) for truth, item in chosen]
    return algebra.all_of([algebra.within(index, Domain.range(1, len(items))), *cases])


def _negated(rule: Rule) -> Rule:
    def opposite(algebra: Algebra, *args: Any) -> Expression | None:
        truth = rule(algebra, *args)
        return None if truth is None else algebra.negation(truth)

    return opposite


def _linear_eq(algebra: Algebra, coefficients: Sequence[int], xs: Sequence[Any], bound: int) -> Expression:
    if bound == 0 and len(xs) == 2 and coefficients[0] == -coefficients[1] != 0:
        return algebra.equal(*xs)
    return algebra.is_zero(algebra.total(zip(coefficients, xs), -bound))


# Each gives the truth of the whole constraint. A function is here if `VALUES` may have no form for it.
TRUTHS: dict[str, Rule] = {
    "eq": Algebra.equal,
    "ne": _negated(Algebra.equal),
    "le": Algebra.at_most,
    "lt": lambda algebra, a, b: algebra.at_most(a, b, 1),
    "linear_eq": _linear_eq,
    "linear_ne": _negated(_linear_eq),
    "linear_le": lambda algebra, cs, xs, bound: algebra.not_positive(algebra.total(zip(cs, xs), -bound)),
    "clause": lambda algebra, positive, negative: algebra.any_of(
        [*positive, *map(algebra.negation, negative)]
    ),
    "and": Algebra.all_of,
    "xor": Algebra.parity,
    "member": _member,
    "set_eq": sets_equal,
    "set_ne": _negated(sets_equal),
    "set_subset": _everywhere(Algebra.implies),
    "element": _element,
}
