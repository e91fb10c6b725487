"""The tuned numbers of the definitions. None changes what a constraint means."""

from dataclasses import dataclass


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Tuning:
    """Each with its unit, and its reason."""

    # Limits on work and size.
    power_bits: int = 4096  # no solver's integer holds more, and 9**9**9 would not finish
    tabulated_exponent: int = 64  # a larger constant power is not tabulated for detection
    reversal_arcs: int = 100_000  # followed in one reversal of an automaton
    unrolled_moves: int = 20_000  # a larger automaton becomes a chain of look-ups, which prunes less
    listed_values: int = 100_000  # in a domain that Gecode's cardinality propagator has to list
    compared_pairs: int = 20_000  # of a value and a variable with no literals, in one symmetric form
    tried_values: int = 256  # of a variable that forward checking finds no function for

    # Guesses.
    reflected_variables: int = 100  # in an all-different; past that a factor of 2 is not worth the work
    pairwise_rectangles: int = 40  # pair by pair, mirror images show; the cost is quadratic
    values_per_variable: int = 4  # up to which nvalue is decomposed by value, not by pair


TUNING = Tuning()
