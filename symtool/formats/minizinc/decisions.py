"""The model's decision variables: the probes that ask for them, and the arrays that the answers give."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from symtool.formats.minizinc import probes, standard_library
from symtool.formats.minizinc.outline import Outline, unquoted
from symtool.formats.minizinc.probes import ITEM, Answers
from symtool.formats.minizinc.source import Declared, Naming
from symtool.formats.minizinc.stand_ins import StandIns, spare_value
from symtool.model import Annotation, Model, Variable

_REVERSE_MAP = "is_reverse_map"


class Typed(NamedTuple):
    """A decision with its type. If MiniZinc was not asked for types, none is optional or an enum."""

    identifier: str
    index_enums: Sequence[str]  # one an axis; empty for integers
    value_enum: str
    optional: bool
    kind: str  # of its values, or "set"; empty if MiniZinc was not asked

    def each(self, view: str = "@") -> str:
        return probes.each(self.identifier, len(self.index_enums), view)


def has_reverse_maps(found: Outline) -> bool:
    """Whether the model, or a file that it includes, may put other variables in the place of one."""
    codes = (standard_library.code_of(file) or "" for file in found.libraries)
    return _REVERSE_MAP in found.words or any(_REVERSE_MAP in code for code in codes)


def needs_types(found: Outline) -> bool:
    return not found.words.isdisjoint(("enum", "opt", "any")) or has_reverse_maps(found)


def typed_decisions(found: Outline, types: Mapping[str, Any]) -> Iterator[Typed]:
    def enum(name: str) -> str:
        return "" if name == "int" else name if name.isidentifier() and name.isascii() else f"'{name}'"

    for identifier, dimensions, optional in found.decisions:
        declared = types.get(unquoted(identifier), {})
        kind = "set" if declared.get("set") else declared.get("type", "")
        if kind in ("", "bool", "int", "float", "set"):  # `any` may also be a string, a tuple or a record
            indices = [enum(name) for name in declared.get("dims", ["int"] * dimensions)]
            values = enum(declared.get("enum_type", "int"))
            yield Typed(identifier, indices, values, declared.get("optional", optional), kind)


def item_probes(decision: Typed, by_members: bool) -> Iterator[str]:
    """With `by_members`, a set is also asked for as the truths of its possible elements."""
    name, axes = decision.identifier, probes.index_sets(decision.identifier, len(decision.index_enums))
    if decision.optional:
        nothing = {"bool": "false", "float": "0.0", "set": "{}"}.get(decision.kind, "0")
        present = "deopt(@) + 0" if decision.kind == "int" else "deopt(@)"  # an enum as an integer
        value = f"if is_fixed(occurs(@)) /\\ not fix(occurs(@)) then {nothing} else {present} endif"
        yield probes.array(name, decision.each(value), axes)
        yield probes.array(f"occurs {name}", decision.each("occurs(@)"))
        if decision.kind == "int":
            yield probes.array(f"zero {name}", decision.each("had_zero(@)"))
        return
    yield probes.array(name, decision.each(), axes)
    if by_members and decision.kind == "set":
        truths = f"[symtool_element in {ITEM} | {ITEM} in {decision.each()}, symtool_element in ub({ITEM})]"
        yield probes.array(f"members {name}", truths)
        yield probes.array(f"elements {name}", decision.each("ub(@)"))


def all_probes(decisions: Sequence[Typed], reverse_maps: bool) -> Iterator[str]:
    for decision in decisions:
        yield from item_probes(decision, reverse_maps)
        if reverse_maps:  # the compiler then marks as outputs the variables that it is printed from
            yield f"output [show({decision.identifier})];"
    for enum in sorted({enum for d in decisions for enum in (*d.index_enums, d.value_enum)} - {""}):
        yield probes.strings(f"enum {enum}", f"[showDzn({ITEM}) | {ITEM} in {enum}]")
    switches = "[mzn_check_ignore_symmetry_breaking_constraints(), mzn_check_absent_zero()]"
    yield probes.array("the switches", switches)


class Decoder:
    """Turns the answers into arrays; `stand_ins` then holds what those need added to the model."""

    def __init__(self, flat: Model, answers: Answers, found: Outline, reverse_maps: bool) -> None:
        self._flat, self._answers, self._found, self._reverse_maps = flat, answers, found, reverse_maps
        self.ignores_breaking, absent_is_zero = answers["the switches"].items
        self.stand_ins = StandIns(flat, absent_is_zero)

    def arrays(self, decision: Typed) -> list[Declared]:
        """Empty if the compiler has replaced the variables in a way that we cannot follow."""
        name = decision.identifier
        index_sets, items = self._answers[name]
        axes = tuple(range(indices.low, indices.high + 1) if indices else range(0) for indices in index_sets)
        indices, values = tuple(map(self._naming, decision.index_enums)), self._naming(decision.value_enum)
        if self._reverse_maps and not self._follow_reverse_map(decision, items):
            return []
        if not decision.optional:
            return [Declared(name, axes, items, indices, values, index_sets=self._index_sets(name, axes))]
        occurs = self._answers[f"occurs {name}"].items
        zero_is_free = decision.kind == "int" and not any(self._answers[f"zero {name}"].items)
        absent = spare_value(items, zero_is_free)
        if absent is None:
            return [
                Declared(name, axes, occurs, indices, view="occurs"),
                Declared(name, axes, items, indices, values, view="deopt"),
            ]
        wholes = tuple(self.stand_ins.optional(*pair, absent) for pair in zip(occurs, items))
        return [Declared(name, axes, wholes, indices, values, absent, decision.kind == "bool")]

    def unfollowed(self, arrays: Sequence[Declared]) -> Annotation:
        """Pins the variables that solutions are printed from, beyond those that the `arrays` account for."""
        known = {*self.stand_ins.parts, *(item for array in arrays for item in array.items)}
        return Annotation(_REVERSE_MAP, (tuple(x for x in self._flat.output_names() if x not in known),))

    def _index_sets(self, identifier: str, axes: Sequence[range]) -> tuple[str, ...]:
        written = self._found.index_sets.get(unquoted(identifier), [])
        matches = [re.fullmatch(r"(?:\d+\.\.)?(\w+)", text) for text in written if len(written) == len(axes)]
        return tuple(m[0] if m and m[1] in self._found.parameters else "" for m in matches)

    def _naming(self, enum: str) -> Naming:
        if not enum:
            return Naming()
        declared = self._found.parameters.get(unquoted(enum))
        # An enum that is built from others has their names, which may be data.
        from_data = declared is None or declared.included or not declared.words or "(" in declared.words
        return Naming(enum, dict(enumerate(self._answers[f"enum {enum}"].items, 1)), from_data)

    @cached_property
    def _linked(self) -> set[Variable]:
        """The variables that solutions are printed from, or that a constraint other than a probe's is on."""
        calls = (c for c in self._flat.constraints if c.name not in (*probes.PREDICATES, "set_in_reif"))
        return {*self._flat.output_names(), *(x for call in calls for x in call.variables())}

    def _follow_reverse_map(self, decision: Typed, items: Sequence[Any]) -> bool:
        """Whether the items are in the flat model, or could be linked to what stands there in their place."""
        replaced = {item for item in items if type(item) is Variable and item not in self._linked}
        if not replaced:
            return True
        if decision.kind != "set" or decision.optional:
            return False
        truths = iter(self._answers[f"members {decision.identifier}"].items)
        sets = self._answers[f"elements {decision.identifier}"].items
        links = [(item, elements, [next(truths) for _ in elements]) for item, elements in zip(items, sets)]
        links = [link for link in links if link[0] in replaced]
        if any(call.name == "set_in_reif" and call.args[1] in replaced for call in self._flat.constraints):
            return False  # the library has no Booleans for its elements
        for link in links:
            self.stand_ins.members(*link)
        return True
