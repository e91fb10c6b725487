"""From terms to the literals about their values, and to the variables that a solver's call takes."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from itertools import repeat
from typing import Any

from symtool.constraints import (
    CATALOGUE,
    KINDS,
    Literal,
    Not,
    Term,
    View,
    as_sum,
    domain_of,
    linear,
    negate,
    sole_boolean,
)
from symtool.encoding.gates import Gates
from symtool.encoding.tuning import TUNING
from symtool.model import BOOLEAN, Domain, Variable


def preimage(seen: View, values: Domain) -> tuple[Domain, bool]:
    """The view is in `values` when its variable is inside (True) or outside (False) this domain."""
    if seen.default is not None and seen.default in values:
        return Domain.of(value for value, to in seen.images.items() if to not in values), False
    listed = Domain.of(value for value, to in seen.images.items() if to in values)
    return (listed | (values - Domain.of(seen.images)) if seen.default is None else listed), True


@lru_cache(maxsize=64)  # one table is mostly applied to many variables in a row
def _restricted(
    values: tuple[int, ...], images: tuple[int, ...], default: int | None, domain: Domain | None
) -> tuple[dict[int, int], int | None, Domain | None] | None:
    """A table on a domain, its default if that is needed, and its range. None if it changes nothing."""
    listed = {value: to for value, to in zip(values, images) if domain is None or value in domain}
    if domain is None:
        reached = None if default is None else Domain.of([*listed.values(), default])
    else:
        rest = domain - Domain.of(listed)
        default = default if rest else None
        reached = Domain.of(listed.values()) | (rest if default is None else Domain.of([default]))
    is_identity = default is None and all(value == to for value, to in listed.items())
    return None if is_identity else (listed, default, reached)


class Channels(Gates):
    def view(self, term: Term, images: Mapping[int, int], default: int | None = None) -> Term:
        """`term` through a table. A value that is not listed gives `default`, or else itself."""

        def image(value: int) -> int:
            return images.get(value, value if default is None else default)

        if isinstance(term, int):
            return image(term)
        if switch := sole_boolean(term):
            boolean, off, on = switch
            return linear([(image(on) - image(off), boolean)], image(off))
        if isinstance(term, View):
            through = {value: image(inner) for value, inner in term.images.items()}
            if term.default is None:
                return self.view(term.variable, {**images, **through}, default)
            return self.view(term.variable, through, image(term.default))
        variable = self.integer(term)
        assert isinstance(variable, Variable)
        table = _restricted(tuple(images), tuple(images.values()), default, domain_of(variable))
        if table is None:
            return variable
        listed, default, reached = table
        seen = View(variable, listed, default, reached)
        if reached is not None and reached.size == 1:
            return reached.low
        return self.member(seen, Domain.range(1, 1)) if reached == BOOLEAN and default != 1 else seen

    def equals(self, term: Term, value: int) -> Literal:
        if isinstance(term, View) and term.default != value:
            # Not one `set_in_reif`: Gecode's overlooks a range that has fallen into a hole.
            sources = [
                source for source in dict.fromkeys((*term.images, value)) if term.image(source) == value
            ]
            return self.any_of([self.equals(term.variable, source) for source in sources])
        if not isinstance(term, Variable) or term.kind == "bool":
            return self.member(term, Domain.range(value, value))
        result: Literal | None = self.known.get(("int_eq_reif", term, value))
        if result is not None:
            return result
        domain = term.domain
        if domain is not None:
            if value not in domain:
                return 0
            if domain.size == 1:
                return 1
            other = ("int_eq_reif", term, domain.low + domain.high - value)
            if domain.size == 2 and other in self.known:
                return negate(self.known[other])
        return self.literal("int_eq_reif", term, value)

    def member(self, term: Term, values: Domain) -> Literal:
        if isinstance(term, int):
            return int(term in values)
        if isinstance(term, View):
            sources, inside = preimage(term, values)
            found = self.member(term.variable, sources)
            return found if inside else negate(found)
        if switch := sole_boolean(term):
            boolean, off, on = switch
            if (off in values) == (on in values):
                return int(on in values)
            return boolean if on in values else Not(boolean)
        variable = self.integer(term)
        if ("set_in_reif", variable, values) in self.known:
            return self.literal("set_in_reif", variable, values)
        domain = domain_of(variable)
        values = values if domain is None else values & domain
        if values.size <= 1:
            return self.equals(variable, values.low) if values else 0
        if domain is not None:
            others = domain - values
            if others.size <= 1:
                return negate(self.equals(variable, others.low)) if others else 1
            if values.high < others.low:
                return self.literal("int_le_reif", variable, values.high)
            if others.high < values.low:
                return negate(self.literal("int_le_reif", variable, others.high))
        return self.literal("set_in_reif", variable, values)

    def contains(self, elements: Variable | Domain, term: Term) -> Literal:
        """Whether a set, variable or constant, holds the term."""
        if isinstance(elements, Domain):
            return self.member(term, elements)
        if isinstance(term, int) and elements.domain is not None and term not in elements.domain:
            return 0
        return self.literal("set_in_reif", self.integer(term), elements)

    def boolean(self, literal: Literal) -> Variable | bool:
        if isinstance(literal, Not):
            return self.define("bool_not", literal.variable, kind="bool")
        return literal if isinstance(literal, Variable) else bool(literal)

    def integer(self, term: Term) -> Variable | int:
        """An integer variable or a constant that equals the term."""
        if isinstance(term, int):
            return int(term)
        if isinstance(term, Variable):
            return self.define("bool2int", term, kind="int") if term.kind == "bool" else term
        if isinstance(term, Not):
            return self.integer(self.boolean(term))
        key = ("integer", term)
        if key not in self.known:
            self.known[key] = self._looked_up(term) if isinstance(term, View) else self._added_up(term)
        made: Variable = self.known[key]
        return made

    def _added_up(self, term: Term, domain: Domain | None = None) -> Variable:
        terms, constant = as_sum(term)
        operands = tuple(self.integer(atom) for _, atom in terms)
        result = self.variable("int", domain or domain_of(term))
        weights = tuple(weight for weight, _ in terms)
        self.post("int_lin_eq", (*weights, -1), (*operands, result), -constant, defines=result)
        return result

    def _looked_up(self, seen: View) -> Variable:
        """Propagates holes both ways, unless the variable has far more values than the view lists."""
        variable, domain = seen.variable, domain_of(seen.variable)
        room = max(TUNING.small_table, TUNING.entries_per_value * len(seen.images))
        if domain is None or domain.size > room:
            base: Term = variable if seen.default is None else seen.default
            steps = [
                (to - (value if seen.default is None else seen.default), self.equals(variable, value))
                for value, to in seen.images.items()
            ]
            return self._added_up(linear([(1, base), *steps]), seen.domain)
        result = self.variable("int", seen.domain)
        if domain.low >= 1 and domain.high <= room:
            entries = [seen.image(domain.low)] * domain.high
            for low, high in domain.intervals:
                values = range(low, high + 1)
                unlisted = values if seen.default is None else repeat(seen.default)
                entries[low - 1 : high] = map(seen.images.get, values, unlisted)
            self.post("array_int_element", variable, tuple(entries), result, defines=result)
        else:
            rows = [entry for value in domain for entry in (value, seen.image(value))]
            if not self.native("table", (variable, result), rows, defines=result):
                place = self._place_in_domain(variable, domain)
                self.post("array_int_element", place, tuple(rows[1::2]), result, defines=result)
        return result

    def _place_in_domain(self, variable: Variable, domain: Domain) -> Variable:
        """An index from 1. A linear equation would propagate only bounds."""
        key = ("place", variable)
        if key not in self.known:
            place = self.known[key] = self.variable("int", Domain.range(1, domain.size))
            self.post("array_int_element", place, tuple(domain), variable, defines=place)
        result: Variable = self.known[key]
        return result

    def typed(self, name: str, args: tuple[Any, ...]) -> tuple[Any, ...]:
        """Terms as the arguments of a predicate of the catalogue."""

        def convert(letter: str, arg: Any) -> Any:
            if letter.isupper():
                return tuple(convert(letter.lower(), item) for item in arg)
            if letter == "b":
                return self.boolean(arg)
            return self.integer(arg) if letter in "in" else arg

        return tuple(map(convert, CATALOGUE[name, len(args)].signature, args))

    def has_native(self, kind: str) -> bool:
        return self.target.name in KINDS[kind].natives

    def native(self, kind: str, *args: Any, defines: Variable | None = None) -> bool:
        """Post a kind of constraint as the target's own predicate, if it has one for these arguments."""
        predicate = KINDS[kind].natives.get(self.target.name)
        call = KINDS[kind].native(predicate, *args) if predicate and args[0] != () else None
        if call is not None:
            self._post_native(call[0], call[1:], defines)
        return call is not None

    def _post_native(self, predicate: str, args: tuple[Any, ...], defines: Variable | None) -> None:
        self.post(predicate, *self.typed(predicate, args), defines=defines)
