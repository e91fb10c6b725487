"""Budgets of work for FlatZinc executables, which have no standard flag for one."""

from __future__ import annotations

import re
from collections.abc import Mapping

from symtool.backends.tuning import TUNING

STATISTIC = re.compile(r"%%%mzn-stat:?\s*(\w+)=(\d+)$")  # those that are counts
FAILURE_FLAGS = {"gecode": "-fail"}  # by target


def counted_effort(counts: Mapping[str, int]) -> float:
    """An estimate of a run's seconds from Gecode's statistics, which unlike the clock repeats."""
    size = counts.get("variables", 0) + counts.get("propagators", 0)
    return (
        TUNING.start_seconds
        + size * (TUNING.loading_seconds + counts.get("nodes", 0) * TUNING.copying_seconds)
        + counts.get("propagations", 0) * TUNING.propagation_seconds
    )
