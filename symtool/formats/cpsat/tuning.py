"""The tuned numbers of reading and writing CP-SAT's models."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False, repr=False)  # each generated method costs start-up time
class Tuning:
    unbounded: int = 2**31 - 1  # the magnitude of an integer with no domain, as in Gecode
    largest_set: int = 1_000_000  # possible elements, each of which is a variable of CP-SAT
    short_text: int = 100_000  # characters; Python parses these sooner than the solver's library loads
    reservoir_events: int = 150  # its flat form is quadratic; a longer one is opaque
    sparse_array: int = 3  # entries for each Boolean variable, up to which names make an array with holes
    automaton_moves: int = 1_000_000  # states times the span of the labels; a larger one is opaque


TUNING = Tuning()
