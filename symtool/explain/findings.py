"""The structure of a group in a modeller's words: rows, columns and values of the declared arrays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from symtool.detection import Point, Symmetry
from symtool.groups import Action, Lines, Permutation
from symtool.model import Model, Output, Variable

Index = tuple[int | str, ...]
_LISTED = 6
_KINDS = ("rows", "columns", "slices", "vertices", "variables", "blocks", "values", "elements")


class Finding(NamedTuple):
    """A family of interchangeable things; or, with kind `other`, what remains of a factor."""

    kind: str  # one of _KINDS, or "other"
    subject: str  # "rows of m"
    detail: str  # "7 interchangeable"
    size: int = 0  # of each set of interchangeable things
    copies: int = 1  # how many such sets there are
    # Each (array, axis, indices) that one set exchanges; axis is None for values and elements.
    marks: tuple[tuple[str, int | None, tuple[int | str, ...]], ...] = ()

    def __str__(self) -> str:
        return f"{self.subject}: {self.detail}"


def listed(items: Iterable[object]) -> str:
    words = [str(item) for item in items]
    return ", ".join(words if len(words) <= _LISTED else [*words[:3], "...", words[-1]])


def _is_within_variable(points: Sequence[Point]) -> bool:
    return all(point.cell.variable is points[0].cell.variable for point in points)


def _axis_word(output: Output, axis: int) -> str:
    if len(output.axes) == 1:
        return "variables"
    return ("rows", "columns")[axis] if len(output.axes) == 2 else "slices"


class Namer:
    def __init__(self, model: Model) -> None:
        self._model = model

    @cached_property
    def _places(self) -> dict[Variable, tuple[Output, Index]]:
        places: dict[Variable, tuple[Output, Index]] = {}
        for output in self._model.outputs:
            for index, item in zip(output.indices(), output.items):
                if type(item) is Variable:
                    places.setdefault(item, (output, index))
        return places

    def name(self, variable: Variable) -> str:
        if variable not in self._places:
            return variable.name
        output, index = self._places[variable]
        return f"{output.name}[{','.join(map(str, index))}]" if index else output.name

    def in_matrix(self, variable: Variable) -> bool:
        return variable in self._places and len(self._places[variable][1]) > 1

    def arrays(self, variables: Iterable[Variable]) -> str:
        names = dict.fromkeys(self._places[x][0].name for x in variables if x in self._places)
        return listed(names) or "variables that are not printed"

    def family(self, actions: Sequence[Action], points: Sequence[Point]) -> list[Finding]:
        """Conjugate actions that read alike make one finding."""
        alike: dict[tuple[str, str], list[Finding]] = defaultdict(list)
        for action in actions:
            finding = self.action(action, points)
            alike[finding.kind, finding.subject].append(finding)
        return [self._together(findings) for findings in alike.values()]

    @staticmethod
    def _together(findings: list[Finding]) -> Finding:
        first, copies = findings[0], len(findings)
        if copies == 1:
            return first
        marks = tuple(dict.fromkeys(mark for finding in findings for mark in finding.marks))
        starts = {finding.detail.rpartition(" ")[0] for finding in findings}
        what, _, where = min(starts).rpartition(" in ")
        if first.detail.startswith("reflected"):
            return first._replace(
                detail=f"reflected, in each of {copies} separate sets", copies=copies, marks=marks
            )
        if len(starts) == 1 and where in ("row", "column"):
            return first._replace(detail=f"{what} in each {where} on its own", copies=copies, marks=marks)
        detail = f"{first.size} interchangeable, in each of {copies:,} separate sets"
        values = {finding.detail.partition(" in ")[0] for finding in findings}
        if first.kind == "values" and len(values) == 1:
            detail = f"{values.pop()} in {copies:,} places, each on its own"
        return first._replace(detail=detail, copies=copies, marks=marks)

    def action(self, action: Action, points: Sequence[Point]) -> Finding:
        size = len(action)
        if not isinstance(action, Lines):
            arrays = self.arrays(points[p].cell.variable for p in action.support.tolist())
            return Finding(
                "vertices", f"indices of {arrays}", f"{size} interchangeable, as a graph's vertices", size
            )
        columns = [[points[p] for p in column] for column in action.matrix.T.tolist()]
        columns = [c for c in columns if not c[0].cell.dependent] or columns
        within = list(filter(_is_within_variable, columns))
        if within:
            finding = self._values(within, size)
            moved = [column[0].cell.variable for column in columns if not _is_within_variable(column)]
            aside = f", as variables of {self.arrays(moved)} move" if moved else ""
        else:
            finding = self._slices(columns, size)
            is_straight = all(len({(p.value, p.cell.element) for p in column}) == 1 for column in columns)
            aside = "" if is_straight else ", with their values permuted"
        return finding._replace(detail=finding.detail + aside)

    def _values(self, columns: list[list[Point]], size: int) -> Finding:
        variables = list(dict.fromkeys(column[0].cell.variable for column in columns))
        first = [column for column in columns if column[0].cell.variable is variables[0]]
        is_set = variables[0].kind == "set"
        kind = "elements" if is_set else "values"
        output = self._places[variables[0]][0] if variables[0] in self._places else None
        names = output.value_names if output else {}
        lines = [[(p.cell.element if is_set else p.value) or 0 for p in line] for line in zip(*first)]
        cell = first[0][0].cell
        mirrored = size == 2 and not is_set and all(a + b == cell.low + cell.high for a, b in zip(*lines))
        if mirrored and (len(first) > 1 or not cell.values):
            detail = f"reflected: v becomes {cell.low + cell.high} - v"
        else:
            texts = [" ".join(str(names.get(value, value)) for value in line) for line in sorted(lines)]
            detail = (
                listed(texts if len(first) == 1 else (f"({text})" for text in texts)) + " interchangeable"
            )
        marks = ((output.name, None, tuple(sorted(v for line in lines for v in line))),) if output else ()
        return Finding(
            kind, f"{kind} of {self.arrays(variables)}", detail + self._where(variables), size, 1, marks
        )

    def _where(self, variables: list[Variable]) -> str:
        """Nothing if these are a whole array; else the row or column that they make, or their names."""
        places = [self._places[x] for x in variables if x in self._places]
        if not places:
            return ""
        output = places[0][0]
        indices = [index for other, index in places if other is output]
        if len(output.axes) == 2 and len(indices) > 1:
            for axis, word in enumerate(("row", "column")):
                if len({index[axis] for index in indices}) == 1 and len(output.axes[axis]) > 1:
                    return f" in {word} {indices[0][axis]}"
        if 2 * len(indices) > len(output.items):
            return ""
        return f" in {listed(map(self.name, variables))}"

    def _axes(self, columns: list[list[Point]]) -> dict[tuple[str, int], tuple[Output, Index]]:
        """For each array and axis, the indices that the lines stand at; nothing unless they are slices."""
        found: dict[tuple[str, int], tuple[Output, Index]] = {}
        for column in columns:
            places = [self._places[p.cell.variable] for p in column if p.cell.variable in self._places]
            if not places:
                continue
            output = places[0][0]
            axes = enumerate(zip(*(index for _, index in places)))
            varying = [(axis, indices) for axis, indices in axes if len(set(indices)) > 1]
            if len(varying) != 1 or sum(other is output for other, _ in places) < len(column):
                return {}
            axis, indices = varying[0]
            if found.setdefault((output.name, axis), (output, indices))[1] != indices:
                return {}
        return found

    def _blocks(self, columns: list[list[Point]], variables: list[Variable], size: int) -> Finding:
        if len(variables) == size:
            names = listed(self.name(point.cell.variable) for point in columns[0])
            return Finding("variables", names, "interchangeable", size)
        detail = f"{size} interchangeable, of {len(variables) // size} variables each"
        return Finding("blocks", f"blocks of {self.arrays(variables)}", detail, size)

    def _slices(self, columns: list[list[Point]], size: int) -> Finding:
        variables = list(dict.fromkeys(point.cell.variable for column in columns for point in column))
        found = self._axes(columns)
        if not found:
            return self._blocks(columns, variables, size)
        (_, axis), (output, indices) = max(found.items(), key=lambda item: len(item[1][0].axes))
        kind = _axis_word(output, axis)
        subject = f"{kind} of {output.name}" + (f" along axis {axis + 1}" if kind == "slices" else "")
        if others := [name for name, _ in found if name != output.name]:
            subject += f", with {listed(others)}"
        detail = f"{size} interchangeable"
        if size < len(output.axes[axis]):
            detail += f" (at {listed(indices)})"
        elif len(output.axes) > 1:
            detail += self._where(
                [x for x in variables if x in self._places and self._places[x][0] is output]
            )
        marks = tuple((name, axis, indices) for (name, axis), (_, indices) in found.items())
        return Finding(kind, subject, detail, size, 1, marks)

    def others(self, elements: Sequence[Permutation], points: Sequence[Point]) -> Finding:
        kinds = dict.fromkeys(self._kind(element, points) for element in elements)
        arrays = self.arrays(points[p].cell.variable for g in elements for p in g.points.tolist())
        return Finding("other", f"other symmetry of {arrays}", "; ".join(kinds))

    def _kind(self, element: Permutation, points: Sequence[Point]) -> str:
        pairs = [(points[a], points[b]) for a, b in element.mapping().items()]
        moves = {(a.cell.variable, b.cell.variable) for a, b in pairs}
        if len(moves) > len({source for source, _ in moves}):
            return "variables and values change roles"
        if all(source is target for source, target in moves):
            return "values are permuted"
        if any(a.value != b.value or a.cell.element != b.cell.element for a, b in pairs):
            return "variables and values are permuted together"
        places = [
            (self._places[a][1], self._places[b][1])
            for a, b in moves
            if self.in_matrix(a) and b in self._places
        ]
        return (
            "transposition" if places and all(a == b[::-1] for a, b in places) else "variables are permuted"
        )


def findings(symmetry: Symmetry) -> list[Finding]:
    """What is symmetric among the output variables, factor by factor."""
    symmetry = symmetry.on_outputs
    namer, found = Namer(symmetry.model), []
    for factor in symmetry.group.factors:
        points = [symmetry.points[p] for p in factor.points.tolist()]
        named = [finding for family in factor.structure.families for finding in namer.family(family, points)]
        found += sorted(named, key=lambda finding: _KINDS.index(finding.kind))
        if factor.structure.others:
            found.append(namer.others(factor.structure.others, points))
    return found
