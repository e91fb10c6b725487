"""A naive checker of SR proofs, from the definition. It knows nothing of symmetry, or of symtool."""

from collections import Counter


class RejectedError(Exception):
    pass


def clauses_in(dimacs):
    lines = (line for line in dimacs.splitlines() if not line.startswith(("c", "p")))
    clauses = [[]]
    for number in (int(word) for line in lines for word in line.split()):
        if number:
            clauses[-1].append(number)
        else:
            clauses.append([])
    return Counter(map(frozenset, clauses[:-1]))


def propagated(formula, true):
    """The literals that unit propagation makes true; None on a conflict."""
    true, size = set(true), -1
    false = {-literal for literal in true}
    while size != len(true):
        size = len(true)
        for clause in formula:
            if true.isdisjoint(clause) and len(left := clause - false) < 2:
                if not left:
                    return None
                true |= left
                false |= {-literal for literal in left}
    return true if true.isdisjoint(false) else None


def _parsed(numbers):
    """The clause, the literals that the witness makes true, and what it substitutes for others."""
    if not numbers:
        return frozenset(), set(), {}
    pivot, parts = numbers[0], [[]]
    for number in numbers[1:]:
        if number == pivot and len(parts) < 3:
            parts.append([])
        else:
            parts[-1].append(number)
    clause, true, pairs = (*parts, [], [])[:3]
    named = [abs(literal) for literal in (pivot, *true, *pairs[::2])]
    if len(pairs) % 2 or len(set(named)) < len(named):
        raise RejectedError("the witness is malformed")
    images = {sign * x: sign * y for x, y in zip(pairs[::2], pairs[1::2]) for sign in (1, -1)}
    return frozenset((pivot, *clause)), {pivot, *true}, images


def _is_redundant(formula, clause, true, images):
    assumed = propagated(formula, (-literal for literal in clause))
    if assumed is None:
        return True
    for other in (*formula, clause):
        if true.isdisjoint(other):
            image = frozenset(images.get(x, x) for x in other if -x not in true)
            is_plain = image in formula or not assumed.isdisjoint(image)
            if not is_plain and propagated(formula, assumed | {-x for x in image}) is not None:
                return False
    return True


def checked(dimacs, proof):
    """The formula that the proof ends with, as a multiset of clauses. Every line is checked."""
    formula = clauses_in(dimacs)
    for place, line in enumerate(proof.splitlines(), 1):
        *numbers, end = map(int, line.removeprefix("d").split())
        if end or 0 in numbers:
            raise RejectedError(f"line {place} does not end at its 0")
        if line.startswith("d"):
            if frozenset(numbers) not in formula:
                raise RejectedError(f"line {place} deletes a clause that is not there")
            formula -= Counter([frozenset(numbers)])
        elif _is_redundant(formula, *(step := _parsed(numbers))):
            formula[step[0]] += 1
        else:
            raise RejectedError(f"line {place} is not redundant: {line}")
    return formula
