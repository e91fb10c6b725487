"""The numbers that normalising goes by. None bears on soundness."""

from dataclasses import dataclass


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Tuning:
    """Each with its unit, and its reason."""

    # Limits: past one, some symmetry may be missed.
    rounds: int = 8  # of the passes, while domains shrink
    unit_rounds: int = 20  # of unit propagation; each reads the whole formula
    tallest_expression: int = 40  # levels; a taller one gets a cell, which bounds all recursion
    longest_sum: int = 2000  # terms; a longer one gets a cell, since each link of a chain of sums is a copy
    largest_set: int = 20_000  # possible elements; a set variable with more is one wide cell
    table_entries: int = 50_000  # in all table constraints, for their columns to narrow the domains
    numeral_terms: int = 15  # in an equation that is split into digits
    excluded_numerals: int = 64  # values of a numeral that a domain rules out one by one
    largest_bound: int = 2**200  # a larger one counts as none, since repeated squaring doubles its length
    route_arcs: int = 400_000  # vehicles times arcs, in a giant tour that is cut into routes
    decomposed_nodes: int = 150  # in a tour that is looked for behind its decomposition; the proof is cubic
    local_calls: int = 8_000  # constraints times values, for one group of local variables to be spelt out
    all_local_calls: int = 30_000  # likewise, for all groups together
    pairwise_cells: int = 400  # more cells than this are all different only if one constraint says so
    small_expression: int = 40  # parts; a larger disjunction is not examined for keeping two rows apart

    # Guesses: these only trade time.
    unary_chain: int = 3  # definitions between a variable and a constraint that narrows it before the rest
    postponed_work: int = 40  # units, from which a constraint waits until all are known to be affordable
    long_array: int = 32  # entries; a longer array of constants is recognised once, not copied at each use


TUNING = Tuning()
