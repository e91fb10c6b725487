"""Steps as trees, each in the shortest of the forms that mean it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from symtool.constraints import is_met
from symtool.formats.readable.leaders import Leaders
from symtool.formats.readable.loops import rolled
from symtool.formats.readable.tree import VALUES, Layout, Node, Number, Op, Scale, Tree, size, span
from symtool.formats.readable.tuning import TUNING
from symtool.model import (
    BOOLEAN,
    Clause,
    Domain,
    Lex,
    Mapped,
    Multiset,
    Operand,
    Ordering,
    Precedence,
    Same,
    Step,
    Substitution,
    Takes,
    Total,
    Variable,
    Vector,
)


class Paragraph(NamedTuple):
    """The constraints under one comment."""

    trees: list[Tree]
    meant: list[Ordering]  # one for each constraint that the trees have when their loops are unrolled


class _Statement(NamedTuple):
    tree: Tree
    meant: Ordering


def by_comment(steps: Iterable[Step]) -> dict[str, list[Step]]:
    """The steps that read alike go together. What only compares fixed values is left out."""
    steps = [step for step in steps if step.orderings]
    units = (o for step in steps for o in step.orderings if isinstance(o, Clause) and not o.failing)
    fixed = {
        x.variable: x.value
        for o in units
        for x in o.holding
        if len(o.holding) == 1 and x.variable.kind != "set"
    }
    together: dict[str, list[Step]] = defaultdict(list)
    for step in steps:
        if not all(_is_settled(ordering, fixed) for ordering in step.orderings):
            together[step.comment].append(step)
    return together


def _is_settled(ordering: Ordering, fixed: Mapping[Variable, int]) -> bool:
    if not isinstance(ordering, Lex) or not all(x in fixed for xs in ordering.vectors for x in xs):
        return False
    return is_met(ordering, fixed)


def conditions_of(orderings: Iterable[Ordering], chains: bool = False) -> Iterator[Ordering]:
    """What is written as one condition: a pair of vectors, a class of values, or a clause.

    With `chains`, a run of single values in order stays whole.
    """
    for ordering in orderings:
        if isinstance(ordering, Lex) and not (chains and len(ordering.vectors[0]) == 1):
            yield from (Lex(pair, ordering.strict) for pair in pairwise(ordering.vectors))
        elif isinstance(ordering, Multiset):
            yield from (
                Multiset(p, ordering.strict, ordering.largest_first) for p in pairwise(ordering.vectors)
            )
        elif isinstance(ordering, Precedence):
            sequence = ordering.sequence
            yield from (
                Precedence(sequence, (values,)) for values in ordering.classes if sequence and values[1:]
            )
        else:
            yield ordering


def paragraph(steps: Sequence[Step], layout: Layout, plain: bool = False) -> Paragraph:
    """With `plain`, the plan's orderings are given one by one, entry by entry."""
    builder = _Builder(layout, plain)
    statements = [one for step in steps for one in builder.step(step)]
    trees = [tree for tree, _ in statements]
    return Paragraph(trees if plain else rolled(trees, in_order=False), [meant for _, meant in statements])


def vector_of(operands: Sequence[Operand], layout: Layout) -> Node:
    return _Builder(layout, plain=False).vector(operands)


def _without_verdicts(ordering: Ordering) -> Ordering:
    """The same, where a table that only says whether x is below some value gives way to that value."""
    if not isinstance(ordering, Lex) or len(ordering.vectors) > 2:
        return ordering
    positions, strict = list(zip(*ordering.vectors)), ordering.strict
    for place, (left, right) in enumerate(positions):
        if isinstance(left, Mapped) and isinstance(right, int) and (domain := left.variable.domain):
            verdicts = [image for _, image in left.table]
            if Domain.of(v for v, _ in left.table) != domain or verdicts != sorted(verdicts):
                continue
            passing = [value for value, image in left.table if image <= right]
            if passing and verdicts.count(right) <= 1:
                positions[place] = left.variable, passing[-1]
                if right not in verdicts:  # this position decides
                    positions, strict = positions[: place + 1], False
                    break
    return Lex(tuple(zip(*positions)), strict) if positions else ordering


def _restated(
    planned: _Statement, element: Substitution | None, leaders: Leaders, in_loop: bool
) -> tuple[_Statement, _Statement]:
    """The best form of a constraint on its own, and the form that may make a loop with its neighbours."""
    if element is None or not isinstance(planned.meant, Lex):
        return planned, planned
    if not (whole := leaders.restated(planned.meant, element, by_swaps=False)):
        return planned, planned
    alone = _Statement(*whole) if size(whole[0]) < TUNING.restating_gain * size(planned.tree) else planned
    swapped = leaders.restated(planned.meant, element, by_swaps=True) if in_loop else None
    return alone, _Statement(*swapped) if swapped else alone


