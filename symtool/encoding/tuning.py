"""The tuned numbers of the encodings. None changes the solutions."""

from dataclasses import dataclass


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Tuning:
    """Each with its unit, and its reason."""

    # Limits on size.
    counter_nodes: int = 5_000_000  # of one sum of Booleans written as clauses; a larger one is an error
    counted_values: int = 10_000  # in a multiset order; past that it sorts, even when asked to count
    signed_values: int = 4096  # of a variable that is compared with a function of itself, value by value
    joint_moves: int = 200_000  # length · states · symbols of one precedence automaton

    # Guesses.
    auto_joint_moves: int = 20_000  # the same, where `auto` joins classes: their states multiply
    chain_size: int = 20_000  # terms · values up to which `auto` affords five constraints for each pair
    small_table: int = 64  # entries up to which a view is a look-up, and not a sum of corrections
    entries_per_value: int = 4  # or this many for each value that the view lists


TUNING = Tuning()
