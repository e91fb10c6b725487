"""What the definition of a kind of constraint consists of. The definitions are in `families`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

from symtool.constraints.conditions import Condition
from symtool.constraints.protocols import Builder, FormAlgebra, OrderBuilder, Writer
from symtool.model import Constraint, Variable

Mode: TypeAlias = Literal["holds", "reif", "imp"]
Args: TypeAlias = tuple[Any, ...]
Ints: TypeAlias = Sequence[int]
Conditions: TypeAlias = "Iterable[Condition]"
Native: TypeAlias = "Args | None"  # a predicate's name, and then its arguments

KINDS: dict[str, Kind] = {}


class Call(NamedTuple):
    """A constraint as a kind with its arguments. A function's result is the last of its `args`."""

    kind: str
    args: Args
    mode: Mode = "holds"  # reif: control ↔ it holds; imp: control → it holds
    control: Any = True


class Names(NamedTuple):
    """FlatZinc predicates that take the same arguments.

    Each is also known with `_reif` and with `_imp`, and one that starts with `fzn_` without that prefix.
    """

    names: str  # separated by spaces
    # One letter an argument: i integer, b Boolean, s set, each a variable or a constant; n a constant
    # integer and d a constant set. In capitals, an array of them.
    signature: str
    arrange: Callable[..., Args] | None = None  # puts the arguments in the kind's order
    bare_control: bool = False  # with one more argument it is reified, even without `_reif`
    # Of the kind's arguments: whether the call may have been written for indices that start at 0.
    unknown_base: Callable[..., bool] | None = None


def of_both_types(name: str, signature: str, arrange: Callable[..., Args] | None = None) -> list[Names]:
    """A global under its plain name, and with `_int` and `_bool`."""
    booleans = signature.translate(str.maketrans("INi", "BBb"))
    return [Names(f"{name} {name}_int", signature, arrange), Names(f"{name}_bool", booleans, arrange)]


class Kind(ABC):
    """Subclassing this with a `name` defines a kind. It must have `predicates`, `holds` and `decompose`.

    Kinds that differ only in a parameter are instances of one class, which has no name of its own.

    The methods take the kind's arguments: as values in `holds`, as terms beside a builder, as expressions
    beside an algebra, and elsewhere as the model has them.
    """

    predicates: Sequence[Names]
    same_length: Ints = ()  # the positions of the arrays that must be equally long
    determines: Sequence[tuple[int, int]] = ()  # the positions of an array, and of one that it determines
    distinct: Ints = ()  # the positions of arrays whose entries it makes all differ
    is_restriction: bool = False  # whether a call that must hold is never read as a definition
    read_as_reified: Sequence[str] = ()  # the `_imp` predicates that a solver takes for `_reif`
    natives: Mapping[str, str] = {}  # by target, the predicate that propagates it there
    template: str = ""  # MiniZinc, with {0} for the first argument and @ for a loop's variable
    includes: Sequence[str] = ()  # the library's globals that the template calls
    keeps_booleans: bool = False  # whether the template takes Booleans without `bool2int`

    def __init__(self, name: str) -> None:
        assert name not in KINDS, f"the kind {name} is defined twice"
        self.name, KINDS[name] = name, self

    def __init_subclass__(cls, name: str = "") -> None:
        if name:
            cls(name)

    def fits(self, *args: Any, **_: Any) -> bool:
        """Whether the sizes of the arguments agree. The readers refuse a call where they do not."""
        return not self.same_length or len({len(args[place]) for place in self.same_length}) == 1

    @abstractmethod
    def holds(self, *args: Any, **_: Any) -> bool:
        """The meaning, and the oracle of every other method. Booleans are 0 and 1, sets are `Domain`s."""

    def is_disputed(self, call: Call) -> bool:
        """Whether solvers read this call in different ways. Detection then takes it as opaque."""
        return False

    def trips_solvers(self, constraint: Constraint) -> bool:
        """Whether a target's built-in has arguments that Gecode or Chuffed refuses or gets wrong."""
        return () in constraint.args

    def native(self, predicate: str, /, *args: Any, **_: Any) -> Native:
        """The call of one of the `natives`; None for arguments that it cannot take or gets wrong."""
        return predicate, *args

    def post(self, builder: OrderBuilder, /, *args: Any, **_: Any) -> bool:
        """Require the call in a form that prunes more than the decomposition; False if there is none."""
        return builder.native(self.name, *args)

    @abstractmethod
    def decompose(self, builder: Builder, /, *args: Any, **_: Any) -> Conditions:
        """Conditions that hold together exactly when the call does, so that they can also be reified."""

    def clauses(self, call: Call) -> list[tuple[Args, Args]] | None:
        """The call as clauses with no new variable, each as its positive and negative operands."""
        return None

    def symmetric(self, algebra: FormAlgebra, /, *args: Any, **_: Any) -> Any:
        """The call's truth as an expression that shows its symmetry; None pins each argument's position.

        It is spelt out in simpler expressions, or is nested unordered nodes from which the truth could be
        read back. Whatever permutes such a structure onto itself therefore keeps the constraint.
        """
        return None

    def minizinc(self, writer: Writer, /, *args: Any, **_: Any) -> str:
        """The `template`, or else the library's global of the same name.

        MiniZinc refuses most empty arrays, so such a call is evaluated. A kind whose other variables
        still matter then must override this.
        """
        if () in args:
            return self._evaluated(writer, [0 if type(arg) is Variable else arg for arg in args], args[-1])
        writer.includes.update(self.includes)
        if self.template:
            return writer.filled(self.template, args, self.keeps_booleans)
        return writer.call(self.name, *args)

    def _evaluated(self, writer: Writer, values: list[Any], last: Any) -> str:
        return writer.value(self.holds(*values))

    def minizinc_reified(self, writer: Writer, /, *args: Any, **_: Any) -> str:
        """To be overridden where MiniZinc refuses to reify the global."""
        return self.minizinc(writer, *args)


class Function(Kind):
    """A kind whose last argument is a function of the others. It has `value` in place of `holds`."""

    @abstractmethod
    def value(self, *operands: Any, **_: Any) -> Any:
        """None where it is undefined; the constraint is false there."""

    def holds(self, *args: Any) -> bool:
        result = self.value(*args[:-1])
        return result is not None and bool(result == args[-1])

    def symmetric_value(self, algebra: FormAlgebra, /, *operands: Any, **_: Any) -> tuple[Any, Any] | None:
        """The result as an expression, and the condition on which it is defined."""
        return None

    def symmetric(self, algebra: FormAlgebra, *args: Any) -> Any:
        value, defined = self.symmetric_value(algebra, *args[:-1]) or (None, 0)
        truth = None if value is None else algebra.same(args[-1], value)
        return None if truth is None else algebra.all_of((defined, truth))

    def tabulated(self, algebra: FormAlgebra, *operands: Any) -> tuple[Any, Any] | None:
        """A `symmetric_value` for a partial function of few values."""
        value = algebra.lift(_value_or, self, 0, *operands)
        return None if value is None else (value, algebra.lift(_is_defined, self, *operands))

    def _evaluated(self, writer: Writer, values: list[Any], last: Any) -> str:
        result = self.value(*values[:-1])
        return "false" if result is None else f"{writer.integers(last)} = {result}"


def _value_or(function: Function, filler: int, *operands: Any) -> int:
    value = function.value(*operands)
    return filler if value is None else int(value)


def _is_defined(function: Function, *operands: Any) -> bool:
    return function.value(*operands) is not None
