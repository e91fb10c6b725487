"""The flat model that every format is read into: variables, calls of predicates, and a goal."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

from symtool.model.domain import Domain
from symtool.model.traits import Traits

if TYPE_CHECKING:
    from symtool.model.clauses import Clauses
    from symtool.model.pairs import Pairs

VariableKind: TypeAlias = Literal["bool", "int", "set", "float"]
_BUILT_IN_CODE = Traits("fzn")  # a model that no reader made has FlatZinc's calls
_LONG_ARRAY = 32


@dataclass(eq=False, slots=True)  # a frozen one is slower to make
class Variable:
    """A variable; equal only to itself. Only its reader changes it.

    Readers merge aliases, so two names for it share one object.
    """

    name: str  # unique in its model
    kind: VariableKind
    # A set's possible elements; BOOLEAN for a bool; None for a float or an unbounded integer or set.
    domain: Domain | None
    introduced: bool = False  # by a compiler, not by the modeller
    float_bounds: tuple[float, float] | None = None

    def __repr__(self) -> str:
        return self.name


# A constant set is a Domain, an array is a tuple, and a Boolean constant is True or False.
Scalar: TypeAlias = "Variable | int | float | Domain | str"
Argument: TypeAlias = "Scalar | tuple[Scalar, ...]"
Scope: TypeAlias = "tuple[Variable, ...]"
Value: TypeAlias = "int | float | Domain"  # Booleans are 0 and 1
Assignment: TypeAlias = "Mapping[Variable, Value]"


class Annotation(NamedTuple):
    """A FlatZinc annotation that is not known to be harmless. It may name an objective or a function."""

    name: str
    args: tuple[Any, ...] = ()  # of Argument, Annotation, or tuples of these
    line: int = 0
    subject: Argument | None = None  # the variable or array that it stands on; None elsewhere

    def variables(self) -> Iterator[Variable]:
        """Its subject's, and those that it mentions."""
        return _variables_in((self.subject, self.args))


def _variables_in(value: Any) -> Iterator[Variable]:
    if type(value) is Variable:
        yield value
    elif isinstance(value, tuple):  # an array, or an annotation
        for item in value:
            yield from _variables_in(item)


class Constraint(NamedTuple):
    """A call of a FlatZinc predicate, known to the catalogue or not."""

    name: str
    args: tuple[Any, ...]  # of Argument; their types depend on the name
    defines: Variable | None = None  # a hint that this call is there to compute that variable
    line: int = 0  # in the file that the model came from; 0 if unknown
    annotations: tuple[Annotation, ...] = ()  # with any, the call is opaque

    def variables(self) -> Iterator[Variable]:
        return iter(_scope(self, {}))


def scopes_of(constraints: Iterable[Constraint]) -> list[Scope]:
    """The variables of each, with repeats."""
    return list(map(_scope, constraints, itertools.repeat({})))


def _scope(constraint: Constraint, long_arrays: dict[int, list[Variable]]) -> Scope:
    """Many calls may share one long array, so its variables are remembered by its `id`."""
    scope, is_plain = [], not constraint.annotations
    for arg in constraint.args:
        if type(arg) is Variable:
            scope.append(arg)
            continue
        is_plain = False
        if type(arg) is tuple and len(arg) < _LONG_ARRAY:
            for item in arg:
                if type(item) is Variable:
                    scope.append(item)
        elif type(arg) is tuple:
            if id(arg) not in long_arrays:
                long_arrays[id(arg)] = [item for item in arg if type(item) is Variable]
            scope += long_arrays[id(arg)]
    for annotation in constraint.annotations:
        scope += annotation.variables()
    return constraint.args if is_plain else tuple(scope)


@dataclass(frozen=True)
class Output:
    """A name that a solver prints: one variable (no axes), or an array of them in row-major order."""

    name: str
    axes: tuple[Sequence[int] | Sequence[str], ...]  # each a range, or a tuple of numbers or names
    items: tuple[Scalar, ...]  # constants and repeated variables may occur
    value_names: Mapping[int, str] = field(default_factory=dict)
    absent: int | None = None  # of optional variables: the value that an item has when it is absent
    boolean: bool = False  # whether their other values are false and true
    # If a flat file prints it as two: its Boolean and its value, and the former as an integer.
    parts: tuple[Variable, ...] = ()

    def indices(self) -> Iterator[tuple[int | str, ...]]:
        return itertools.product(*self.axes)

    def item_names(self) -> Iterator[str]:
        for index in self.indices():
            yield f"{self.name}[{','.join(map(str, index))}]" if index else self.name


class Objective(NamedTuple):
    sense: Literal["minimize", "maximize"]
    value: Variable | int | float