def _size(statements: Sequence[_Statement]) -> int:
    return sum(map(size, rolled((tree for tree, _ in statements), in_order=False)))


class _Builder:
    def __init__(self, layout: Layout, plain: bool) -> None:
        self._layout, self._plain = layout, plain

    def step(self, step: Step) -> list[_Statement]:
        planned = [
            [self._statement(one) for one in conditions_of([ordering], not self._plain)]
            for ordering in step.orderings
        ]
        best = [one for own in planned for one in own]
        is_eligible = step.rule.is_lex_leader and step.possible is not None
        if self._plain or not is_eligible or len(best) * len(step.order) > TUNING.restating_work:
            return best
        if (least := _size(best)) <= TUNING.short_step:
            return best
        leaders, forms = Leaders(step, self._layout), (list[_Statement](), list[_Statement]())
        for number, own in enumerate(planned):
            is_long = all(isinstance(meant, Lex) and len(meant.vectors[0]) > 1 for _, meant in own)
            elements = list(step.elements(number)) if is_long else []
            for place, statement in enumerate(own):
                element = elements[place] if len(elements) == len(own) else None
                alone, looped = _restated(statement, element, leaders, in_loop=len(best) > 2)
                forms[0].append(alone)
                forms[1].append(looped)
        shortest = min(forms, key=_size)
        return shortest if _size(shortest) < TUNING.restating_gain * least else best

    def _statement(self, ordering: Ordering) -> _Statement:
        """Read-back compares the text with the simpler ordering, so the plain form keeps to the plan's."""
        meant = ordering if self._plain else _without_verdicts(ordering)
        return _Statement(self._condition(meant), meant)

    def _condition(self, ordering: Ordering) -> Tree:
        if isinstance(ordering, Clause):
            tests = [*map(self._term, ordering.holding), *map(self._denied, ordering.failing)]
            return tests[0] if len(tests) == 1 else Node(Op.OR, tuple(tests))
        if isinstance(ordering, Precedence):
            return self._precedence(ordering.sequence, ordering.classes[0])
        vectors, strict = ordering.vectors, ordering.strict
        if isinstance(ordering, Multiset) and len(vectors[0]) > 1:
            values = values_of([x for vector in vectors for x in vector])
            return Node(
                Op.MULTISET, tuple(map(self.vector, vectors)), (strict, ordering.largest_first, values)
            )
        if not vectors[0]:
            return Node(Op.LESS, (Number(0), Number(0)), strict)
        if len(vectors[0]) > 1:
            return Node(Op.LEX, tuple(map(self.vector, vectors)), strict)
        operands = [x for (x,) in vectors]
        if len(operands) == 2:
            return Node(Op.LESS, tuple(map(self._term, operands)), strict)
        forwards, backwards = self.vector(operands), self.vector(operands[::-1])
        falls = size(backwards) < size(forwards)
        return Node(Op.CHAIN, (backwards if falls else forwards,), (strict, falls))

    def _precedence(self, sequence: Vector, values: Sequence[int]) -> Tree:
        first = sequence[0]
        if len(sequence) == 1 and isinstance(first, Variable) and first.kind == "int" and first.domain:
            return self._restricted(first, first.domain - Domain.of(values[1:]))
        is_whole = all(isinstance(x, Variable) for x in sequence)
        scale = self._scale(first) if is_whole and isinstance(first, Variable) else None
        chain = Node(Op.AMONG, (), (scale, tuple(values)))
        if not self._plain and len(values) > 4 and list(values) == list(range(values[0], values[-1] + 1)):
            chain = span(values[0], values[-1], scale)
        return Node(Op.PRECEDE, (chain, self.vector(sequence)))

    def _scale(self, variable: Variable) -> Scale:
        return Scale(self._layout.place(variable)[0], VALUES)

    def _restricted(self, x: Variable, kept: Domain) -> Tree:
        """The simplest way to say that x is one of these, which are some of its values."""
        assert x.domain
        item, scale, lost = self._layout.item(x), self._scale(x), x.domain - kept
        if not kept or not lost:
            return Node(Op.LESS, (Number(0), Number(0)), not kept)
        if kept.size == 1:
            return Node(Op.EQUAL, (item, Number(kept.low, scale)))
        if lost.size == 1:
            return Node(Op.NOT, (Node(Op.EQUAL, (item, Number(lost.low, scale))),))
        if kept.high < lost.low:
            return Node(Op.LESS, (item, Number(kept.high, scale)), False)
        few = min(kept, lost, key=lambda values: values.size)
        test = Node(Op.WITHIN, (item, Node(Op.AMONG, (), (scale, tuple(few)))))
        return test if few is kept else Node(Op.NOT, (test,))

    def _denied(self, takes: Takes) -> Tree:
        x, values = takes.variable, takes.variable.domain
        if x.kind != "set" and values and values.size == 2 and takes.value in values:
            return self._term(Takes(x, values.low + values.high - takes.value))
        return Node(Op.NOT, (self._term(takes),))

    def vector(self, operands: Sequence[Operand]) -> Node:
        terms = list(map(self._term, operands))
        return Node(Op.LIST, tuple(terms if self._plain else rolled(terms, in_order=True)))

    def _term(self, operand: Operand) -> Tree:
        if isinstance(operand, Variable):
            return self._layout.item(operand)
        if isinstance(operand, Takes):
            x, item = operand.variable, self._layout.item(operand.variable)
            if x.kind == "set" and x.domain is not None and operand.value not in x.domain:
                return Node(Op.OR)  # false
            if self._layout.is_boolean(item) and operand.value in (0, 1):
                return item if operand.value else Node(Op.NOT, (item,))
            return Node(
                Op.HAS if x.kind == "set" else Op.EQUAL, (item, Number(operand.value, self._scale(x)))
            )
        if isinstance(operand, Same):
            return Node(Op.EQUAL, (self._term(operand.first), self._term(operand.second)))
        if isinstance(operand, Mapped):
            return self._mapped(operand)
        if isinstance(operand, Total):
            return self._total(operand)
        return Number(int(operand))

    def _total(self, total: Total) -> Tree:
        weights, terms = [w for w, _ in total.terms], [term for _, term in total.terms]
        if len(terms) > 2 and len(set(weights)) == 1:
            weights, trees = weights[:1], list[Tree]([Node(Op.SUM, (self.vector(terms),))])
        else:
            trees = list(map(self._term, terms))
        if weights == [-1] and total.constant == 1 and self._layout.is_boolean(trees[0]):
            return Node(Op.NOT, (trees[0],))
        if total.constant or not trees:
            place = 0 if weights and weights[0] < 0 else len(trees)
            trees.insert(place, Number(abs(total.constant)))
            weights.insert(place, -1 if total.constant < 0 else 1)
        return trees[0] if weights == [1] else Node(Op.PLUS, tuple(trees), tuple(weights))

    def _mapped(self, operand: Mapped) -> Tree:
        x, table, domain = operand.variable, dict(operand.table), operand.variable.domain
        moved = {v: image for v, image in table.items() if v != image and (domain is None or v in domain)}
        if domain and moved and domain.size <= len(moved) + 1:
            for sign in (1, -1):
                if len(offsets := {table.get(v, v) - sign * v for v in domain}) == 1:
                    return self._total(Total(((sign, x),), offsets.pop()))
        if domain and moved and domain.high - domain.low < max(TUNING.longest_table, 2 * len(moved)):
            values = range(domain.low, domain.high + 1)
            images = tuple(table.get(v, v) for v in values)
            scale = self._scale(x) if sorted(images) == list(values) else None
            return Node(Op.LOOKUP, (Node(Op.AMONG, (), (scale, images)), self._term(x)), domain.low)
        return self._total(Total(((1, x), *((image - v, Takes(x, v)) for v, image in moved.items()))))


def values_of(operands: Sequence[Operand]) -> Domain | None:
    """All that the operands may be, or more; None if that is unbounded."""
    intervals: list[tuple[int, int]] = []
    for operand in operands:
        if isinstance(operand, int):
            intervals.append((operand, operand))
        elif isinstance(operand, Total):
            low = high = operand.constant
            for weight, term in operand.terms:
                if not (values := values_of([term])):
                    return None
                ends = sorted((weight * values.low, weight * values.high))
                low, high = low + ends[0], high + ends[1]
            intervals.append((low, high))
        elif isinstance(operand, Variable | Mapped):
            variable, table = (
                (operand, ()) if isinstance(operand, Variable) else (operand.variable, operand.table)
            )
            if variable.domain is None:
                return None
            intervals += (variable.domain - Domain.of(value for value, _ in table)).intervals
            intervals += ((image, image) for _, image in table)
        else:
            intervals += BOOLEAN.intervals
    return Domain.union(intervals)
