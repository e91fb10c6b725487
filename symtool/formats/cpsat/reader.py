"""A `CpModelProto` as a flat model. Every variable of the message is an output."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from symtool.constraints import Term, as_sum, linear
from symtool.errors import InputError
from symtool.formats.cpsat import CP_SAT, arrays, messages
from symtool.formats.cpsat.calls import Calls
from symtool.formats.cpsat.flattener import InvalidError, domain_from, zipped
from symtool.formats.format import ReadOptions
from symtool.model import BOOLEAN, Annotation, Model, Objective, SearchPhase, Variable

# The fields whose meaning is known, by message. Any other may restrict any variable.
_KNOWN_FIELDS = {
    "CpModelProto": "name variables constraints objective floating_point_objective search_strategy"
    " solution_hint assumptions",
    "IntegerVariableProto": "name domain",
    "ConstraintProto": "name enforcement_literal bool_or bool_and at_most_one exactly_one bool_xor int_div"
    " int_mod int_prod lin_max linear all_diff element circuit routes table automaton inverse reservoir"
    " interval no_overlap no_overlap_2d cumulative",
    "BoolArgumentProto": "literals",
    "LinearExpressionProto": "vars coeffs offset",
    "LinearArgumentProto": "target exprs",
    "AllDifferentConstraintProto": "exprs",
    "LinearConstraintProto": "vars coeffs domain",
    "ElementConstraintProto": "index target vars linear_index linear_target exprs",
    "IntervalConstraintProto": "start end size",
    "NoOverlapConstraintProto": "intervals",
    "NoOverlap2DConstraintProto": "x_intervals y_intervals",
    "CumulativeConstraintProto": "capacity intervals demands",
    "ReservoirConstraintProto": "min_level max_level time_exprs level_changes active_literals",
    "CircuitConstraintProto": "tails heads literals",
    "RoutesConstraintProto": "tails heads literals demands capacity dimensions",
    "NodeExpressions": "exprs",
    "TableConstraintProto": "vars values exprs negated",
    "InverseConstraintProto": "f_direct f_inverse",
    "AutomatonConstraintProto": "starting_state final_states transition_tail transition_head"
    " transition_label vars exprs",
    "CpObjectiveProto": "vars coeffs offset scaling_factor domain scaling_was_exact integer_before_offset"
    " integer_after_offset integer_scaling_factor",
    "FloatObjectiveProto": "vars coeffs offset maximize",
    "DecisionStrategyProto": "variables exprs variable_selection_strategy domain_reduction_strategy",
    "PartialVariableAssignment": "vars values",
}
# By the numbers of the message's enums.
_VARIABLE_CHOICES = {1: "smallest", 2: "largest", 3: "first_fail", 4: "anti_first_fail"}
_VALUE_CHOICES = {1: "indomain_max", 2: "indomain_split", 3: "indomain_reverse_split", 4: "indomain_median"}
_MIRRORED = {
    "indomain_min": "indomain_max",
    "indomain_max": "indomain_min",
    "indomain_split": "indomain_reverse_split",
    "indomain_reverse_split": "indomain_split",
}


@dataclass(frozen=True, eq=False, repr=False)
class CpSatSource:
    message: Any
    text: str | None  # None if the model came as bytes
    hint: Mapping[int, int]  # by the variables' numbers
    is_hint_moved: bool = False  # whether that is to replace the message's


def parse(text: str, name: str, options: ReadOptions) -> Model:
    message = messages.from_text(text, name)
    if not message.ListFields():  # which is a valid message, but far more often a failed export
        raise InputError("there is no variable and no constraint", path=name, hint="was the model exported?")
    return model_of(message, name, text)


def parse_binary(data: bytes, name: str, options: ReadOptions) -> Model:
    return model_of(messages.from_bytes(data, name), name)


def model_of(message: Any, name: str, text: str | None = None, own: Collection[int] | None = None) -> Model:
    """If only some variables are the modeller's `own`, the others count as introduced."""
    places = _Places(name, text)
    variables = list(_variables(message, places, own))
    calls = Calls(variables, message.constraints)
    known = _KNOWN_FIELDS["ConstraintProto"].split()
    for number, constraint in enumerate(message.constraints):
        kind = constraint.WhichOneof("constraint")
        with places.at("constraints", number, f"the constraint {number} ({kind})") as calls.line:
            calls.when = calls.literals(constraint.enforcement_literal)
            if kind in known:
                getattr(calls, kind)(getattr(constraint, kind))
    calls.when = []
    with places.at("objective", 0, "the objective") as calls.line:
        objective = _objective(message, calls)
    with places.at("search_strategy", 0, "a search strategy"):
        search = tuple(phase for strategy in message.search_strategy for phase in _phases(strategy, calls))
    with places.at("solution_hint", 0, "the hint"):
        hint = dict(_hint(message.solution_hint, calls))
    with places.at("assumptions", 0, "an assumption"):
        # They may be dropped or changed between solves, so they pin their variables but are not required.
        assumed = tuple(x for y in calls.literals(message.assumptions) for _, x in as_sum(y).terms)
    pins = [Annotation("assumptions", (assumed,))] if assumed else []
    if unknown := _unknown_field(message):
        pins.insert(0, Annotation(unknown, (tuple(variables),)))
    return Model(
        name,
        tuple(calls.variables),
        tuple(calls.constraints),
        arrays.outputs([x for x in variables if not x.introduced]),
        objective,
        search,
        traits=CP_SAT,
        source=CpSatSource(message, text, hint),
        annotations=tuple(pins),
        is_hinted=bool(hint),
    )


