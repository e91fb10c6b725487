"""A model's symmetry group, in the model's own names."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from symtool import pipeline
from symtool.api.libraries import adopt
from symtool.api.words import checked_detection
from symtool.detection import Gap, Symmetry
from symtool.errors import InputError
from symtool.explain import rounded, text
from symtool.groups import Group
from symtool.limits import DEFAULT_SECONDS, scaled
from symtool.model import Model

if TYPE_CHECKING:
    from sympy.combinatorics import PermutationGroup

    from symtool.explain import Finding
    from symtool.explain.description import Description
    from symtool.explain.generators import Generator, NamedPoint
    from symtool.explain.why import Answer


class SymmetryGroup:
    """The symmetries of a model's output variables. Get one from `symtool.detect`.

    It permutes `points`: literals `(name, value)`, and the bare names of variables that only move whole.
    """

    def __init__(self, symmetry: Symmetry, time_limit: float | None) -> None:
        self._symmetry = symmetry
        self._time_limit = scaled(time_limit, symmetry.model.size)

    @cached_property
    def _description(self) -> Description:
        from symtool.explain.description import Description

        return Description(self._symmetry, self._time_limit)

    @cached_property
    def _untimed_group(self) -> Group:
        from symtool.explain.description import renewed

        return renewed(self._symmetry, None).group

    @property
    def model(self) -> Model:
        return self._symmetry.model

    @property
    def order(self) -> int:
        """How many symmetries there are, the identity included."""
        return self._symmetry.known_order or self._description.order

    @property
    def structure(self) -> list[Finding]:
        """What is interchangeable, as a modeller would say it."""
        return list(self._description.findings)

    @property
    def points(self) -> list[NamedPoint]:
        return list(self._description.naming.points)

    @property
    def base(self) -> list[NamedPoint]:
        """Points such that only the identity fixes them all."""
        return list(self._description.base)

    @property
    def orbits(self) -> list[list[NamedPoint]]:
        """The orbits of more than one point."""
        return [list(orbit) for orbit in self._description.orbits]

    @property
    def generators(self) -> list[Generator]:
        return list(self._description.generators())

    @property
    def warnings(self) -> list[str]:
        """What was cut short, and any engine that failed."""
        is_described = "_description" in vars(self)
        return list(self._description.warnings if is_described else self._symmetry.warnings)

    @property
    def unexamined(self) -> list[Gap]:
        """What may hide further symmetry: floats, opaque constraints, wide domains, limits."""
        return list(self._symmetry.gaps)

    @property
    def aliases(self) -> dict[str, list[str]]:
        """For each variable with several names, from the first, which points use, to the others."""
        return {name: list(others) for name, others in self._description.naming.aliases.items()}

    def __contains__(self, element: Generator) -> bool:
        try:
            permutation = self._description.naming.permutation(element)
        except ValueError as error:
            raise InputError(f"this is no permutation: {error}") from None
        return permutation is not None and permutation in self._untimed_group

    def why(self, first: str, second: str) -> Answer:
        """Whether two variables (`x[1]`), slices (`m[1,:]`) or values (`3`) are symmetric; if not, why."""
        from symtool.explain.why import why

        return why(self._symmetry, first, second)

    def to_sympy(self) -> PermutationGroup:
        """The same group, in which the number i stands for `points[i]`."""
        from sympy.combinatorics import Permutation, PermutationGroup

        group = self._description.symmetry.group
        images = [generator.dense(group.degree).tolist() for generator in group.generators]
        return PermutationGroup([Permutation(row) for row in images or [list(range(group.degree or 1))]])

    def report(self) -> dict[str, Any]:
        """The group's part of the JSON report."""
        from symtool.explain.document import group_fields

        return group_fields(self._description)

    def describe(self, everything: bool = False) -> str:
        """What `symtool detect` prints of the group; with `everything`, what it prints with `-v`."""
        return "\n".join(text.group_lines(self._description, everything))

    def __str__(self) -> str:
        return self.describe()

    def __repr__(self) -> str:
        bound = "at least " if self._symmetry.gaps else ""
        return f"<SymmetryGroup of {self.model.name}: order {bound}{rounded(self.order)}>"

    def _repr_html_(self) -> str:
        return preformatted(str(self))


def preformatted(words: str) -> str:
    """For a notebook."""
    import html

    return f"<pre>{html.escape(words)}</pre>"


def detect(
    model: Model | Any,
    *,
    symmetry: str = "all",
    engine: str = "auto",
    time_limit: float | None = DEFAULT_SECONDS,
) -> SymmetryGroup:
    """Find a model's symmetry: `all`, or only that of `variable`s, of `value`s, or what is `declared`.

    The model may be an OR-Tools `CpModel` or a CPMpy `Model`.
    At the time limit, in seconds, the result is what was found so far, and has `warnings`.
    """
    how = checked_detection(pipeline.Detection(symmetry, engine, time_limit))
    return SymmetryGroup(pipeline.detect(adopt(model).model, how), time_limit)
