"""Walks an expression: constants are computed, comprehensions unrolled, and the rest lowered."""

from __future__ import annotations

import ast
import builtins
import inspect
import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any, cast

from symtool.constraints import CATALOGUE
from symtool.formats.yaml import arithmetic, comparisons, indexing, linear, logic, sets
from symtool.formats.yaml.flattener import Flattener
from symtool.formats.yaml.functions import FUNCTIONS
from symtool.formats.yaml.nodes import suggestion
from symtool.formats.yaml.predicates import PREDICATES, flat_call
from symtool.formats.yaml.syntax import Expression, is_sum
from symtool.formats.yaml.values import (
    Array,
    ExpressionError,
    Formula,
    Name,
    Set,
    Value,
    constant,
    describe,
    is_formula,
    keys_of,
)
from symtool.model import Domain

CALLABLE = FUNCTIONS | PREDICATES
_CONNECTIVES = {"all": 1, "any": 1, "implies": 2}
_FLAT_NAMES = frozenset(name for name, _ in CATALOGUE)
_SYNONYMS = {"forall": "all", "exists": "any", "alldiff": "all_different"}
_SET_OPERATORS = {ast.BitAnd: "set_intersect", ast.BitOr: "set_union", ast.BitXor: "set_symdiff"}
_SET_HINT = "use `and`, `or` and `!=` on conditions, and `**` for a power"


