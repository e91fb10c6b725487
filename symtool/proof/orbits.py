"""Units and binary clauses from orbits: a literal is true if any literal of its orbit is.

Sound: the clause (l or not g(l)) has the witness g. That fixes the literals chosen before, so it keeps their
units, and only permutes their binary clauses. The earlier clauses of l itself hold once l is true.
Size: a clause for each literal of an orbit (Liberti and Ostrowski's Schreier–Sims cuts).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from symtool.breaking import Justified
from symtool.breaking.rules import fixing
from symtool.groups import GrowingOrbits, Permutation, carrying
from symtool.model import Clause, Rule
from symtool.proof import small_groups
from symtool.proof.prover import Prover
from symtool.proof.tuning import TUNING


def prove_units(prover: Prover, found: Sequence[Justified]) -> None:
    """Of fixing or of flips. Once its literal leads the images, each unit follows by propagation."""
    derivation = prover.derivation
    for ordering, elements in found:
        assert isinstance(ordering, Clause)
        (unit,) = map(derivation.literal, ordering.holding)
        for witness in map(prover.witness, elements()):
            if witness[unit] == -unit:
                derivation.add([unit], witness)
                break
            derivation.add((unit, -witness[unit]), witness, lemma=True)
        else:
            derivation.add([unit])
        derivation.forget()
        prover.compare([unit])
    prover.blocks.append(derivation.block())


def _other_generators(prover: Prover) -> list[Permutation]:
    """Those that are no swaps. Where swaps do little, strong ones: they generate each stabiliser too."""
    factor = prover.part.factor
    others = list(factor.structure.others)
    is_irregular = others and not factor.structure.flips and all(len(a) == 2 for a in prover.part.actions)
    if is_irregular and factor.degree <= TUNING.chained_points and factor.chain:
        others += map(Permutation.from_dense, factor.chain.strong_generators)
    return others


def _lead(prover: Prover, point: int, generators: list[Permutation]) -> list[Justified]:
    """The clauses for one literal; none if their proof is too long."""
    orbits, derivation, literal = GrowingOrbits(), prover.derivation, prover.leading[point]
    for generator in generators:
        orbits.add(generator)
    images = sorted(set(orbits.of(point)) - {point})
    own = [image for image in images if image in prover.part.spans[prover.part.points[point].cell]]
    elements = []
    for element in carrying(generators, point, own or images):  # with its negation there, it is a unit
        if not prover.affords(2 * len(element)):
            return []
        elements.append(element)
    found = []
    for element in elements:
        witness = prover.witness(element)
        derivation.add((literal, -witness[literal]), witness)
        failing = () if own else (derivation.takes(witness[literal]),)
        found.append(Justified(Clause((derivation.takes(literal),), failing), partial(tuple, [element])))
    prover.compare([literal])
    return found


def lead_orbits(prover: Prover) -> list[Permutation]:
    """Go down the stabilisers, until one is small or has only swaps. Returns its other generators."""
    part, others, found = prover.part, _other_generators(prover), []
    while True:
        decided = prover.decided
        others = [g for g in others if (g(decided) == decided).all()]
        if not (points := prover.open_points(others)):
            others = []
            break
        generators = list(dict.fromkeys((*fixing.stabiliser(part, decided, points[0]), *others)))
        if small_groups.listed(generators) or not (clauses := _lead(prover, points[0], generators)):
            break
        found += clauses
    prover.close(Rule.ORBITS, found)
    return others
