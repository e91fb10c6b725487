"""Compare what added constraints mean, once compiled as conditions, with the orderings that they stand for.

Both are evaluated on sample assignments, and each condition must be true exactly where its ordering is.
A random sample decides a comparison of vectors at its first positions, and hardly ever meets a long chain.
So the operands of each compiled comparison must agree with the ordering's as well, at every position.
"""

from __future__ import annotations

import random
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise

from symtool.constraints import is_met, value_of
from symtool.formats.readable.tuning import TUNING
from symtool.model import (
    Assignment,
    Clause,
    Constraint,
    Domain,
    Lex,
    Ordering,
    Precedence,
    Scalar,
    Value,
    Variable,
)


class Reading:
    """`planned` are samples of the model's variables, and `written` the same in the new compile."""

    def __init__(
        self, planned: Sequence[Assignment], written: Sequence[Assignment], calls: Iterable[Constraint]
    ) -> None:
        self._planned, self._written = planned, written
        self._comparisons = {key for ordering in _comparisons(calls) for key in _operands(ordering, written)}

    def agrees(self, meant: Sequence[Ordering], truths: Iterable[Scalar]) -> bool:
        """`truths` stand for the written conditions, in any order."""
        wanted = Counter(tuple(is_met(one, sample) for sample in self._planned) for one in meant)
        found = Counter(
            tuple(known.get(truth) if type(truth) is Variable else truth for known in self._written)
            for truth in truths
        )
        operands = {key for one in meant if _has_vectors(one) for key in _operands(one, self._planned)}
        return wanted == found and operands <= self._comparisons


def _comparisons(calls: Iterable[Constraint]) -> Iterator[Ordering]:
    for name, args, *_ in calls:
        if name.startswith("fzn_lex_less") and len(args[0]) == len(args[1]):
            yield Lex(args[:2], not name.startswith("fzn_lex_lesseq"))
        elif name.startswith("fzn_value_precede_chain"):
            yield Precedence(args[1], (args[0],))
        elif name.startswith("fzn_value_precede"):
            yield Precedence(args[2], (args[:2],))
        elif chain := re.match(r"fzn_(strictly_)?(in|de)creasing", name):
            yield Lex(tuple((x,) for x in args[0][:: 1 if chain[2] == "in" else -1]), bool(chain[1]))


def _has_vectors(ordering: Ordering) -> bool:
    if isinstance(ordering, Lex):
        return len(ordering.vectors[0]) > 1 or len(ordering.vectors) > 2
    return isinstance(ordering, Precedence) and len(ordering.sequence) > 1


def _operands(ordering: Ordering, samples: Sequence[Assignment]) -> Iterator[Hashable]:
    """How the operands compare, position by position and sample by sample, where they ever differ."""
    try:
        if isinstance(ordering, Precedence):
            ranks = {value: rank for rank, value in enumerate(ordering.classes[0])}
            yield "ranks", tuple(ranks.get(value_of(x, s)) for x in ordering.sequence for s in samples)
        elif isinstance(ordering, Lex):
            for lower, upper in pairwise(ordering.vectors):
                gaps = ([value_of(x, s) - value_of(y, s) for s in samples] for x, y in zip(lower, upper))
                if signs := tuple(tuple((gap > 0) - (gap < 0) for gap in row) for row in gaps if any(row)):
                    yield ordering.strict, signs
    except KeyError:
        yield "an operand is not determined"


def _telling_values(meant: Iterable[Ordering]) -> dict[Variable, set[int]]:
    """Values at which a restriction of one variable changes its truth, which chance may miss."""
    values: dict[Variable, set[int]] = defaultdict(set)
    for one in meant:
        if isinstance(one, Clause):
            for takes in (*one.holding, *one.failing):
                values[takes.variable].add(takes.value)
        elif isinstance(one, Precedence) and isinstance(first := one.sequence[0], Variable):
            values[first].update(end for ends in Domain.of(one.classes[0][1:]).intervals for end in ends)
        elif isinstance(one, Lex):
            heads = [vector[0] for vector in one.vectors]
            for x in (head for head in heads if isinstance(head, Variable)):
                values[x].update(head for head in heads if isinstance(head, int))
    return {x: {value + step for value in own for step in (-1, 0, 1)} for x, own in values.items()}


def samples_for(
    meant: Iterable[Ordering], variables: Sequence[Variable], constraints: int
) -> Iterator[dict[Variable, Value]]:
    """Each variable goes through its values in an order of its own, so that all of a small domain occur."""
    widest = max((x.domain.size for x in variables if x.domain), default=0)
    size = min(2 * widest, TUNING.most_samples, TUNING.sample_work // max(constraints, 1))
    size, rng, telling = max(TUNING.fewest_samples, size), random.Random(0), _telling_values(meant)
    columns: dict[Variable, Sequence[Value]] = {}
    for x in variables:
        domain = Domain.range(-size, size) if x.domain is None else x.domain
        if x.kind == "float" or not domain:
            continue
        values = list(domain) if domain.size <= 4 * size else _spread(domain, 4 * size, rng)
        if x.kind == "set":
            columns[x] = [Domain.of(e for e in values if rng.random() < 0.5) for _ in range(size)]
        elif len(values) > size:
            chosen = sorted(value for value in telling.get(x, ()) if value in domain)[: size // 2]
            columns[x] = rng.sample([*chosen, *rng.sample(values, size - len(chosen))], size)
        else:
            columns[x] = rng.sample(values * -(-size // len(values)), size)
    return ({x: column[row] for x, column in columns.items()} for row in range(size))


def _spread(domain: Domain, size: int, rng: random.Random) -> list[int]:
    return [rng.randint(*rng.choice(domain.intervals)) for _ in range(size)]