class Evaluator:
    """Evaluates one expression. `known` holds the parameters, variables and names."""

    def __init__(
        self,
        builder: Flattener,
        expression: Expression,
        known: Mapping[str, Value],
        names: Mapping[str, Name],
        warn: Callable[[str], None],
    ) -> None:
        self.builder, self.expression = builder, expression
        self.known, self.names, self.warn = known, names, warn
        self.bound: dict[str, Value] = {}  # by the enclosing comprehensions

    def require(self, part: ast.expr) -> None:
        """Post a constraint. What must hold is posted as it is, and only the rest is reified."""
        match part:
            case ast.BoolOp(ast.And(), operands) | ast.List(operands):
                # As in Python, a constant that is false stops the evaluation.
                for operand in operands:
                    if self._post(operand) is False:
                        break
            case ast.Call(ast.Name("all"), [ast.GeneratorExp() | ast.ListComp() as inner], []):
                self.require(inner)
            case ast.GeneratorExp(body, loops) | ast.ListComp(body, loops):
                for _ in self._bindings(loops):
                    self.require(body)
            case _:
                self._post(part)

    def _post(self, part: ast.expr) -> Formula:
        value = self.value(part, required=True)
        try:
            items = self.builder.budget.leaves(value) if isinstance(value, Array) else [value]
            conditions = [linear.truth(self.builder, item) for item in items]
            formula = logic.all_of((*self.builder.assumptions, *conditions))
            self.builder.assumptions.clear()
            logic.post(self.builder, formula)
        except ExpressionError as error:
            raise self.expression.error(part, error.message, error.hint) from None
        return formula

    def value(self, part: ast.expr, required: bool = False) -> Value:
        """`required` says that the part is a condition that holds in every solution."""
        builder = self.builder
        outer, assumed = builder.required, len(builder.assumptions)
        try:
            if type(part) is ast.Name:
                return self._lookup(part.id)
            if not required and _is_condition(part):
                builder.required = False
            value = self._evaluate(part)
        except ExpressionError as error:
            raise self.expression.error(part, error.message, error.hint) from None
        builder.required = outer
        if len(builder.assumptions) > assumed and is_formula(value):
            return self._where_defined(logic.condition(value), assumed)
        return value

    def _where_defined(self, formula: Formula, assumed: int) -> Formula:
        """A condition, conjoined with the assumptions made since there were `assumed` of them."""
        needs = self.builder.assumptions[assumed:]
        del self.builder.assumptions[assumed:]
        return logic.all_of((*needs, formula))

    def _evaluate(self, part: ast.expr) -> Value:
        builder = self.builder
        match part:
            case ast.Constant(literal):
                return self._literal(literal)
            case ast.Subscript(array, index):
                return self._subscript(array, index)
            case ast.BinOp() if is_sum(part):
                return self._sum(part)
            case ast.BinOp(left, operator, right):
                return self._binary(operator, self.value(left), self.value(right))
            case ast.Compare():
                return logic.all_of(self._comparisons(part))
            case ast.Call(ast.Name("sorted"), [items], [ast.keyword("reverse", reverse)]):
                ordered = FUNCTIONS["sorted"](builder, self.value(items))
                return FUNCTIONS["reversed"](builder, ordered) if constant(self.value(reverse)) else ordered
            case ast.Call(ast.Name(name), args, []):
                return self._call(name, args)
            case ast.BoolOp(operator, operands):
                return logic.junction(isinstance(operator, ast.And), map(self._condition, operands))
            case ast.UnaryOp(ast.Not(), operand):
                return logic.negation(self._condition(operand))
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                factor = -1 if isinstance(sign, ast.USub) else 1
                return linear.combine(builder, ((factor, linear.numeric(self.value(operand))),))
            case ast.IfExp(test, then, otherwise):
                return self._conditional(test, then, otherwise)
            case ast.List(items) | ast.Tuple(items):
                return Array.of(map(self.value, items))
            case ast.GeneratorExp(body, loops) | ast.ListComp(body, loops):
                return Array.of([self.value(body) for _ in self._bindings(loops)])
            case ast.Set(items):
                return sets.union_of(builder, [self.value(item) for item in items])
            case ast.SetComp(body, loops):
                return sets.union_of(builder, [self.value(body) for _ in self._bindings(loops)])
            case ast.Dict(keys, items) if None not in keys:
                indices = keys_of([self.value(key) for key in keys if key])
                return Array(tuple(map(self.value, items)), indices) if keys else sets.union_of(builder, [])
        shown = " ".join(self.expression.text(part).split())[:40]
        raise ExpressionError(f"`{shown}` is not part of the language", "see docs/yaml.md for what is")

    def _lookup(self, word: str) -> Value:
        if word in self.bound:
            return self.bound[word]
        if word in self.known:
            return self.known[word]
        hint = suggestion(word, [*self.bound, *self.known])
        raise ExpressionError(
            f"unknown name '{word}'", hint or "declare it; a name with a space or a dash needs quotes"
        )

    def _literal(self, literal: object) -> Value:
        if isinstance(literal, int):
            self.builder.budget.check_bits(literal.bit_length())
            return literal
        if not isinstance(literal, str):
            raise ExpressionError("only whole numbers are supported", "scale them, or write a range as 1..8")
        if literal not in self.names:
            hint = suggestion(literal, self.names) or "list it in a parameter or a domain"
            raise ExpressionError(f"unknown name {literal!r}", hint)
        return self.names[literal]

    def _condition(self, part: ast.expr) -> Formula:
        assumed = len(self.builder.assumptions)
        self.builder.required = False
        try:
            return self._where_defined(linear.truth(self.builder, self.value(part)), assumed)
        except ExpressionError as error:
            raise self.expression.error(part, error.message, error.hint) from None

    def _subscript(self, array: ast.expr, index: ast.expr) -> Value:
        value, builder = self.value(array), self.builder
        first: Any = value
        while isinstance(first, Array) and first.items:
            first = first.items[0]
        if is_formula(first):  # the element is itself the nearest condition
            builder.required = False
        indices: list[Value | slice] = []
        for part in index.elts if isinstance(index, ast.Tuple) else [index]:
            if isinstance(part, ast.Slice):
                indices.append(slice(*(b and self.value(b) for b in (part.lower, part.upper, part.step))))
            else:
                indices.append(self.value(part))
        return indexing.select(builder, value, indices)

    def _sum(self, part: ast.expr) -> Value:
        signed: list[tuple[int, ast.expr]] = []
        while isinstance(part, ast.BinOp) and is_sum(part):
            signed.append((1 if isinstance(part.op, ast.Add) else -1, part.right))
            part = part.left
        first = self.value(part)
        others = [(sign, self.value(operand)) for sign, operand in reversed(signed)]
        if isinstance(first, Array | Set):
            for sign, other in others:
                if sign < 0:
                    first = sets.operation(self.builder, "set_diff", first, other)
                else:
                    first = Array.of((*self.builder.budget.items(first), *self.builder.budget.items(other)))
            return first
        return linear.combine(self.builder, ((s, linear.numeric(v)) for s, v in ((1, first), *others)))

    def _binary(self, operator: ast.operator, left: Value, right: Value) -> Value:
        builder = self.builder
        if type(operator) in _SET_OPERATORS:
            if not isinstance(left, Set | Array):
                raise ExpressionError("`&`, `|` and `^` work on sets", _SET_HINT)
            return sets.operation(builder, _SET_OPERATORS[type(operator)], left, right)
        left, right = linear.numeric(left), linear.numeric(right)
        match operator:
            case ast.LShift():  # what `..` was rewritten to
                return builder.budget.range(constant(left), constant(right) + 1)
            case ast.Mult() if isinstance(left, Array):
                builder.budget.check_size(max(1, left.size) * constant(right))
                builder.budget.spend(left.size * max(0, constant(right)))
                return Array.of(tuple(builder.budget.items(left)) * max(0, constant(right)))
            case ast.Mult():
                return arithmetic.product(builder, left, right)
            case ast.FloorDiv() | ast.Mod():
                return arithmetic.divide(builder, left, right)[isinstance(operator, ast.Mod)]
            case ast.Pow():
                return arithmetic.power(builder, left, right)
            case ast.Div():
                raise ExpressionError("'/' would give a fraction", "write '//', which rounds down")
        raise ExpressionError("this operator is not part of the language")

    def _comparisons(self, part: ast.Compare) -> Iterator[Formula]:
        left = self.value(part.left)
        for operator, operand in zip(part.ops, part.comparators):
            right = self.value(operand)
            if isinstance(operator, ast.Eq | ast.NotEq):
                formula = comparisons.equal(self.builder, left, right)
            elif isinstance(operator, ast.In | ast.NotIn):
                formula = comparisons.contained(self.builder, left, right)
            else:
                low, high = (left, right) if isinstance(operator, ast.Lt | ast.LtE) else (right, left)
                formula = comparisons.at_most(self.builder, low, high, isinstance(operator, ast.Lt | ast.Gt))
            yield logic.negation(formula) if isinstance(operator, ast.NotEq | ast.NotIn) else formula
            left = right

    def _conditional(self, condition: ast.expr, then: ast.expr, otherwise: ast.expr) -> Value:
        builder, required = self.builder, self.builder.required
        test = self._condition(condition)
        if isinstance(test, bool):
            builder.required = required
            return self.value(then if test else otherwise)
        values: list[Any] = []
        for taken, part in ((logic.negation(test), otherwise), (test, then)):
            assumed = len(builder.assumptions)
            values.append(self.value(part))
            # Only the branch that is taken has to be defined.
            needs = logic.all_of(builder.assumptions[assumed:])
            builder.assumptions[assumed:] = [] if needs is True else [logic.implication(taken, needs)]
        no, yes = values
        if is_formula(no) and is_formula(yes):
            return logic.all_of((logic.implication(test, yes), logic.any_of((test, no))))
        if isinstance(no, int) and isinstance(yes, int):
            return linear.combine(builder, ((1, no), (yes - no, test)))
        return indexing.choose(builder, linear.plus(builder, test, 1), values)

    def _bindings(self, loops: list[ast.comprehension]) -> Iterator[None]:
        """Yields once for each iteration of a comprehension, with its names bound."""
        if not loops:
            yield
            return
        loop, outer = loops[0], self.bound
        items = self._iterable(loop.iter)
        self.bound = dict(outer)
        for item in self.builder.budget.loop(items):
            self._bind(loop.target, item)
            if all(map(self._passes, loop.ifs)):
                yield from self._bindings(loops[1:])
        self.bound = outer

    def _iterable(self, part: ast.expr) -> Any:
        value = self.value(part)
        if isinstance(value, Array):
            return value.items
        if isinstance(value, Set) and isinstance(value.content, Domain):
            self.builder.budget.check_size(value.content.size)
            names = list(self.names.values()) if value.named else None
            return [names[number] if names else number for number in value.content]
        hint = "use range(n) or 1..n; for a set variable, loop over all elements and test `in`"
        raise self.expression.error(part, f"cannot loop over {describe(value)}", hint)

    def _bind(self, target: ast.expr, value: Value) -> None:
        match target:
            case ast.Name(word):
                self.bound[word] = value
            case ast.Tuple(targets) | ast.List(targets):
                if not isinstance(value, Array) or len(value.items) != len(targets):
                    raise self.expression.error(target, f"an item is not a list of {len(targets)} values")
                for inner, item in zip(targets, value.items):
                    self._bind(inner, item)
            case _:
                raise self.expression.error(target, "expected a name after `for`")

    def _passes(self, test: ast.expr) -> bool:
        value = self.value(test)
        if not isinstance(value, int):
            hint = "for a variable condition, write implies(condition, ...) or (... if condition else 0)"
            raise self.expression.error(test, "a comprehension's `if` must be a constant condition", hint)
        return bool(value)

    def _call(self, name: str, parts: list[ast.expr]) -> Value:
        builder = self.builder
        if name in _CONNECTIVES:
            if len(parts) != _CONNECTIVES[name]:
                usage = "implies(premise, conclusion)" if name == "implies" else f"{name}(list)"
                raise ExpressionError(f"wrong number of arguments for {name}", f"write {usage}")
            builder.required = False
            if name != "implies":
                items = builder.budget.leaves(self.value(parts[0]))
                return logic.junction(name == "all", [linear.truth(builder, item) for item in items])
            premise = self._condition(parts[0])
            return premise is False or logic.implication(premise, self._condition(parts[1]))
        if name in CALLABLE:
            signature = _signature(name)
            if not _accepts(name, len(parts)):
                usage = ", ".join(list(signature.parameters)[1:])
                raise ExpressionError(f"wrong number of arguments for {name}", f"write {name}({usage})")
            return CALLABLE[name](builder, *map(self.value, parts))
        if name == "predicate":
            name, parts = _predicate_name(parts), parts[1:]
        elif name not in _FLAT_NAMES:
            _check_unknown(name)
            node = self.expression.node
            self.warn(
                f"{node.file.where(node.start)}: {name} is unknown, and is passed to the solver as it is"
            )
        return flat_call(builder, name, [self.value(part) for part in parts])


