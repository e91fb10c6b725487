"""The numbers that the search for automorphisms goes by. Every result is checked, whatever they are."""

from dataclasses import dataclass


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Tuning:
    """Each with its unit, and its reason."""

    # Limits.
    largest_for_nauty: int = 40_000  # vertices; it needs n²/8 bytes

    # Guesses: these only trade time, as an engine finishes what is left.
    small_graph: int = 700  # vertices; up to here nauty is done before igraph is imported
    refinement_rounds: int = 50  # a path needs as many as it is long; an engine does better there
    quick_growth: float = 1.2  # of the number of classes in a round, below which only changes are followed
    splitting_rounds: int = 300  # of following changes; each costs about 50 calls of numpy
    sparse_changes: int = 4  # vertices for each that changed, from which the changes count as few
    sparse_rounds: int = 3  # that have few changes, after which a graph lists each vertex's neighbours
    aligning_rounds: int = 12  # after these, alike vertices of equal components are matched by number
    guess_levels: int = 64  # classes individualised in turn
    guess_refinements: int = 800  # in one guess; past these an engine is likely to be quicker
    guess_tries: int = 6  # automorphisms sought for one class whose members are not interchangeable
    piece: int = 1 << 14  # edges that are handled at once
    sparse_ratio: int = 20  # vertices for each that moves, from which only the edges that move are checked


TUNING = Tuning()