class _Places:
    """The lines of a text's outermost messages."""

    def __init__(self, name: str, text: str | None) -> None:
        self._name = name
        self._lines: dict[str, list[int]] = {}
        line, counted = 1, 0
        for field, start, _ in messages.outer_fields(text or ""):
            line, counted = line + (text or "").count("\n", counted, start), start
            self._lines.setdefault(field, []).append(line)

    @contextmanager
    def at(self, field: str, number: int, what: str) -> Iterator[int]:
        lines = self._lines.get(field, ())
        line = lines[number] if number < len(lines) else 0
        try:
            yield line
        except InvalidError as error:
            raise InputError(f"{what} is invalid: {error}", path=self._name, line=line or None) from None


def _variables(message: Any, places: _Places, own: Collection[int] | None) -> Iterator[Variable]:
    names = arrays.distinct_names(variable.name for variable in message.variables)
    for number, (name, variable) in enumerate(zip(names, message.variables)):
        with places.at("variables", number, f"the variable {name}"):
            if not (domain := domain_from(variable.domain)):
                raise InvalidError("it has no domain")
        is_constant = domain.size == 1 and not variable.name
        introduced = is_constant or (own is not None and number not in own)
        if domain == BOOLEAN:
            yield Variable(name, "bool", BOOLEAN, introduced)
        else:
            yield Variable(name, "int", domain, introduced)


def _objective(message: Any, calls: Calls) -> Objective | None:
    """As the solver shows it where that is an integer; otherwise a multiple of that, without the offset."""
    if message.HasField("objective") and message.HasField("floating_point_objective"):
        raise InvalidError("there is both an integer and a floating-point one")
    if message.HasField("objective"):
        goal = message.objective
        term = calls.weighted(goal)
        if goal.domain:
            calls.within(term, domain_from(goal.domain))
        if goal.offset.is_integer():
            term = linear([(1, term)], int(goal.offset))
        if goal.scaling_factor < 0:
            return Objective("maximize", calls.operand(linear([(-1, term)])))
        return Objective("minimize", calls.operand(term))
    if message.HasField("floating_point_objective"):
        goal = message.floating_point_objective
        term = _scaled(goal.coeffs, list(map(calls.integer, goal.vars)))
        return Objective("maximize" if goal.maximize else "minimize", calls.operand(term))
    return None


def _scaled(weights: Sequence[float], terms: Sequence[Term]) -> Term:
    """Each weight counts as the decimal that it prints as."""
    if not all(map(math.isfinite, weights)):
        raise InvalidError("a coefficient is not finite")
    exact = [Fraction(repr(weight)) for weight in weights]
    scale = math.lcm(*(weight.denominator for weight in exact))
    return linear(zipped([int(weight * scale) for weight in exact], terms))


def _phases(strategy: Any, calls: Calls) -> Iterator[SearchPhase]:
    """A phase for each run of variables whose coefficients have one sign."""
    choice = _VARIABLE_CHOICES.get(strategy.variable_selection_strategy, "input_order")
    value = _VALUE_CHOICES.get(strategy.domain_reduction_strategy, "indomain_min")
    runs: list[tuple[bool, list[Variable]]] = []
    for term in [*map(calls.integer, strategy.variables), *calls.expressions(strategy.exprs)]:
        for weight, x in as_sum(term).terms:
            if not runs or runs[-1][0] != (weight < 0):
                runs.append((weight < 0, []))
            assert isinstance(x, Variable)
            runs[-1][1].append(x)
    for is_negated, xs in runs:
        yield SearchPhase(tuple(xs), choice, _MIRRORED.get(value, value) if is_negated else value)


def _hint(hint: Any, calls: Calls) -> Iterator[tuple[int, int]]:
    for ref, value in zipped(hint.vars, hint.values):
        calls.integer(ref)  # checks that there is such a variable
        yield (ref, value) if ref >= 0 else (~ref, -value)


def _unknown_field(message: Any) -> str | None:
    if messages.has_unlisted_fields(message):
        return "of a newer OR-Tools"
    return next(_fields_beyond(message, _doubtful_types(message.DESCRIPTOR)), None)


def _doubtful_types(descriptor: Any) -> set[str]:
    """The message types that can hold an unknown field at some depth. Only those need to be searched."""
    found = set[str]()
    for field in descriptor.fields:
        if field.name not in _KNOWN_FIELDS.get(descriptor.name, "").split():
            found.add(descriptor.name)
        elif field.message_type and (inner := _doubtful_types(field.message_type)):
            found |= {descriptor.name, *inner}
    return found


def _fields_beyond(message: Any, doubtful: set[str]) -> Iterator[str]:
    known = _KNOWN_FIELDS.get(message.DESCRIPTOR.name, "").split()
    for field, value in message.ListFields():
        if field.name not in known:
            yield field.name
        elif field.message_type and field.message_type.name in doubtful:
            for inner in [value] if hasattr(value, "ListFields") else value:
                yield from _fields_beyond(inner, doubtful)
