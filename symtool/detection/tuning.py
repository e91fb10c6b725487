"""The numbers that detection goes by. None bears on soundness."""

from dataclasses import dataclass

from symtool.normal_form import Detail


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Tuning:
    """Each with its unit, and its reason."""

    # Limits: past one, some symmetry may be missed, or go unexplained.
    # Tried in turn while the work budget runs out. The last has no budget: its work is linear in the model.
    details: tuple[Detail, ...] = (
        Detail(1024, 4096),
        Detail(1024, 64),
        Detail(48, 64),
        Detail(8, 16),
        Detail(2, 4),
    )
    base_work: int = 150_000  # units of `WorkBudget` that any model may use
    work_per_item: int = 14  # further units for each constraint and variable
    overdraft: int = 400_000  # further units for gates that are nearly done: starting again would cost more
    clique_edges: int = 120_000  # in all; the largest cliques past that get a hub vertex instead
    merged_disjunction: int = 64  # operands; a longer `or` is not copied into an `or` that uses it
    short_parity: int = 4  # operands; up to here an xor lists its assignments, so that signs may flip
    free_variables: int = 100  # in no constraint; more get their values pinned: an engine is cubic in them
    blame_rounds: int = 30  # of refinement, in the search for a constraint that tells two things apart

    # Guesses: these only trade time.
    small_group: int = 200  # elements; up to here the smallest image is found before igraph is imported
    geometry_order: int = 2000  # a larger group is searched for turns and flips only if it has few points:
    geometry_points: int = 400


TUNING = Tuning()
