"""Race `add_breaking` against CP-SAT alone, and against the breaking that a textbook gives each model.

python benchmarks/cpsat.py [--seeds N ...] [--limit WORK] [MODEL ...]

One worker solves each, with CP-SAT's own symmetry handling on. Work is its deterministic time, which is
the same on any machine. A row has the geometric means over the seeds, and a + for each run that hit the
limit. Exits 1 if a status or an optimum changes.
"""

from __future__ import annotations

import argparse
import random
import sys
import time
from statistics import geometric_mean
from typing import NamedTuple

from cpsat_models import INSTANCES
from ortools.sat.python import cp_model

import symtool

FLOOR = 0.05  # less work counts as this much


class Outcome(NamedTuple):
    answer: float | str | None  # the optimum or "infeasible"; None at the limit
    work: float


def solved(model: cp_model.CpModel, limit: float) -> Outcome:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = limit
    status = solver.solve(model)
    if status == cp_model.MODEL_INVALID:
        sys.exit(f"CP-SAT rejects a model: {model.validate()}")
    answer = {cp_model.OPTIMAL: solver.objective_value, cp_model.INFEASIBLE: "infeasible"}.get(status)
    return Outcome(answer, min(max(solver.response_proto.deterministic_time, FLOOR), limit))


def _cell(outcomes: tuple[Outcome, ...]) -> str:
    late = sum(outcome.answer is None for outcome in outcomes)
    return f"{geometric_mean(outcome.work for outcome in outcomes):.2f}{'+' * late}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", help="only these models")
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3])
    parser.add_argument("--limit", type=float, default=8, help="deterministic time for each run")
    options = parser.parse_args()
    if unknown := set(options.names) - {build.__name__ for build, _ in INSTANCES}:
        parser.error(f"there is no model {min(unknown)}")
    print("| Model | Alone | Textbook | symtool | Worst against alone | `add_breaking` |\n|---|" + "--:|" * 5)
    races = []
    for build, size in INSTANCES:
        if options.names and build.__name__ not in options.names:
            continue
        own, seconds = [], []
        for seed in options.seeds:
            models = [build(size, random.Random(seed), textbook) for textbook in (False, True, False)]
            start = time.process_time()
            symtool.add_breaking(models[2])
            seconds.append(time.process_time() - start)
            own.append([solved(model, options.limit) for model in models])
        cells = " | ".join(map(_cell, zip(*own)))
        worst = max(ours.work / alone.work for alone, _, ours in own)
        print(f"| {build.__name__} | {cells} | {worst:.2f} | {geometric_mean(seconds):.2f} s |", flush=True)
        races += own
    print()
    for side, name in enumerate(("alone", "the textbook")):
        ratios = [race[2].work / race[side].work for race in races]
        halved, doubled = sum(ratio < 0.5 for ratio in ratios), sum(ratio > 2 for ratio in ratios)
        print(f"Against {name}: {geometric_mean(ratios):.2f}; {halved} under half, {doubled} over twice")
    wrong = sum(len({outcome.answer for outcome in race} - {None}) > 1 for race in races)
    print(f"{wrong} of {len(races)} wrong")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
