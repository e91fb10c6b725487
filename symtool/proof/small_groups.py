"""The lex-leader constraints of all the elements of a small group, a position at a time.

Sound: suppose that an assignment ties with its image under g up to some position, and loses there. The image
has the same prefix, and ties with its own image under h as far as the assignment does under gh. So the
witness keeps the prefix, applies g to the rest, and gives the ties of h the values of those of gh. That only
permutes the earlier clauses, since the elements form a group.
Size: a variable and five clauses for each element and position.
"""

from __future__ import annotations

from collections.abc import Sequence

from symtool.breaking import Complete
from symtool.groups import Permutation
from symtool.model import Rule
from symtool.proof.prover import Prover
from symtool.proof.tuning import TUNING


def listed(generators: Sequence[Permutation]) -> list[Permutation]:
    """The elements of their group but the identity; none if it is not small."""
    elements = [Permutation.from_mapping({})]
    seen = set(elements)
    for element in elements:
        for generator in generators:
            if (product := generator * element) not in seen:
                if len(elements) == TUNING.listed_group:
                    return []
                seen.add(product)
                elements.append(product)
    return elements[1:]


def break_all(prover: Prover, elements: Sequence[Permutation]) -> None:
    """The elements are those that `listed` gave, and fix what is compared so far."""
    part, derivation = prover.part, prover.derivation
    witnesses, places = [prover.witness(g) for g in elements], {g: n for n, g in enumerate(elements)}
    products = [[places.get(g * h) for h in elements] for g in elements]  # None for the identity
    literals = [prover.leading[point] for point in prover.open_points(elements)]
    ties: list[list[int]] = []  # for each position after the first, the tie of each element up to there
    done: list[int] = []
    for literal in literals[: part.longest]:
        if not prover.affords(sum(len(witness) + 2 * len(done) * len(elements) for witness in witnesses)):
            break
        if done:
            earlier = [[tie] for tie in ties[-1]] if ties else [[]] * len(elements)
            images = (witness.get(done[-1], done[-1]) for witness in witnesses)
            ties.append([derivation.tie(own, done[-1], image) for own, image in zip(earlier, images)])
        prefix = set(map(abs, done))
        for number, witness in enumerate(witnesses):
            if literal in witness:
                moves = {x: y for x, y in witness.items() if abs(x) not in prefix}
                for row in ties:
                    for tie, product in zip(row, products[number]):
                        moves[tie] = -literal if product is None else row[product]  # the former is true
                        moves[-tie] = -moves[tie]
                derivation.add((literal, -witness[literal], *(-row[number] for row in ties[-1:])), moves)
        done.append(literal)
    prover.compare(done)
    pairs = ([(x, witness[x]) for x in done if x in witness] for witness in witnesses)
    found = [prover.lex(element, own) for element, own in zip(elements, pairs) if own]
    prover.close(Rule.EVERY_ELEMENT, found, parameter=len(elements) + 1)
    prover.is_cut |= len(done) < len(literals)
    if len(done) == len(part.cells) and len(elements) + 1 == part.factor.order:
        part.complete = Complete.EVERY_ELEMENT
