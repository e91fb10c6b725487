"""The numbers that planning goes by. None bears on soundness. A position is one pair of a lex constraint."""

from dataclasses import dataclass


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Tuning:
    """Each with its unit, and its reason."""

    # Limits on what is added, in positions. A plan's budget is the model's size, within the first two.
    least_budget: int = 3000
    most_budget: int = 12_000
    readable_budget: int = 600  # instead, for a person to read: a page or so
    readable_lines: int = 32  # constraints of rehearsal for a person to read; and only one for every
    readable_cells: int = 6  # so many cells of the matrix, as a small one is searched quickly anyway
    longest: int = 2000  # in the comparison of two lines
    longest_in_clauses: int = 60  # the same in CNF, where each costs a variable
    most_cells: int = 20_000  # in a precedence, or in a factor that is planned whole; later ones hardly prune
    most_overlap: int = 4  # actions of one family that move a point, on average; past it they are cut short

    # Limits on the work of planning.
    small_group: int = 1000  # elements; up to here each gets its constraint
    small_group_points: int = 400_000  # in all of them
    mu_points: int = 1_000_000  # the same for `mu`, whose constraints are short
    renamed_elements: int = 1000  # cosets of the value symmetry that renaming lists
    renamed_points: int = 400_000  # in all of them
    chained_points: int = 3000  # a larger factor's stabiliser chain takes seconds
    most_actions: int = 64  # that are paired for products, or that lay out the cells
    implication_search: int = 300  # operands visited to show that an inequality is implied
    clique_starts: int = 20  # cells from which a clique is grown
    clique_cells: int = 2000  # among which one is sought, in a matrix of their conflicts
    forced_orbit: int = 500  # cells; listing all the basic orbits is quadratic
    fixing_clauses: int = 24  # tried for each fixed literal
    fixing_work: int = 30_000_000  # literals read by propagation
    fixing_passes: int = 40  # on top of that, times the literals in the model's clauses
    listed_cells: int = 20  # in a factor whose assignments are listed, to find redundant elements
    listed_space: int = 7_000_000  # the product of their domains' sizes
    listed_assignments: int = 70_000  # that are left by what is known
    listed_comparisons: int = 40_000_000  # assignments times elements times points
    rehearsal_size: int = 3000  # cells times values of the matrix
    rehearsal_work: int = 80_000_000  # entries of arrays; under a second
    rehearsal_depth: int = 12  # rows
    rehearsal_breadth: int = 200  # partial matrices carried on to the next row
    rehearsal_rows: int = 1500  # that may follow one of them; with more, a few constraints would not pay
    overshoot: int = 4  # times its limit that a list may reach before it is filtered
    complete_batch: int = 5000  # witnesses, after which the solver restarts with their constraints
    complete_pool: int = 1000  # short elements of each kind that are tried on the witnesses
    complete_trims: int = 3  # each costs a listing of the solutions
    complete_group: int = 5040  # elements; such a group can have them all broken, with no listing
    complete_listing: int = 50_000  # solutions, after which it does

    # Guesses at what pays in search.
    cell_budget: int = 2  # positions for each cell, on top of a factor's share of the budget
    rehearsal_budgets: int = 6  # its constraints are long, but mostly decided before search begins
    closing_divisor: int = 5  # of the budget, for `auto`'s last lex constraints, which prune least
    paying_divisor: int = (
        2  # a position takes about as long as this many arguments of the model's constraints
    )
    always_paying: int = 60  # positions that are too few to slow any search much
    alike_weights: float = 0.8  # the lightest item over the heaviest, from which their sequence is kept
    agreements: int = 4  # equalities of the closest pair that cost as much as one position
    table_cost: int = 10  # positions that a variable seen through a table costs: it needs a propagator
    element_length: int = 30  # positions; a longer prefix is hardly ever equal
    product_length: int = 40  # the same for products of two swaps
    beyond_clique: int = 24  # the same for renaming, after the clique
    learning_length: int = 24  # the same for a swap, on a solver that learns clauses
    learning_integers: int = 3  # the same where it optimises, and each position is a reified inequality
    worth_fixing: int = 100  # elements; a smaller group is broken completely anyway
    wide_matrix: int = 3  # columns a row, past which rehearsal covers too little to go against the search
    rehearsal_ties: tuple[int, ...] = (32, 200)  # row orders followed at once: a quick look, then a long one
    rehearsal_reserve: int = 3  # one part in so many of the work left is kept for the rows below
    call_work: int = 4000  # entries of arrays that cost as much as one round of numpy calls
    term_work: int = 10  # the same for each entry of the sums' tables


TUNING = Tuning()
