"""What a symmetry acts on, in the model's terms: these rows of an array, these values of some variables."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple, TypeAlias

from symtool.model.flat import Output, Variable


class Slices(NamedTuple):
    """Some rows, columns or planes of an array."""

    array: Output
    axis: int
    indices: tuple[int | str, ...]  # one for each of the lines


class Vectors(NamedTuple):
    """Any two of these lines of variables can be exchanged, entry by entry."""

    lines: tuple[tuple[Variable, ...], ...]
    slices: tuple[Slices, ...]  # where the lines lie, perhaps only in part; empty if they are no slices
    keeps_values: bool  # if not, an exchange permutes their values too


class Values(NamedTuple):
    """Any two of these lines of values can be exchanged in all the variables. A set's are its elements."""

    lines: tuple[tuple[int, ...], ...]  # as the first variable has them; mostly one value each
    variables: tuple[Variable, ...]
    reflection: int | None  # c, if the exchange is v -> c - v on more than two values
    moved: tuple[Variable, ...]  # variables that change places along with the values


class Vertices(NamedTuple):
    """The variables are edges of a graph, and any two of its vertices can be exchanged."""

    size: int
    variables: tuple[Variable, ...]


class Move(Enum):
    VARIABLES = auto()
    TRANSPOSITION = auto()
    VALUES = auto()
    VARIABLES_AND_VALUES = auto()
    ROLES = auto()  # one variable's literals go to several variables


class Irregular(NamedTuple):
    """Generators that are no exchanges of lines or vertices, such as rotations."""

    variables: tuple[Variable, ...]
    moves: tuple[Move, ...]


class Motion(Enum):
    """Of an array's entries. A row flip reverses the order of the rows."""

    SHIFT = auto()
    REVERSAL = auto()
    QUARTER_TURN = auto()
    HALF_TURN = auto()
    ROW_FLIP = auto()
    COLUMN_FLIP = auto()
    TRANSPOSITION = auto()
    ANTI_TRANSPOSITION = auto()
    ROW_SHIFT = auto()
    COLUMN_SHIFT = auto()


class Geometry(NamedTuple):
    """The turns, flips and shifts of an array that are symmetries."""

    array: Output
    motions: frozenset[Motion]
    is_board: bool  # the array has one axis, and its values are the other


class Makeup(NamedTuple):
    """All that one factor of the group does."""

    families: tuple[tuple[Pattern, ...], ...] = ()  # conjugate ones together
    rest: Irregular | None = None
    geometry: Geometry | None = None


Pattern: TypeAlias = Vectors | Values | Vertices | Irregular
