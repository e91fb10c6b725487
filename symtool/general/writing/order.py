"""The total order: variable by variable, then cell by cell. Any choice is sound; we follow the search.

A set variable counts as its Booleans of membership, on a last axis of their own. Variables that we cannot
order (floats and defined ones) come last, where no constraint of ours reaches.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from symtool.general.language import Program, tree
from symtool.general.language.tree import Call, Comprehension, Declaration, Expression, Name
from symtool.general.proving import Kind, Proof, Slot, members_of
from symtool.general.writing.weights import weights_of

_SEARCHES = ("int_search", "bool_search", "set_search")
_LARGE_FIRST = ("indomain_max", "indomain_reverse_split", "outdomain_min")
_BY_DOMAIN_SIZE = (Name("first_fail"), Name("most_constrained"), Name("dom_w_deg"))
_EXCLUDING = ("outdomain_min", "outdomain_max")


class Placed(NamedTuple):
    """A variable in the order."""

    name: str
    axes: tuple[int | None, ...]  # from the slowest to the fastest; None is that of a set's elements
    descending: bool  # large values lead
    weights: str | None  # the data by which its one axis is sorted, the heaviest first
    is_optional: bool  # an absent value counts as one less than the least of the domain

    @property
    def is_set(self) -> bool:
        return None in self.axes


def total_order(proof: Proof, direction: str) -> list[Placed]:
    """`direction` is auto, lex or antilex."""
    program = proof.constants.program
    searches: dict[str, Call | None] = {}
    for search in _searches(program):
        for name in program.reached(search.args[0]):
            searches.setdefault(name, search)
    lowered = {one.lowers: searches.get(one.lowers) for one in proof.interchanges if one.lowers}
    searches = {**lowered, **searches}  # soundness rests on this one: it must lead, ascending
    # Value precedence prunes more than ordering what is derived from the values, such as loads.
    renamed = {slot.variable for one in proof.interchanges for slot in one.slots if slot.axis is None}
    for name in sorted(program.variables, key=lambda name: name not in renamed):
        searches.setdefault(name, None)
    order = []
    for name, found in searches.items():
        if name in program.variables and _can_be_ordered(variable := program.variables[name], proof):
            axes = (*_axes(variable, found, program), *[None] * variable.type.is_set)
            is_large_first = name not in lowered and _is_large_first(variable, found, proof)
            descending = is_large_first if direction == "auto" else direction == "antilex"
            weights = (
                weights_of(name, proof) if name in renamed and axes == (0,) and _follows(found) else None
            )
            order.append(Placed(name, axes, descending, weights, variable.type.is_optional))
    return order


def _follows(search: Call | None) -> bool:
    """Whether the search goes by domain size. Precedence then draws it to the first cells of the order."""
    return search is None or search.args[1] in _BY_DOMAIN_SIZE


def _searches(program: Program) -> Iterator[Call]:
    for annotation in program.search:
        definitions = (one.value for name in program.reached(annotation) for one in program.definitions(name))
        for root in (annotation, *filter(None, definitions)):
            yield from (
                n for n in tree.walk(root) if isinstance(n, Call) and n.name in _SEARCHES and len(n.args) > 2
            )


def _can_be_ordered(variable: Declaration, proof: Proof) -> bool:
    declared, constants = variable.type, proof.constants
    if variable.value or (declared.is_optional and declared.is_set) or None in declared.indices:
        return False
    if constants.kind(declared.domain) is Kind.SET:
        return True
    if declared.is_set or declared.is_optional:
        return False
    if declared.base != "domain" or declared.domain is None:
        return declared.base in ("int", "bool")
    # A range with an integer for one bound may still have a float for the other.
    program = constants.program
    types = {one.type.base for name in program.reached(declared.domain) for one in program.definitions(name)}
    has_floats = any(
        (isinstance(node, tree.Literal) and node.kind == "float") or tree.is_call(node, "/")
        for node in tree.walk(declared.domain)
    )
    return not has_floats and types.isdisjoint(("float", "other"))


def _axes(variable: Declaration, search: Call | None, program: Program) -> list[int]:
    """As the search runs through them, in `[x[r, c] | c in C, r in R]`."""
    axes = list(range(len(variable.type.indices)))
    searched: Expression | None = search and search.args[0]
    if isinstance(searched, Name) and searched.text in program.variables:
        searched = program.variables[searched.text].value
    for loop in tree.walk(searched) if searched else ():
        match loop:
            case Comprehension(Call(tree.ACCESS, (Name(variable.name), *indices)), generators):
                names: list[Expression] = [Name(generator.name) for generator in generators]
                if len(indices) == len(axes) and all(index in names for index in indices):
                    return sorted(axes, key=lambda axis: names.index(indices[axis]))
    return axes


def _is_large_first(variable: Declaration, search: Call | None, proof: Proof) -> bool:
    """The value that the search tries first leads, so that the first solution it would find is kept.

    Where 0 and 1 differ in a matrix of interchangeable rows and columns, ones lead. They tend to be the
    scarce value, and lex order prunes most at the first scarce value.
    """
    choice = search.args[2].text if search and isinstance(search.args[2], Name) else ""
    if variable.type.is_set:
        return choice not in _EXCLUDING
    own = ([slot.axis for slot in one.slots if slot.variable == variable.name] for one in proof.interchanges)
    free = {axes[0] for axes in own if axes}
    domain = members_of(Slot(variable.name, None), proof.constants)
    is_binary = variable.type.base == "bool" or (domain and proof.constants.key(domain) == _ZERO_ONE)
    return choice in _LARGE_FIRST or bool(is_binary and None not in free and len(free) > 1)


_ZERO_ONE = Call("..", (tree.number(0), tree.number(1)))
