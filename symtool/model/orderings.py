"""What symmetry breaking asks for and why, before it is put into any solver's constraints."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum
from typing import NamedTuple, TypeAlias

from symtool.model.flat import Constraint, Variable
from symtool.model.patterns import Makeup, Pattern


class Takes(NamedTuple):
    """1 if an integer or Boolean variable has this value, or a set variable this element; else 0."""

    variable: Variable
    value: int


class Same(NamedTuple):
    """1 if two integer or Boolean variables are equal; else 0."""

    first: Variable
    second: Variable


class Mapped(NamedTuple):
    """An integer or Boolean variable seen through a table; a value that is not listed stands for itself."""

    variable: Variable
    table: tuple[tuple[int, int], ...]  # (value, its image), ascending; several values may share an image


class Total(NamedTuple):
    """`constant` plus the sum of coefficient times operand."""

    terms: tuple[tuple[int, Operand], ...]
    constant: int = 0


# Every operand is an integer; a Boolean variable counts as 0 or 1. One vector may mix all kinds.
Operand: TypeAlias = "int | Variable | Takes | Same | Mapped | Total"
Vector: TypeAlias = "tuple[Operand, ...]"


class Lex(NamedTuple):
    """Each vector is lexicographically at most the next. Vectors of length one make inequalities."""

    vectors: tuple[Vector, ...]  # two or more, equally long; they may share variables
    strict: bool = False


class Precedence(NamedTuple):
    """Within each class, a value occurs in the sequence only after the one before it has."""

    sequence: tuple[Variable | Mapped, ...]
    classes: tuple[tuple[int, ...], ...]  # disjoint; values outside them are free


class Multiset(NamedTuple):
    """Each vector, once sorted, is lexicographically at most the next, once sorted.

    Sorted with the largest value first, this is the multiset order.
    """

    vectors: tuple[Vector, ...]
    strict: bool = False
    largest_first: bool = True


class Clause(NamedTuple):
    """At least one of the `holding` is 1, or one of the `failing` is 0."""

    holding: tuple[Takes, ...]
    failing: tuple[Takes, ...] = ()


Ordering: TypeAlias = "Lex | Precedence | Multiset | Clause"


class Rule(Enum):
    """What made a step. Each has the name of its method, which reports show, and a name of its own."""

    PRECEDENCE = "precedence", "values"
    VALUE_SWAPS = "precedence", "swaps"
    ONE_HOT = "precedence", "one-hot"
    BLOCK_SIZES = "precedence", "block sizes"
    DOUBLE_LEX = "double-lex", "swaps"
    KNOWN_SUMS = "double-lex", "known sums"
    ORDERED_SUMS = "double-lex", "ordered sums"
    ALLPERM = "double-lex", "allperm"
    CLOSEST_PAIR = "double-lex", "closest pair"
    MULTISET = "multiset", "lines"
    PUGET = "puget", "inequalities"
    MU = "mu", "elements"
    SWAPS = "lex", "swaps"
    EVERY_ELEMENT = "lex", "every element"
    OTHER_GENERATORS = "lex", "other generators"
    GENERATORS = "lex", "generators"
    FIXING = "lex", "fixing"
    FLIPS = "lex", "flips"
    ORBITS = "lex", "orbits"
    PRODUCTS = "lex", "products"
    REHEARSAL = "lex", "rehearsal"
    RENAMING = "lex", "renaming"
    CANONIZING_SET = "complete", "canonizing set"
    WHOLE_GROUP = "complete", "every element"

    @property
    def is_lex_leader(self) -> bool:
        """False for the rules that count or sort values; see `Step`."""
        return self.name not in ("BLOCK_SIZES", "ORDERED_SUMS", "ALLPERM", "CLOSEST_PAIR", "MULTISET")


class SortKey(NamedTuple):
    """One position of the total order, which compares assignments lexicographically."""

    operand: Variable | Takes  # `Takes` for an element of a set
    descending: bool


class Substitution(NamedTuple):
    """A symmetry. In the image of an assignment, each key has the value that its entry had."""

    variables: Mapping[Variable, Variable]
    literals: Mapping[Takes, Takes]  # for variables that do not move whole; those not listed stay
    reflected: Mapping[Variable, int]  # keys of `variables` that get this number minus that value


class Step(NamedTuple):
    """The orderings that one rule adds for one factor of the group, and what justifies them.

    `elements(n)` makes the symmetries behind `orderings[n]`; for a chain of vectors, one a link, in turn.
    If the rule `is_lex_leader`, a solution that meets all earlier orderings of the plan, and under `order`
    is at most its image by each of these elements, meets this ordering. Otherwise they generate a group
    whose least solutions meet it; for MULTISET, least under an order that compares the multisets first.
    """

    rule: Rule
    orderings: tuple[Ordering, ...]
    structure: tuple[tuple[Pattern, ...], ...] = ()  # conjugate ones together; empty if the rule uses none
    variables: tuple[Variable, ...] = ()  # that the factor moves, without those computed from others
    order: tuple[SortKey, ...] = ()
    elements: Callable[[int], Iterable[Substitution]] = lambda _: ()
    parameter: int = (
        0  # the group's order, where every element is broken; μ; or the size of RENAMING's clique
    )
    comment: str = ""  # for a writer to put above it; the pipeline fills it in
    # The values that the order's integers and Booleans can have, where they are few enough to be literals.
    possible: Mapping[Variable, Sequence[int]] | None = None
    makeup: Callable[[], Makeup] = Makeup  # of the whole factor

    @property
    def method(self) -> str:
        return self.rule.value[0]


class Block(NamedTuple):
    """A step as flat constraints. Its variables are new, and determined by the model's."""

    comment: str
    variables: tuple[Variable, ...]
    constraints: tuple[Constraint, ...]
