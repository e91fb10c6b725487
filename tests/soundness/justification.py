"""Brute force on what a `Step` promises: its elements are symmetries, and they imply its orderings."""

from symtool.model import Domain
from symtool.model.orderings import Lex, Rule, Takes
from tests.orderings import satisfied, value

_SAMPLED = 40  # solutions
_ORDERINGS = 12  # of each step


def image(element, solution):
    result = dict(solution)
    for x, source in element.variables.items():
        result[x] = element.reflected[x] - solution[source] if x in element.reflected else solution[source]
    for x in {literal.variable for literal in element.literals}:
        literals = (Takes(x, v) for v in x.domain)
        true = [one.value for one in literals if value(element.literals.get(one, one), solution)]
        assert x.kind == "set" or len(true) == 1, "an element is no symmetry"
        result[x] = Domain.of(true) if x.kind == "set" else true[0]
    return result


def rank(order, solution):
    return [-value(key, solution) if descending else value(key, solution) for key, descending in order]


def _neighbours(step, elements, solution):
    """The images that a solution must not exceed. Unless the rule is a lex-leader, its whole orbit."""
    if step.rule.is_lex_leader:
        return [image(element, solution) for element in elements]
    orbit, seen = [solution], set()
    for member in orbit:
        for found in (image(element, member) for element in elements):
            if (key := tuple(found.values())) not in seen:
                seen.add(key)
                orbit.append(found)
    return orbit


def check_steps(census, plan):
    """On a sample of the solutions that the earlier orderings leave."""
    seen = [*{*census.model.output_names(), *(point.cell.variable for point in census.symmetry.points)}]
    printed = {(*map(solution.get, seen), census.cost(solution)) for solution in census.solutions}
    left = census.solutions
    for step in plan.steps:
        for number, ordering in enumerate(step.orderings):
            if number % (len(step.orderings) // _ORDERINGS + 1) == 0:
                elements = list(step.elements(number))
                for solution in left[:: len(left) // _SAMPLED + 1]:
                    for found in (image(element, solution) for element in elements):
                        assert (*map(found.get, seen), census.cost(solution)) in printed, (
                            "an element is no symmetry"
                        )
                    _check_ordering(step, ordering, elements, solution)
            left = [solution for solution in left if satisfied(ordering, solution)]


def _check_ordering(step, ordering, elements, solution):
    if satisfied(ordering, solution):
        return
    if step.rule is Rule.MULTISET:  # its order is another: some solution of the orbit must stay
        assert any(satisfied(ordering, other) for other in _neighbours(step, elements, solution))
        return
    if step.rule.is_lex_leader and isinstance(ordering, Lex) and len(ordering.vectors) > 2:
        assert len(elements) == len(ordering.vectors) - 1
        for link, element in enumerate(elements):
            _check_ordering(
                step, Lex(ordering.vectors[link : link + 2], ordering.strict), [element], solution
            )
        return
    own, others = rank(step.order, solution), _neighbours(step, elements, solution)
    assert any(rank(step.order, other) < own for other in others), f"{ordering} does not follow: {step.rule}"
