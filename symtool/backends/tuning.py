"""The tuned numbers of running solvers."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False, repr=False)  # each generated method costs start-up time
class Tuning:
    # Limits.
    unbounded: int = 2**31 - 1  # the magnitude of an integer with no domain, as in Gecode
    largest_set: int = 1_000_000  # possible elements, each of which is a variable of CP-SAT
    float_tolerance: float = 1e-9  # relative; a solver prints a float rounded, even its own optimum

    # Guesses.
    backlog: int = 256  # solutions that CP-SAT may be ahead of their reader
    tolerated_repeats: int = 1000  # of solutions, before CP-SAT starts again with those seen forbidden
    grace_seconds: float = 1.0  # for a solver to notice its own time limit and print its statistics
    seconds_to_end: float = 1.0  # between asking a process to end and killing it


TUNING = Tuning()
