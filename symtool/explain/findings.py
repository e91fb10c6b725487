"""The structure of a group in a modeller's words: rows, columns and values of the declared arrays."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from symtool.detection import Symmetry, makeup_of
from symtool.model import (
    Geometry,
    Irregular,
    Makeup,
    Model,
    Motion,
    Move,
    Output,
    Pattern,
    Values,
    Variable,
    Vectors,
    Vertices,
)

_LISTED = 6
_ALIKE = " are interchangeable"
_NOUNS = ("entries", "rows", "columns", "slices", "values", "elements")
_KINDS = ("rows", "columns", "slices", "vertices", "variables", "blocks", "values", "elements")
_MOVES = {
    Move.VARIABLES: "its variables can be rearranged",
    Move.TRANSPOSITION: "it can be transposed",
    Move.VALUES: "its values can be renamed",
    Move.VARIABLES_AND_VALUES: "its variables can be rearranged as its values are renamed",
    Move.ROLES: "its indices and its values can change roles",
}

# Each phrase covers its first motions, and makes those of its second needless.
_MOTIONS: tuple[tuple[str, set[Motion], set[Motion]], ...] = (
    (
        "rotated and reflected",
        {Motion.QUARTER_TURN, Motion.TRANSPOSITION},
        {*Motion} - {Motion.ROW_SHIFT, Motion.COLUMN_SHIFT},
    ),
    ("rotated", {Motion.QUARTER_TURN}, {Motion.HALF_TURN}),
    ("reflected both ways", {Motion.ROW_FLIP, Motion.COLUMN_FLIP}, {Motion.HALF_TURN}),
    ("reflected in either diagonal", {Motion.TRANSPOSITION, Motion.ANTI_TRANSPOSITION}, {Motion.HALF_TURN}),
    ("rotated by half a turn", {Motion.HALF_TURN}, set()),
    ("reflected top to bottom", {Motion.ROW_FLIP}, set()),
    ("reflected left to right", {Motion.COLUMN_FLIP}, set()),
    ("transposed", {Motion.TRANSPOSITION}, set()),
    ("reflected in its other diagonal", {Motion.ANTI_TRANSPOSITION}, set()),
    ("started at any row, wrapping round", {Motion.ROW_SHIFT}, set()),
    ("started at any column, wrapping round", {Motion.COLUMN_SHIFT}, set()),
    (
        "rotated and reversed: it may start anywhere and run either way",
        {Motion.SHIFT, Motion.REVERSAL},
        set(),
    ),
    ("rotated: it may start anywhere", {Motion.SHIFT}, set()),
    ("reversed", {Motion.REVERSAL}, set()),
)


class Finding(NamedTuple):
    """A family of interchangeable things; or, with kind `other`, what remains of a factor."""

    kind: str  # one of _KINDS, or "other"
    subject: str  # "rows of m"
    detail: str  # "all 7 are interchangeable"
    size: int = 0  # of each set of interchangeable things
    copies: int = 1  # how many such sets there are
    # Each (array, axis, indices) that one set exchanges; axis is None for values and elements.
    marks: tuple[tuple[str, int | None, tuple[int | str, ...]], ...] = ()

    def __str__(self) -> str:
        """As a sentence: "rows 1 to 3 of m are interchangeable"."""
        kind, _, owner = self.subject.partition(" of ")
        which, verb, rest = self.detail.partition(_ALIKE)
        if self.detail.startswith("each v "):
            return f"{owner} can be mirrored: {self.detail.replace('each v', 'each value v', 1)}"
        if self.subject.startswith("other symmetry of "):
            return f"in {owner}, {self.detail}"
        if not verb or self.kind == "blocks":
            return self.subject + (" " if self.detail.startswith(("can ", "are ")) else ": ") + self.detail
        owner, _, others = owner.partition(", with ")
        noun, which = "entries" if kind == "variables" else kind, which.removeprefix("those at ")
        is_count = re.fullmatch(r"(all )?[\d,]+|the two", which)
        subject = f"{which} {noun}" if is_count else f"{noun} {which}"
        return f"{subject} of {owner}{verb}{rest}" + (f", along with {others}" if others else "")


def merged(sentences: Iterable[str]) -> list[str]:
    """Those that differ only in the entries, lines or values that they list, or in where, become one."""
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for sentence in dict.fromkeys(sentences):
        if found := re.fullmatch(rf"({'|'.join(_NOUNS)}) (.+?) (of .+{_ALIKE})(, along with .+|)", sentence):
            alike[found[1], found[3], found[4]].append(found[2])
        elif found := re.fullmatch(rf"(.+{_ALIKE}) in (row|column) (\w+)", sentence):
            alike[found[1], found[2]].append(found[3])
        else:
            alike[(sentence,)] = []
    return [_one_sentence(parts, groups) for parts, groups in alike.items()]


def _one_sentence(parts: tuple[str, ...], groups: list[str]) -> str:
    if len(parts) == 2:
        lines = _several([int(line) if line.isdecimal() else line for line in groups])
        return f"{parts[0]} in " + (f"each of {parts[1]}s {lines}" if groups[1:] else f"{parts[1]} {lines}")
    if len(groups) < 2:
        return " ".join([parts[0], *groups, *parts[1:2]]) + "".join(parts[2:])
    groups = sorted(groups, key=lambda group: [int(number) for number in re.findall(r"\d+", group)])
    shown = groups if len(groups) <= _LISTED else [*groups[:3], f"and {len(groups) - 3:,} more"]
    return f"{parts[0]} {parts[1]}{parts[2]}{',' * bool(parts[2])} within each group: {'; '.join(shown)}"


def listed(items: Iterable[object]) -> str:
    words = [str(item) for item in items]
    return ", ".join(words if len(words) <= _LISTED else [*words[:3], "...", words[-1]])


def _several(items: Sequence[object]) -> str:
    """`1 to 4`, or `Ada, Bo and Cy`."""
    numbers = sorted(item for item in items if isinstance(item, int))
    if len(numbers) == len(items) > 2 and numbers[-1] - numbers[0] == len(items) - 1:
        return f"{numbers[0]} to {numbers[-1]}"
    most, _, last = listed(numbers if len(numbers) == len(items) else items).rpartition(", ")
    return f"{most} and {last}" if most and len(items) <= _LISTED else listed(items)


def _all(count: int) -> str:
    return "the two" if count == 2 else f"all {count:,}"


def item_name(output: Output, index: tuple[int | str, ...]) -> str:
    return f"{output.name}[{','.join(map(str, index))}]" if index else output.name


def name_of(variable: Variable, model: Model) -> str:
    return item_name(*model.places[variable]) if variable in model.places else variable.name


def _holders(variables: Iterable[Variable], model: Model) -> list[Output]:
    """The array of each variable that is printed."""
    return list(filter(None, map(model.arrays.get, variables)))


def arrays_of(variables: Iterable[Variable], model: Model) -> str:
    return (
        listed(dict.fromkeys(output.name for output in _holders(variables, model)))
        or "variables that are not printed"
    )


def finding_of(pattern: Pattern, model: Model) -> Finding:
    if isinstance(pattern, Vectors):
        found = _slices(pattern, model) if pattern.slices else _blocks(pattern, model)
        return (
            found
            if pattern.keeps_values
            else found._replace(detail=f"{found.detail}, with their values permuted")
        )
    if isinstance(pattern, Values):
        return _values(pattern, model)
    arrays = arrays_of(pattern.variables, model)
    if isinstance(pattern, Vertices):
        detail = f"{pattern.size} are interchangeable, as the vertices of a graph"
        return Finding("vertices", f"indices of {arrays}", detail, pattern.size)
    return Finding("other", f"other symmetry of {arrays}", "; ".join(_MOVES[m] for m in pattern.moves))


def _values(pattern: Values, model: Model) -> Finding:
    lines, first = pattern.lines, pattern.variables[0]
    kind = "elements" if first.kind == "set" else "values"
    output = model.arrays.get(first)
    if pattern.reflection is not None:
        detail = f"each v can become {pattern.reflection} - v"
    else:
        names = output.value_names if output else {}
        groups = [[names.get(value, value) for value in line] for line in sorted(lines)]
        texts = [own[0] if len(own) == 1 else f"({' '.join(map(str, own))})" for own in groups]
        detail = f"{_several(texts)} are interchangeable"
    # An array whose entries move too, as successors do with vehicles, has values of its own.
    apart = {other.name for other in _holders(pattern.moved, model) if other is not output}
    variables, arrays = pattern.variables, model.arrays
    if apart:
        variables = tuple(x for x in variables if x not in arrays or arrays[x].name not in apart)
    detail += _where(variables, model)
    if pattern.moved:
        detail += f", together with entries of {arrays_of(pattern.moved, model)}"
    marks = ((output.name, None, tuple(sorted(v for line in lines for v in line))),) if output else ()
    return Finding(kind, f"{kind} of {arrays_of(variables, model)}", detail, len(lines), 1, marks)


def _variables(pattern: Vectors) -> list[Variable]:
    return list(dict.fromkeys(variable for column in zip(*pattern.lines) for variable in column))


def _blocks(pattern: Vectors, model: Model) -> Finding:
    variables, size = _variables(pattern), len(pattern.lines)
    if len(variables) == size:
        names = listed(name_of(line[0], model) for line in pattern.lines)
        return Finding("variables", names, "are interchangeable", size)
    detail = f"{size} groups of {len(variables) // size} variables are interchangeable"
    return Finding("blocks", f"blocks of {arrays_of(variables, model)}", detail, size)


def _slices(pattern: Vectors, model: Model) -> Finding:
    output, axis, indices = max(pattern.slices, key=lambda slices: len(slices.array.axes))
    kind = {1: "variables", 2: "columns" if axis else "rows"}.get(len(output.axes), "slices")
    subject = f"{kind} of {output.name}" + (f" along axis {axis + 1}" if kind == "slices" else "")
    if others := [slices.array.name for slices in pattern.slices if slices.array.name != output.name]:
        subject += f", with {listed(others)}"
    detail, places = f"{_all(len(indices))} are interchangeable", model.places
    if len(indices) < len(output.axes[axis]):
        detail = f"{'those at ' * (kind == 'variables')}{_several(indices)} are interchangeable"
    if len(output.axes) > 1:
        own = [x for x in _variables(pattern) if x in places and places[x][0].name == output.name]
        detail += _where(own, model, share=len(indices) / len(output.axes[axis]))
    marks = tuple((slices.array.name, slices.axis, slices.indices) for slices in pattern.slices)
    return Finding(kind, subject, detail, len(indices), 1, marks)


def _where(variables: Sequence[Variable], model: Model, share: float = 1) -> str:
    """Nothing if these are most of an array, or of that `share` of it; else their row, column or names."""
    holders = _holders(variables, model)
    if not holders:
        return ""
    output = holders[0]
    count = sum(other is output for other in holders)
    if len(output.axes) == 2 and count > 1:
        indices = [model.places[x][1] for x in variables if model.arrays.get(x) is output]
        for axis, word in enumerate(("row", "column")):
            if len({index[axis] for index in indices}) == 1 and len(output.axes[axis]) > 1:
                return f" in {word} {indices[0][axis]}"
    if 2 * count > share * sum(type(item) is Variable for item in output.items):
        return ""
    return f" in {listed(name_of(x, model) for x in variables)}"


def family_findings(patterns: Iterable[Pattern], model: Model) -> list[Finding]:
    """Conjugate actions that read alike make one finding."""
    alike: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    for pattern in patterns:
        finding = finding_of(pattern, model)
        alike[finding.kind, finding.subject].append(finding)
    return [_together(findings) for findings in alike.values()]


def _together(findings: list[Finding]) -> Finding:
    first, copies = findings[0], len(findings)
    if copies == 1:
        return first
    marks = tuple(dict.fromkeys(mark for finding in findings for mark in finding.marks))
    starts = {finding.detail.rpartition(" ")[0] for finding in findings}
    what, _, where = min(starts).rpartition(" in ")
    if first.detail.startswith("each v"):
        detail = f"they can be reflected, in each of {copies} separate sets"
    elif len(starts) == 1 and where in ("row", "column"):
        detail = f"{what} in each {where} on its own"
    elif first.kind == "values" and len(values := {f.detail.partition(" in ")[0] for f in findings}) == 1:
        detail = f"{values.pop()} in {copies:,} places, each on its own"
    else:
        detail = f"{first.size} are interchangeable, in each of {copies:,} separate sets"
    return first._replace(detail=detail, copies=copies, marks=marks)


def _of_geometry(geometry: Geometry) -> Finding:
    left, phrases = set(geometry.motions), []
    for phrase, covered, needless in _MOTIONS:
        if covered <= left:
            phrases.append(phrase)
            left -= covered | needless
    subject = f"the board that {geometry.array.name} describes" if geometry.is_board else geometry.array.name
    return Finding("other", subject, f"can be {', and '.join(phrases)}")


def is_shapeless(pattern: Pattern) -> bool:
    """Whether a turn or a flip would describe it better, if the factor has one."""
    if isinstance(pattern, Vectors):
        return not pattern.slices and len(pattern.lines) == 2 and len(pattern.lines[0]) > 1
    return isinstance(pattern, Irregular)


def makeup_findings(makeup: Makeup, model: Model) -> list[Finding]:
    families, rest, geometry = makeup
    telling = (family for family in families if not (geometry and is_shapeless(family[0])))
    named = [finding for family in telling for finding in family_findings(family, model)]
    other = [_of_geometry(geometry)] if geometry else []
    if rest and (not geometry or (Move.ROLES in rest.moves and not geometry.is_board)):
        other.append(finding_of(rest._replace(moves=(Move.ROLES,)) if geometry else rest, model))
    return [*sorted(named, key=lambda finding: _KINDS.index(finding.kind)), *other]


def findings(symmetry: Symmetry) -> list[Finding]:
    """What is symmetric among the output variables, factor by factor."""
    symmetry, model, found = symmetry.on_outputs, symmetry.model, []
    for factor in symmetry.group.factors:
        makeup = makeup_of(factor, symmetry.points.only(factor.points), model)
        found += makeup_findings(makeup, model)
    return found
