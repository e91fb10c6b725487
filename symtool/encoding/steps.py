"""The steps of a plan as blocks of flat constraints."""

from __future__ import annotations

from collections.abc import Sequence

from symtool.constraints import Member, negate
from symtool.encoding.builder import FlatBuilder
from symtool.encoding.encodings import Encodings
from symtool.encoding.lex import encode_lex
from symtool.encoding.multiset import encode_multiset
from symtool.encoding.operands import literal_of, term_of
from symtool.encoding.precedence import post_precedence
from symtool.encoding.targets import find_target
from symtool.limits import collector_paused
from symtool.model import Block, Clause, Domain, Lex, Model, Multiset, Ordering, Precedence, Step

_DEFAULT = Encodings()


def encode(
    model: Model, steps: Sequence[Step], target: str, encodings: Encodings = _DEFAULT
) -> tuple[Block, ...]:
    """One block for each step. A block may use the variables of earlier blocks."""
    builder = FlatBuilder(model, find_target(target), "sym_")
    blocks = []
    with collector_paused():
        for step in steps:
            for ordering in step.orderings:
                _encode_ordering(builder, ordering, encodings)
            blocks.append(Block(f"{step.method}: {step.comment}", *builder.take()))
    return tuple(blocks)


def _integer_unit(clause: Clause) -> Member | None:
    literals = (*clause.holding, *clause.failing)
    if len(literals) != 1 or literals[0].variable.kind != "int":
        return None
    return Member(literals[0].variable, Domain.of([literals[0].value]), bool(clause.holding))


def _encode_ordering(builder: FlatBuilder, ordering: Ordering, encodings: Encodings) -> None:
    if isinstance(ordering, Lex):
        encode_lex(builder, ordering, encodings.chain)
    elif isinstance(ordering, Precedence):
        terms = [term_of(builder, operand) for operand in ordering.sequence]
        post_precedence(builder, terms, ordering.classes, encodings.precedence)
    elif isinstance(ordering, Multiset):
        encode_multiset(builder, ordering, encodings.multiset, encodings.chain)
    elif builder.target.learns_clauses and (unit := _integer_unit(ordering)):
        builder.require(unit)  # presolve would remove a literal for it again
    else:
        holding = [literal_of(builder, takes) for takes in ordering.holding]
        builder.clause(holding + [negate(literal_of(builder, takes)) for takes in ordering.failing])
