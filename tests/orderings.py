"""What the abstract orderings mean, read straight from their definitions."""

from itertools import pairwise

from symtool.model import Domain, Variable
from symtool.model.orderings import Clause, Lex, Mapped, Multiset, Precedence, Same, Takes, Total


def value(operand, assignment) -> int:
    match operand:
        case Variable():
            return int(assignment[operand])
        case Takes(variable, wanted):
            held = assignment[variable]
            return int(wanted in held if isinstance(held, Domain) else held == wanted)
        case Same(first, second):
            return int(assignment[first] == assignment[second])
        case Mapped(variable, table):
            return dict(table).get(assignment[variable], int(assignment[variable]))
        case Total(terms, constant):
            return constant + sum(coefficient * value(term, assignment) for coefficient, term in terms)
    return int(operand)


def satisfied(ordering, assignment) -> bool:
    """Whether an assignment (Booleans are 0 and 1, sets are Domains) meets an ordering."""

    def values(operands):
        return [value(operand, assignment) for operand in operands]

    def ascending(rows, strict):
        return all(a < b if strict else a <= b for a, b in pairwise(rows))

    match ordering:
        case Lex(vectors, strict):
            return ascending(map(values, vectors), strict)
        case Multiset(vectors, strict, largest_first):
            return ascending((sorted(values(v), reverse=largest_first) for v in vectors), strict)
        case Precedence(sequence, classes):
            taken = values(sequence)
            return all(
                later not in taken or earlier in taken[: taken.index(later)]
                for members in classes
                for earlier, later in pairwise(members)
            )
        case Clause(holding, failing):
            return 1 in values(holding) or 0 in values(failing)
    raise TypeError(f"not an ordering: {ordering!r}")
