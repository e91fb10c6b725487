"""A model's own constraints in the predicates of a target."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Sequence

from symtool.constraints.catalogue import Call, understand
from symtool.encoding.automata import unroll
from symtool.encoding.builder import Builder
from symtool.encoding.built_ins import BUILT_INS
from symtool.encoding.channels import equals, integer, native, typed
from symtool.encoding.conditions import Member, require, truth
from symtool.encoding.decompositions import GLOBALS, common_prefix, table_rows
from symtool.encoding.lex import post_lex
from symtool.encoding.precedence import post_precedence
from symtool.encoding.targets import find_target
from symtool.encoding.terms import Term, as_literal, negate
from symtool.errors import SolverError
from symtool.limits import collector_paused
from symtool.model import Constraint, Domain, Model, Variable

_DECOMPOSITIONS = BUILT_INS | GLOBALS
_UNROLLED_MOVES = 20_000  # a larger automaton becomes a chain of look-ups, which prunes less


def lower(model: Model, target: str) -> Model:
    """A model read from YAML or MiniZinc, with only the target's predicates and the opaque ones.

    A model in any other format was written for its solver already, and is returned as it is.
    """
    solver = find_target(target)
    if model.traits.solver_ready:
        return model
    if target == "chuffed":
        for variable in model.variables:
            if variable.kind in ("set", "float"):
                raise SolverError(f"Chuffed has no {variable.kind} variables, and {variable.name} is one")
    builder = Builder(model, solver, "aux_")
    with collector_paused():
        for constraint in model.constraints:
            _lower_constraint(builder, constraint)
    variables, constraints = builder.take()
    return dataclasses.replace(
        model, variables=model.variables + variables, constraints=constraints, source=None
    )


def _lower_constraint(builder: Builder, constraint: Constraint) -> None:
    name, args, defines, line, annotations = constraint
    if annotations:
        with builder.standing_for(constraint):
            _lower_constraint(builder, constraint._replace(annotations=()))
        return
    if (name, len(args)) in builder.target.built_ins and not _trips_solvers(constraint):
        args = typed(builder, name, args)
        builder.constraints.append(Constraint(name, args, defines, line))
        return
    call = understand(constraint)
    if call is None or (builder.clauses_only and not _is_propositional(call)):
        builder.constraints.append(constraint)
    elif call.mode == "holds" or call.control is True:
        _post(builder, call)
    else:
        conditions = _DECOMPOSITIONS[call.kind](builder, *call.args)
        holds = builder.all_of([truth(builder, condition) for condition in conditions])
        builder.clause((negate(call.control), holds))
        if call.mode == "reif":
            builder.clause((call.control, negate(holds)))


def _trips_solvers(constraint: Constraint) -> bool:
    """Whether a built-in has arguments that Gecode or Chuffed refuses or gets wrong."""
    name, args = constraint.name, constraint.args
    if () in args:
        return not name.startswith("bool_clause")
    if name in ("array_int_element", "array_bool_element", "array_set_element"):
        return any(isinstance(item, Variable) for item in args[1])
    if name == "int_lin_ne_reif":  # over Booleans, Gecode 6.2 finds 4a + 2b ≠ 1 false at a = b = 0
        return any(abs(weight) != 1 for weight in args[0])
    return name.startswith("int_lin_") and 0 in args[0]


def _is_propositional(call: Call) -> bool:
    """Whether its decomposition needs no integers. What is left is for the CNF writer to refuse."""
    if call.kind in ("eq", "ne", "le", "lt"):
        return all(as_literal(arg) is not None for arg in call.args)
    return call.kind in ("clause", "and", "xor")


def _post(builder: Builder, call: Call) -> None:
    kind, args = call.kind, call.args
    # The target's lex and precedence take only some shapes, which their own encoders see to.
    if kind not in ("lex", "precede") and native(builder, kind, *args):
        return
    if kind not in _UNCONDITIONAL or not _UNCONDITIONAL[kind](builder, *args):
        for condition in _DECOMPOSITIONS[kind](builder, *args):
            require(builder, condition)


def _lex(builder: Builder, xs: Sequence[Term], ys: Sequence[Term], strict: bool) -> bool:
    post_lex(builder, *common_prefix(xs, ys, strict))
    return True


def _precede(builder: Builder, values: tuple[int, ...], xs: tuple[Term, ...]) -> bool:
    if len(set(values)) < len(values):
        return False
    post_precedence(builder, xs, [tuple(map(int, values))])
    return True


def _table(builder: Builder, xs: Sequence[Term], cells: Sequence[int]) -> bool:
    """The rows are distinct, so the terms determine which one they are."""
    rows = table_rows(len(xs), cells)
    if not rows:
        return False
    row = builder.variable("int", Domain.range(1, len(rows)))
    for place, (x, column) in enumerate(zip(xs, zip(*rows))):
        builder.post("array_int_element", row, column, integer(builder, x), defines=None if place else row)
    return True


def _regular(
    builder: Builder,
    xs: Sequence[Term],
    _: int,
    symbols: int,
    moves: Sequence[int],
    start: int,
    final: Domain,
) -> bool:
    if len(xs) * len(moves) > _UNROLLED_MOVES:
        return False
    for x in xs:
        require(builder, Member(x, Domain.range(1, symbols)))
    word = [[equals(builder, x, symbol) for symbol in range(1, symbols + 1)] for x in xs]
    unroll(builder, word, moves, start, final)
    return True


# Forms that prune more than the decomposition but cannot be reified. Each says whether it applied.
_UNCONDITIONAL: dict[str, Callable[..., bool]] = {
    "lex": _lex,
    "precede": _precede,
    "table": _table,
    "regular": _regular,
}
