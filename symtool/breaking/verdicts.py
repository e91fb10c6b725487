"""Whether a plan leaves exactly one solution of each class, and why."""

from enum import Enum, auto


class Complete(Enum):
    """Why just one assignment of each class is left."""

    NO_SYMMETRY = auto()
    REFUTED = auto()
    PRECEDENCE = auto()
    ONE_ASSIGNMENT = auto()
    FLIPS = auto()
    SORTED_LINES = auto()
    ORDERED_SUMS = auto()
    BLOCK_SIZES = auto()
    PUGET = auto()
    EVERY_ELEMENT = auto()
    WHOLE_GROUP = auto()
    SEARCH = auto()


class Partial(Enum):
    """Why a plan may not leave exactly one solution of each class."""

    NOTHING_BROKEN = auto()
    TIME_LIMIT = auto()
    WEAK_METHODS = auto()
    LEFT_TO_SOLVER = auto()
    DETECTION_CUT = auto()
    VARIABLES_ONLY = auto()
    UNPRINTED_VARIABLES = auto()
    DOMINANCE = auto()  # it keeps an optimum, but not every class