def _is_condition(part: ast.expr) -> bool:
    if isinstance(part, ast.Call):
        return not (isinstance(part.func, ast.Name) and part.func.id in FUNCTIONS)
    return isinstance(part, ast.Compare)


@cache
def _signature(name: str) -> inspect.Signature:
    return inspect.signature(CALLABLE[name])


@cache
def _accepts(name: str, count: int) -> bool:
    try:
        _signature(name).bind(*range(count + 1))
    except TypeError:
        return False
    return True


def _is_predicate_name(name: object) -> bool:
    return isinstance(name, str) and re.fullmatch("[A-Za-z][A-Za-z0-9_]*", name) is not None


def _predicate_name(parts: list[ast.expr]) -> str:
    if not parts or not isinstance(parts[0], ast.Constant) or not _is_predicate_name(parts[0].value):
        raise ExpressionError("expected the name of a FlatZinc predicate", 'write predicate("name", ...)')
    return cast(str, parts[0].value)


@cache
def _check_unknown(name: str) -> None:
    """Refuse a name that is more likely a typo than a solver's own predicate."""
    hint = suggestion(name, [*CALLABLE, *_CONNECTIVES], 0.75) or suggestion(name, _FLAT_NAMES, 0.93)
    if name in _SYNONYMS:
        hint = f"did you mean {_SYNONYMS[name]}?"
    if hint or hasattr(builtins, name) or not _is_predicate_name(name):
        forced = 'a solver\'s own predicate can be called as predicate("name", ...)'
        raise ExpressionError(f"unknown function '{name}'", hint or forced)
