"""On MiniZinc models and CP-SAT: no breaking, the plan for other solvers, and the plan for CP-SAT.

python benchmarks/cpsat_plans.py [--seconds N] [INSTANCES.txt ...]

The lists of instances are those of search.py. Each model's own symmetry breaking is dropped.
"""

from __future__ import annotations

import argparse
import math
import time
from pathlib import Path
from statistics import geometric_mean

from symtool import formats, pipeline
from symtool.backends import find_solver
from symtool.breaking import Choices
from symtool.detection import Symmetry
from symtool.formats import ReadOptions
from symtool.limits import Deadline

MODELS = Path(__file__).resolve().parent / "models"
PLANS = {
    "Unbroken": None,
    "The plan for other solvers": Choices(),
    "The plan for CP-SAT": Choices(learning=True),
}
FLOOR = 0.1  # seconds; less counts as this much


def seconds_to_finish(symmetry: Symmetry, choices: Choices | None, limit: float) -> float:
    """Of CPU, with planning but not detection; infinite if the solver reaches the limit."""
    solver, model, start = find_solver("cp-sat"), symmetry.model, time.process_time()
    steps = pipeline.plan_for(symmetry, choices, Deadline(10)).steps if choices else ()
    run = solver.run(*pipeline.flatten(model, steps, solver.target), seconds=limit)
    list(run)
    is_cut = run.status == "unknown" or (run.status == "satisfied" and model.objective is not None)
    return math.inf if is_cut else time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("lists", nargs="*", type=Path, default=sorted(MODELS.rglob("*.txt")))
    parser.add_argument("--seconds", type=float, default=4, help="the solver's time for each run")
    options, rows = parser.parse_args(), []
    for path in options.lists:
        for name, _, data in (line.split() for line in path.read_text().splitlines() if line[:1].isalpha()):
            reading = ReadOptions((), tuple(data.split(";")), replace_breaking=True)
            model = formats.read(str(path.with_name(f"{name}.mzn")), None, reading)
            symmetry = pipeline.detect(model, pipeline.Detection())
            rows.append([seconds_to_finish(symmetry, choices, options.seconds) for choices in PLANS.values()])
            print(*(f"{seconds:6.2f}" for seconds in rows[-1]), name, data, flush=True)
    print(f"\n| Plan | Finished, of {len(rows)} | CPU time, with planning |\n|---|--:|--:|")
    for plan, times in zip(PLANS, zip(*rows)):
        mean = geometric_mean(max(t, FLOOR) if t < math.inf else 2 * options.seconds for t in times)
        print(f"| {plan} | {sum(t < math.inf for t in times)} | {mean:.2f} s |")


if __name__ == "__main__":
    main()
