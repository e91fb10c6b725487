"""Whether a call's arguments fit its catalogue entry. Later code relies on this check."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, starmap
from typing import Any

from symtool.constraints.catalogue import CATALOGUE, Entry, understand
from symtool.constraints.kind import KINDS
from symtool.constraints.sorts import FITS, sorts_of
from symtool.model import Constraint


def misfit(constraint: Constraint) -> str | None:
    """What is wrong with the arguments of a known predicate; None if nothing, or if it is opaque."""
    return _misfit_among([constraint])


def only_restricts(constraint: Constraint) -> bool:
    """Whether it is well formed, must hold, is read alike by all solvers, and can define no variable."""
    call = None if constraint.defines or misfit(constraint) else understand(constraint)
    if call is None or call.control is not True:
        return False
    return KINDS[call.kind].is_restriction and not KINDS[call.kind].is_disputed(call)


def first_misfit(constraints: Sequence[Constraint]) -> tuple[Constraint, str] | None:
    """The first constraint that has a `misfit`, with it. Much faster than asking for each."""
    alike = defaultdict(list)
    for constraint in constraints:
        alike[constraint.name, len(constraint.args)].append(constraint)
    faulty = {name for (name, _), calls in alike.items() if _misfit_among(calls)}
    suspects = (constraint for constraint in constraints if constraint.name in faulty) if faulty else ()
    return next(((suspect, fault) for suspect in suspects if (fault := misfit(suspect))), None)


def _misfit_among(calls: Sequence[Constraint]) -> str | None:
    """Checks calls of one predicate an argument at a time, and an array that they share once."""
    name = calls[0].name
    entry = CATALOGUE.get((name, len(calls[0].args)))
    if entry is None:
        return None
    for place, letter in enumerate(entry.signature):
        word, allowed = FITS[letter.lower()]
        column = [call.args[place] for call in calls]
        if letter.islower():
            if not sorts_of(column) <= allowed:
                return f"argument {place + 1} of {name} must be one {word}"
        else:
            arrays = dict(zip(map(id, column), column)).values()
            if set(map(type, arrays)) != {tuple} or not sorts_of([*chain(*arrays)]) <= allowed:
                return f"argument {place + 1} of {name} must be an array of {word}s"
    if not _shapes_fit(entry, calls):
        return f"the sizes of the arguments of {name} do not fit together"
    return None


def _shapes_fit(entry: Entry, calls: Sequence[Constraint]) -> bool:
    fits = KINDS[entry.kind].fits
    rows: Iterable[Any] = (call.args if entry.mode == "holds" else call.args[:-1] for call in calls)
    try:
        return all(starmap(fits, starmap(entry.arrange, rows) if entry.arrange else rows))
    except ValueError:  # arranging found arrays of unequal length
        return False
