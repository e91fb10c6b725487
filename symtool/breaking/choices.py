"""What the user chose, and what the planner chose for the total order."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

STRATEGIES = ("auto", "lex", "double-lex", "multiset", "precedence", "puget", "mu")
DIRECTIONS = ("lex", "antilex")
DIMENSIONS = ("first", "last", "all")


class Aim(Enum):
    """What the solver's work will be, which the total order should suit."""

    SOLUTION = auto()  # finding one: keep the member of each class that search reaches first
    PROOF = auto()  # exhausting the tree: prune as early as possible
    LISTING = auto()  # the same, and leave few solutions of each class, whatever that costs


class Choices(NamedTuple):
    """What the user asked for. None leaves a variant to the strategy: only `auto` then uses it."""

    strategy: str = "auto"
    order: str = "auto"
    allperm: bool | None = None
    products: bool | None = None
    multiset_dimensions: str = "first"
    multiset_order: str = "lex"
    dominance: bool = True
    tidy: bool = False  # a person will read the result: add only a page or so beyond the textbook rules
    learning: bool = False  # the solver learns clauses: `auto` is that of `learning`
    aim: Aim | None = None  # None: judge by the model
    cheap: bool = (
        False  # `auto` adds only what is linear in the model: precedence, inequalities, sorted lines
    )

    @property
    def is_brief(self) -> bool:
        """Whether to leave out what is long to read and adds little."""
        return self.tidy and self.strategy == "auto" and not self.products and self.aim is not Aim.LISTING

    def for_listing(self) -> Choices:
        """For one who wants every class of solutions, and not just a solution or an optimum."""
        return self._replace(dominance=False, learning=False, aim=Aim.LISTING)


# Plans of `auto` that really differ, for whoever can try them on a solver. Some coincide on a given model.
ALTERNATIVES = (
    Choices(),
    Choices(aim=Aim.SOLUTION, cheap=True),
    Choices(aim=Aim.PROOF),
    Choices(order="lex", cheap=True),
    Choices(order="antilex", cheap=True),
)


class Layout(Enum):
    """Where the sequence of the variables comes from."""

    SEARCH = auto()
    FORECAST = auto()  # as a dynamic search will reach them
    HARDEST = auto()  # which a search by domain size then follows
    CLIQUE = auto()  # the hardest, which precedence fixes; then as the search has them
    DECLARATION = auto()
    STRUCTURE = auto()


class Direction(Enum):
    """What decided whether small or large values come first."""

    ASKED = auto()
    SCARCITY = auto()
    SEARCH = auto()
    DEFAULT = auto()


class Restraint(Enum):
    """Why `auto` adds little beyond precedence and sorted lines."""

    ASKED = auto()
    DYNAMIC_SEARCH = auto()  # for one solution: it would meet further constraints only deep in the tree
    OWN_HANDLING = auto()  # nothing at all: a solver that learns clauses does as well by itself


class OrderChoice(NamedTuple):
    """How one factor's order was chosen. The direction is that of its first variable."""

    layout: Layout = Layout.DECLARATION
    repeats_last: bool = False  # for `mu`: the variables that may repeat a value were moved to the end
    descending: bool = False
    direction: Direction = Direction.DEFAULT
    scarce: int | None = None  # the value, for SCARCITY
    restraint: Restraint | None = None
    is_too_costly: bool = False  # the group could be broken completely, but that would not pay
