"""What tuning tried and what won, in words and for the report."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from symtool.explain.numbers import counted
from symtool.model import Value


class Tried(NamedTuple):
    """One probe."""

    plan: str
    constraints: int  # added, as the solver got them
    budget: int  # failures
    failures: int | None  # None if the solver did not say
    finished: bool
    objective: Value | None  # the best that it found


class Tuned(NamedTuple):
    solver: str
    chosen: str  # a plan's name
    finished: bool  # whether that plan's probe did
    repeatable: bool  # if not, the clock had a say
    probes: tuple[Tried, ...]

    def fields(self) -> dict[str, Any]:
        return self._asdict() | {"probes": [probe._asdict() for probe in self.probes]}

    def lines(self) -> Iterator[str]:
        """The verdict, and each plan's longest probe."""
        if not self.probes:
            yield "Not tuned: there is no plan to try"
            return
        why = "finished soonest" if self.finished else "is the most promising, as none finished"
        doubt = "" if self.repeatable else "; the clock had a say, so another run may choose otherwise"
        yield f"Tuned on {self.solver}: {self.chosen} {why}{doubt}"
        longest = {p.plan: p for p in sorted(self.probes, key=lambda p: (p.finished, p.budget))}
        for name in dict.fromkeys(probe.plan for probe in self.probes):
            yield f"  {name:<{max(map(len, longest))}}  {_result(longest[name])}"


def _result(probe: Tried) -> str:
    work = "" if probe.failures is None else f" after {counted(probe.failures, 'failure')}"
    best = "" if probe.objective is None else f", {'optimum' if probe.finished else 'best'} {probe.objective}"
    return f"{'finished' if probe.finished else 'stopped'}{work}{best}"
