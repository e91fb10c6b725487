"""The tuned numbers of running solvers."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False, repr=False)  # each generated method costs start-up time
class Tuning:
    """Each with its unit, and its reason."""

    # Limits.
    float_tolerance: float = 1e-9  # relative; a solver prints a float rounded, even its own optimum
    hint_work: float = 2.0  # CP-SAT's deterministic seconds, to extend a hint to a solution

    # Guesses.
    backlog: int = 256  # solutions that CP-SAT may be ahead of their reader
    tolerated_repeats: int = 1000  # of solutions, before CP-SAT starts again with those seen forbidden
    grace_seconds: float = 1.0  # for a solver to notice its own time limit and print its statistics
    seconds_to_end: float = 1.0  # between asking a process to end and killing it

    # Probes.
    first_budget: int = 500  # failures; fewer would cost as much, in starting the solver
    last_budget: int = 2**30  # a solver's limit may have 32 bits
    failure_seconds: float = 4e-4  # a budget as time, where failures are no limit or not the only one

    # Effort: the nominal seconds of each unit of counted work.
    start_seconds: float = 0.01
    loading_seconds: float = 1e-5  # a variable or constraint
    copying_seconds: float = 5e-9  # one of those, at a node of Gecode's tree
    propagation_seconds: float = 1e-7
    conflict_seconds: float = 2e-5  # in a solver that learns clauses
    byte_seconds: float = 5e-8  # of DIMACS


TUNING = Tuning()
