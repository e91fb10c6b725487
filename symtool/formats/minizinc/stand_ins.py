"""One flat variable for each of the modeller's that the compiler has replaced by several.

An optional variable is compiled to a Boolean and a value, and a library may compile a set to Booleans.
Left so, a symmetry or an ordering could rest on the value of an absent variable, or on a set that is
linked to nothing. The stand-in is the decision, and its parts are defined from it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from symtool.model import BOOLEAN, Constraint, Domain, Model, Scalar, Variable, VariableKind


def spare_value(values: Iterable[Scalar], zero_is_free: bool) -> int | None:
    """An integer that none of these can be when it is present; None if there is none."""
    lows = [0]
    for value in values:
        if isinstance(value, int):
            lows.append(value)
        elif isinstance(value, Variable) and value.kind in ("int", "bool") and value.domain:
            lows.append(value.domain.low)
        else:
            return None
    return 0 if zero_is_free else min(lows) - 1


class StandIns:
    """Gathers the `variables` and `constraints` to add to a compiled model."""

    def __init__(self, flat: Model, absent_is_zero: bool) -> None:
        self._absent_is_zero = absent_is_zero  # MiniZinc's default: an absent integer hides the value 0
        self._defined = {constraint.defines for constraint in flat.constraints}
        self._made: dict[object, Variable] = {}
        self.variables: list[Variable] = []
        self.constraints: list[Constraint] = []
        self.parts: list[Variable] = []  # the compiler's variables that now have a stand-in

    def optional(self, occurs: Scalar, value: Any, absent: int) -> Scalar:
        """An integer that is `value` where the variable occurs, and `absent` where it does not."""
        is_boolean = value.kind == "bool" if isinstance(value, Variable) else isinstance(value, bool)
        if occurs is False:
            return absent
        if occurs is True and not isinstance(value, Variable):
            return int(value)
        self.parts += (part for part in (occurs, value) if isinstance(part, Variable))
        if isinstance(value, Variable) and not is_boolean and (occurs is True or absent == 0):
            return value
        key = (occurs, value, absent)
        if key not in self._made:
            present = value.domain if isinstance(value, Variable) else Domain.of([value])
            assert present is not None
            whole = self._made[key] = self._new(
                "int", present if occurs is True else present | Domain.of([absent])
            )
            self._add("int_ne_reif", whole, absent, occurs, defines=occurs)
            self._link(whole, occurs, value, absent, is_boolean)
        return self._made[key]

    def _link(self, whole: Variable, occurs: Scalar, value: Scalar, absent: int, is_boolean: bool) -> None:
        if self._absent_is_zero and not is_boolean:
            count = self._new("int", BOOLEAN)
            self._add("bool2int", occurs, count, defines=count)
            self._add("int_lin_eq", (1, -1, absent), (whole, value, count), absent, defines=value)
            return
        agree = self._new("bool", BOOLEAN)
        if is_boolean:
            is_true = self._new("bool", BOOLEAN)
            self._add("int_eq_reif", whole, 1, is_true, defines=is_true)
            self._add("bool_eq_reif", is_true, value, agree, defines=agree)
        else:
            self._add("int_eq_reif", whole, value, agree, defines=agree)
        self._add("bool_clause", (agree,), (occurs,))

    def members(self, whole: Scalar, elements: Domain, truths: Sequence[Scalar]) -> None:
        """Link a set to the Booleans that say which of its possible elements it has."""
        if isinstance(whole, Variable):
            self.parts += (truth for truth in truths if isinstance(truth, Variable))
            for element, truth in zip(elements, truths):
                self._add("set_in_reif", element, whole, truth, defines=truth)

    def _new(self, kind: VariableKind, domain: Domain) -> Variable:
        self.variables.append(Variable(f"symtool_part_{len(self.variables)}", kind, domain, introduced=True))
        return self.variables[-1]

    def _add(self, name: str, *args: Any, defines: Scalar | None = None) -> None:
        if not isinstance(defines, Variable) or defines in self._defined:
            defines = None
        self._defined.add(defines)
        self.constraints.append(Constraint(name, args, defines))
