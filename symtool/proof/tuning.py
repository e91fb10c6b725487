"""The numbers that planning with a proof goes by. None bears on soundness."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False, repr=False)
class Tuning:
    """Each with its unit, and its reason."""

    # Limits on the proof, in literals written. Units are always proved, and do not count.
    size: int = 3_000_000  # shared among the factors; about 15 MB
    cell_size: int = 50  # for each variable, on top of a factor's share
    listed_group: int = 32  # elements; the proof of all their constraints is quadratic in this

    # Limits on the work of planning.
    chained_points: int = 3000  # a larger factor's stabiliser chain takes seconds


TUNING = Tuning()
