"""Orderings in their plainest spelling: lists of integers, entry by entry. The fallback from `printer`."""

from __future__ import annotations

from collections.abc import Iterable

from symtool.formats.minizinc.printer import MOST_COUNTED_VALUES, Condition, Spelt
from symtool.formats.minizinc.spelling import Speller, listed
from symtool.formats.readable import values_of
from symtool.model import Clause, Multiset, Operand, Ordering, Precedence


class PlainWriter:
    """If `primitive`, it calls the solver's predicates in place of the globals, whose names may be taken."""

    def __init__(self, speller: Speller, primitive: bool) -> None:
        self._speller, self._primitive = speller, primitive
        self._includes: set[str] = set()

    def spelt(self, conditions: Iterable[Ordering]) -> Spelt:
        """Each is a pair of vectors, one class of values, or a clause."""
        return Spelt([], [Condition("", self._condition(one)) for one in conditions], self._includes)

    def _condition(self, ordering: Ordering) -> str:
        vector = self._speller.vector
        if isinstance(ordering, Clause):
            literals = [*map(self._speller.truth, ordering.holding)]
            literals += (self._speller.truth(takes, holds=False) for takes in ordering.failing)
            return "(" + (" \\/ ".join(literals) or "false") + ")"
        if isinstance(ordering, Precedence):
            return self._call("value_precede_chain", vector(ordering.classes[0]), vector(ordering.sequence))
        xs, ys = ordering.vectors
        if len(xs) <= 1:
            x, y = (*xs, *ys) or (0, 0)
            return self._inequality(x, y, "<" if ordering.strict else "<=")
        keys = self._sorted(ordering) if isinstance(ordering, Multiset) else [vector(xs), vector(ys)]
        return self._call("lex_less" if ordering.strict else "lex_lesseq", *keys)

    def _call(self, name: str, *args: str) -> str:
        if self._primitive and name != "sort":
            name = f"fzn_{name}_int"
        self._includes.add("sort_fn" if name == "sort" else name)
        return f"{name}({', '.join(args)})"

    def _inequality(self, x: Operand, y: Operand, relation: str) -> str:
        return f"{self._speller.integer(x)} {relation} {self._speller.integer(y)}"

    def _sorted(self, ordering: Multiset) -> list[str]:
        """Two lists that compare as the sorted vectors do."""
        values = values_of([x for vector in ordering.vectors for x in vector])
        vectors = list(map(self._speller.vector, ordering.vectors))
        if values is None or values.size > MOST_COUNTED_VALUES:
            keys = [self._call("sort", vector) for vector in vectors]
            return [f"reverse({key})" for key in keys] if ordering.largest_first else keys
        order = listed(map(str, sorted(values, reverse=ordering.largest_first)))
        v, x = (f"{self._speller.dialect.counter}_{word}" for word in ("counted", "value"))
        keys = [f"[sum({x} in {vector})(bool2int({x} = {v})) | {v} in {order}]" for vector in vectors]
        return keys if ordering.largest_first else keys[::-1]  # more of a small value sorts earlier
