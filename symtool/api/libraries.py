"""Models that live in Python: OR-Tools' `CpModel` and CPMpy's `Model`. Both are optional."""

from __future__ import annotations

import sys
from typing import Any, NamedTuple

from symtool.errors import InputError
from symtool.model import Model, Variable


class Adopted(NamedTuple):
    model: Model
    cpmpy_variables: dict[Variable, Any] | None = None  # for a CPMpy model, the modeller's own


def _is_a(thing: object, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(thing, getattr(sys.modules[module], name))


def _read(native: Any, name: str, own: set[int] | None = None) -> Model:
    from symtool.formats.cpsat import messages, reader
    from symtool.limits import collector_paused

    with collector_paused():
        return reader.model_of(messages.from_bytes(messages.serialised(native.proto), name), name, own=own)


def _from_cpmpy(model: Any) -> Adopted:
    """Through CPMpy's own translation for CP-SAT. What that introduces is hidden, and never ordered."""
    from cpmpy.exceptions import CPMpyException
    from cpmpy.solvers.ortools import CPM_ortools
    from cpmpy.transformations.get_variables import get_variables_model

    try:
        solver = CPM_ortools(model)
    except (CPMpyException, NotImplementedError, AttributeError) as error:
        raise InputError(
            f"CPMpy cannot state this model for CP-SAT, which is how it is read: {error}"
        ) from error
    own = {solver.solver_var(x).index: x for x in get_variables_model(model)}
    flat = _read(solver.ort_model, "<CPMpy model>", set(own))
    return Adopted(flat, {flat.variables[number]: x for number, x in own.items()})


def adopt(model: object) -> Adopted:
    """As it is now; later changes to a library's model do not show."""
    if isinstance(model, Model):
        return Adopted(model)
    if _is_a(model, "ortools.sat.python.cp_model", "CpModel"):
        return Adopted(_read(model, getattr(model, "name", "") or "<CpModel>"))
    if _is_a(model, "cpmpy", "Model"):
        return _from_cpmpy(model)
    hint = "give a CpModel of OR-Tools, a Model of CPMpy, or what symtool.load or symtool.parse returns"
    raise InputError(f"a {type(model).__name__} is not a model", hint=hint)
