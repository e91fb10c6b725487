"""Race versions of a model on one solver, by probes whose budgets double.

A probe starts afresh and is stopped after so many failures. With k entrants, the best is found for at most
about 4k times its own work. Every decision rests on counted work, so a race repeats unless the clock cuts it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from symtool.backends.tuning import TUNING
from symtool.limits import Deadline

UNBROKEN = "unbroken"


class Outcome(NamedTuple):
    finished: bool  # it found a solution, proved the optimum, or proved that there is none
    failures: int | None  # None if the solver did not say
    effort: float  # as `Run.effort`
    cost: float | None = None  # the best objective found, negated if it is maximised


class Probe(NamedTuple):
    entrant: str
    budget: int  # failures
    outcome: Outcome


class Race:
    """`probe(entrant, budget, seconds)` runs the solver once. All probes together get `seconds`.

    With `exact`, a finish does not end the round: the others may still finish with fewer failures.
    """

    def __init__(
        self, probe: Callable[[str, int, float], Outcome], seconds: float, exact: bool = False
    ) -> None:
        self._probe = probe
        self._seconds = seconds
        self._exact = exact
        self._entrants: dict[str, None] = {}
        self.probes: list[Probe] = []
        self.finisher: Probe | None = None
        self.was_cut = False  # by the clock

    def run(self, entrants: Iterable[str], effort: float) -> None:
        """Play rounds until one finishes, or the next would pass `effort`. No probe is played twice.

        An entrant is drawn only when its first probe is due, so an early finish saves making the rest.
        """
        budget, spent = TUNING.first_budget, 0.0
        while True:
            cost = self._round(entrants, budget)
            spent += cost
            if self.finisher or self.was_cut or spent + 2 * cost > effort or budget >= TUNING.last_budget:
                return
            entrants, budget = list(self._entrants), 2 * budget

    def _round(self, entrants: Iterable[str], budget: int) -> float:
        effort = 0.0
        for entrant in entrants:
            self._entrants[entrant] = None
            if any(probe.entrant == entrant and probe.budget >= budget for probe in self.probes):
                continue
            if not self.was_cut:
                outcome = self._play(entrant, budget)
                effort += outcome.effort
                if outcome.finished and not (self._exact and outcome.failures):
                    break
                budget = min(budget, outcome.failures or budget) if outcome.finished else budget
            if self.was_cut and entrant != UNBROKEN:  # there is a plan to fall back on
                break
        return effort

    def _play(self, entrant: str, budget: int) -> Outcome:
        clock, share = Deadline(self._seconds), Deadline(self._seconds / 2)
        probe = Probe(entrant, budget, outcome := self._probe(entrant, budget, share.remaining))
        self.probes.append(probe)
        self._seconds = clock.remaining
        if not outcome.finished:
            self.was_cut = share.passed
        elif self.finisher is None or _failures(probe) < _failures(self.finisher):
            self.finisher = probe
        return outcome

    @property
    def winner(self) -> str:
        """The finisher; failing that, the plan whose last probe found the best objective, or else the first.

        The unbroken model wins only by finishing: it often finds good solutions early, and proves them last.
        """
        if self.finisher:
            return self.finisher.entrant
        costs = {probe.entrant: probe.outcome.cost for probe in self.probes}
        plans = [entrant for entrant in self._entrants if entrant != UNBROKEN] or [UNBROKEN]
        return min(plans, key=lambda plan: math.inf if (cost := costs.get(plan)) is None else cost)


def _failures(probe: Probe) -> int:
    return probe.budget if probe.outcome.failures is None else probe.outcome.failures
