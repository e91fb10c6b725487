"""Count published combinatorial objects up to symmetry, by canonical forms and by a complete break.

python benchmarks/counting.py [--solver NAME]
"""

from __future__ import annotations

import argparse
import sys
import time
from pathlib import Path
from typing import NamedTuple

from symtool import formats, pipeline, workflows
from symtool.backends import find_solver
from symtool.breaking import Choices
from symtool.formats import ReadOptions
from symtool.pipeline import Detection

_GRAPHS = Path(__file__).resolve().parents[1] / "examples" / "graphs.yaml"
_TRIPLE_SYSTEMS = """
parameters:
  n: 7
  triples: n * (n - 1) // 6
variables:
  m: {shape: [n, triples], domain: bool}
constraints:
  - all(sum(m[:, t]) == 3 for t in range(triples))
  - all(sum(m[p, :]) == (n - 1) // 2 for p in range(n))
  - all(sum(m[p, t] and m[q, t] for t in range(triples)) == 1 for p in range(n) for q in range(p))
search: m
"""


class Case(NamedTuple):
    name: str
    text: str
    n: int
    symmetry: str
    published: int


def measure(case: Case, solver_name: str) -> bool:
    """Print a row, and say whether both ways give the published count."""
    model = formats.parse(case.text, "yaml", case.name, ReadOptions(definitions=(f"n={case.n}",)))
    how, solver = Detection(case.symmetry, time_limit=None), find_solver(solver_name)

    start = time.perf_counter()
    found = workflows.count(model, how, Choices(), solver_name)
    counted = time.perf_counter()
    _, plan = workflows.complete_plan(model, how, Choices(), solver_name)
    completed = time.perf_counter()

    left = sum(1 for _ in solver.run(*pipeline.flatten(model, plan.steps, solver.target), all_solutions=True))
    added = sum(len(step.orderings) for step in plan.steps if step.method == "complete")
    print(
        f"| {case.name} | {found.classes:,} | {found.solutions:,} | {counted - start:.1f} s "
        f"| {left:,} | {added:,} | {completed - counted:.1f} s |",
        flush=True,
    )
    return found.classes == left == case.published


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--solver", default="cp-sat")
    solver = parser.parse_args().solver
    cases = [
        Case("Graphs on 8 vertices", _GRAPHS.read_text(encoding="utf-8"), 8, "declared", 12_346),
        Case("Steiner triple systems on 13 points", _TRIPLE_SYSTEMS, 13, "all", 2),
    ]
    print(
        "| Objects | Classes | Solutions | `--count` | Left by `--complete` | Searched for | `--complete` |"
    )
    print("|---|---|---|---|---|---|---|")
    wrong = [case.name for case in cases if not measure(case, solver)]
    for name in wrong:
        print(f"{name}: not the published count", file=sys.stderr)
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