class SearchPhase(NamedTuple):
    """One `int_search`, `bool_search` or `set_search`, in FlatZinc's words."""

    variables: tuple[Variable, ...]
    variable_choice: str = "input_order"
    value_choice: str = "indomain_min"


class Swap(NamedTuple):
    """A permutation as a modeller declares it, on disjoint variables. A set's literal is an element."""

    variables: Mapping[Variable, Variable]
    literals: Mapping[tuple[Variable, int], tuple[Variable, int]]


class Declaration(NamedTuple):
    """One entry of `symmetries:`."""

    description: str  # "rows of m"
    generators: tuple[Swap, ...]
    trusted: bool = False
    line: int = 0


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A constraint model. Make one with `symtool.load` or `symtool.parse`."""

    name: str  # the file, as messages show it
    variables: tuple[Variable, ...]
    constraints: Sequence[Constraint]  # a tuple, or `PartlyPacked`
    outputs: tuple[Output, ...]  # where the file marks none, the reader lists every variable
    objective: Objective | None = None
    search: tuple[SearchPhase, ...] = ()
    clauses: Clauses | None = None  # further constraints, packed: a CNF formula has millions
    declarations: tuple[Declaration, ...] = ()
    traits: Traits = _BUILT_IN_CODE
    source: object = None  # what the format's writer needs to give the original back
    source_lines: Mapping[int, str] = field(default_factory=dict)  # text for `Constraint.line`, if kept
    annotations: tuple[Annotation, ...] = ()  # on `solve` and on variables; they pin what they mention

    # For a compiled model, whose constraints have no lines: finds one, at the cost of a second compile.
    tracer: Callable[[Constraint], int] | None = None
    is_hinted: bool = False  # whether its source suggests a solution, which breaking must not reject
    is_binary: bool = False  # whether it was read from its format's binary form

    @property
    def format(self) -> str:
        return self.traits.name

    def line_of(self, constraint: Constraint) -> int:
        """For a message; 0 if it is not known."""
        return constraint.line or (self.tracer(constraint) if self.tracer else 0)

    def all_constraints(self) -> Iterator[Constraint]:
        yield from self.constraints
        if self.clauses is not None:
            yield from self.clauses.unpacked(self.variables)

    @property
    def pairs(self) -> Pairs | None:
        """Those of `constraints` that are packed. With `listed`, it spares making an object for each."""
        return getattr(self.constraints, "pairs", None)

    @property
    def listed(self) -> Sequence[Constraint]:
        """Those of `constraints` that are not in `pairs`."""
        return getattr(self.constraints, "listed", self.constraints)

    @cached_property
    def scopes(self) -> list[Scope]:
        """Of the `listed` constraints."""
        return scopes_of(self.listed)

    def unpacked(self) -> Model:
        """With all its `constraints` listed."""
        return replace(self, constraints=tuple(self.constraints)) if self.pairs else self

    @property
    def predicates(self) -> set[str]:
        return {call.name for call in (*self.listed, *(self.pairs.examples if self.pairs else ()))}

    def binding_annotations(self) -> Iterator[Annotation]:
        """Those that may change what a solution is: on a constraint, or about some variable."""
        yield from (annotation for annotation in self.annotations if any(annotation.variables()))
        for constraint in self.listed:
            if constraint.annotations:
                yield from (a._replace(line=self.line_of(constraint)) for a in constraint.annotations)

    @property
    def constraint_count(self) -> int:
        return len(self.constraints) + (0 if self.clauses is None else len(self.clauses))

    @property
    def size(self) -> int:
        return len(self.variables) + self.constraint_count

    @cached_property
    def places(self) -> Mapping[Variable, tuple[Output, tuple[int | str, ...]]]:
        """Each output variable with the first array that holds it, and its index there."""
        places: dict[Variable, tuple[Output, tuple[int | str, ...]]] = {}
        for output in self.outputs:
            for index, item in zip(output.indices(), output.items):
                if type(item) is Variable:
                    places.setdefault(item, (output, index))
        return places

    @cached_property
    def arrays(self) -> Mapping[Variable, Output]:
        """As `places` without the indices, which take most of its memory."""
        return {x: output for output in self.outputs[::-1] for x in output.items if type(x) is Variable}

    def output_names(self) -> dict[Variable, str]:
        """Each output variable with the first name that it is printed under, in that order."""
        names: dict[Variable, str] = {}
        for output in self.outputs:
            for name, item in zip(output.item_names(), output.items):
                if type(item) is Variable:
                    names.setdefault(item, name)
        return names

    def __repr__(self) -> str:
        return (
            f"<Model {self.name}: {len(self.variables):,} variables, {self.constraint_count:,} constraints>"
        )
