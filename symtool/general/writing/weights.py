"""The data that says how heavy each item is, for a variable that puts items into bins."""

from __future__ import annotations

from collections.abc import Iterator

from symtool.general.language import tree
from symtool.general.language.tree import Call, Comprehension, Expression, Name
from symtool.general.proving import WEIGHTED, Invariant, Kind, Proof, Slot


def weights_of(variable: str, proof: Proof) -> str | None:
    """An array with the variable's one index set. Items that are alike must weigh the same: then a stable
    sort keeps them in the order of their indices, on which the constraints between them rely."""
    constants, program = proof.constants, proof.constants.program
    [items] = constants.index_sets(variable)
    exchanges = [one for one in proof.interchanges if Slot(variable, 0) in one.slots]
    definitions = (one.value for one in program.variables.values() if one.value)
    for root in (*program.constraints, *definitions):
        for array in _weights_in(root) if variable in tree.names_in(root) else ():
            if not isinstance(array, Name) or constants.kind(array) is not Kind.INTS:
                continue
            first, *others = constants.index_sets(array.text)
            is_kept = all(Invariant(array, (0,), False) in one.invariants for one in exchanges)
            if is_kept and not others and constants.same(first, items):
                return array.text
    return None


def _weights_in(root: Expression) -> Iterator[Expression]:
    for node in tree.walk(root):
        match node:
            case Call("sum", (Comprehension(term),)):
                factors = term.args if isinstance(term, Call) and term.name == "*" else (term,)
                yield from (
                    one.args[0] for one in factors if isinstance(one, Call) and one.name == tree.ACCESS
                )
            case Call(name, (_, _, weights, *_)) if name in WEIGHTED:
                yield weights
